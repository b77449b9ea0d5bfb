import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { afterAll, beforeEach, expect, type TestContext } from "vitest";
import { Kernel } from "../../index";
import { execute } from "../../tools/native/exec";
import { Rig } from "../../tools/native/exec/rig";
import type { Scenario } from "../../tools/scenario/scenario";
import { cli, cliPath, root } from "./cli";
import { needLinux, needTools } from "./tools";

export const STRICT = ["-Wall", "-Wextra", "-Werror"];
export const SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

export const testProgram = (name: string) => join(root, "test/tools/native/programs", name);
export const example = (name: string) => join(root, "fixtures/examples", name);

/** The cases that a test program lists. */
export const casesOf = (source: string) => readFileSync(source, "utf8").match(/(?<=^ {2}CASE\()\w+/gm) ?? [];

/** An SDK for the tests of one file, and a function that builds a program with it, once for each compiler command. */
export function useSdk() {
  beforeEach(needLinux);
  const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const sdk = join(folder, "sdk");
  const { status, stderr } = cli(["sdk", sdk]);
  if (status !== 0) throw new Error(stderr);
  const built = new Map<string, string>();

  function compile(source: string, [compiler, ...flags]: string[], ...rest: string[]) {
    const args = [...flags, ...STRICT, "-I", join(sdk, "include"), source, ...rest];
    const key = [compiler, ...args].join(" ");
    const output = built.get(key) ?? join(folder, `${parse(source).name}-${built.size}`);
    if (!built.has(key)) execFileSync(compiler, [...args, "-o", output]);
    built.set(key, output);
    return output;
  }

  function build(context: TestContext, source: string, command = ["cc"]) {
    needTools(context, command[0]);
    return compile(source, command, compile(join(sdk, "zircon_host.c"), command, "-c"), "-pthread");
  }
  return { sdk, build };
}

/** IRQ 32 fires one hour after boot. */
export const RTC_AT_ONE_HOUR = testProgram("rtc.yaml");

/** How a case of a test program ends when all is well. */
export const PASSED = { status: 0, stdout: "passed\n", stderr: "" };

/** A hang ends as a failure. */
export const exec = (args: string[], options = {}) => cli(["exec", ...args], { timeout: 60_000, ...options });

/** Serves a program from this process, which saves a start of Node where the command line is not under test. */
export async function serve([command, ...args]: string[], scenario?: Scenario, kernel = new Kernel()) {
  const rig = new Rig(kernel, { scenario });
  const output = { stdout: "", stderr: "" };
  const { status, failure } = await execute(rig, {
    command,
    args,
    onOutput: (stream, chunk) => (output[stream] += chunk),
    notify: (notice) => (output.stderr += notice),
    abort: AbortSignal.timeout(60_000),
  });
  expect([failure, rig.finish(true).findings]).toEqual([undefined, []]);
  return { status, ...output };
}

/** Starts a command that may not end by itself. `printed` waits until its output, from both streams, matches. */
export function watch({ expect, onTestFinished }: TestContext, command: string, args: string[]) {
  const child = spawn(command, args);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  onTestFinished(() => void child.kill());
  const printed = (pattern: RegExp) => expect.poll(() => output, { timeout: 60_000 }).toMatch(pattern);
  return { child, printed };
}

export const watchExec = (context: TestContext, args: string[]) =>
  watch(context, process.execPath, [cliPath, "exec", ...args]);
