import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, type TestContext } from "vitest";
import { cli, root } from "./cli";
import { needTools } from "./tools";

export const STRICT = ["-Wall", "-Wextra", "-Werror"];
export const SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

export const testProgram = (name: string) => join(root, "test/tools/native/programs", name);
export const example = (name: string) => join(root, "fixtures/examples", name);

/** The cases that a test program lists. */
export const casesOf = (source: string) => readFileSync(source, "utf8").match(/(?<=^ {2}CASE\()\w+/gm) ?? [];

/** An SDK for the tests of one file, and a function that builds a program with it, once for each compiler command. */
export function useSdk() {
  const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const sdk = join(folder, "sdk");
  const { status, stderr } = cli(["sdk", sdk]);
  if (status !== 0) throw new Error(stderr);
  const built = new Map<string, string>();

  function build(context: TestContext, source: string, [compiler, ...flags] = ["cc"]) {
    needTools(context, compiler);
    const args = [...flags, ...STRICT, "-I", join(sdk, "include"), source, join(sdk, "zircon_host.c"), "-pthread"];
    const key = [compiler, ...args].join(" ");
    const program = built.get(key) ?? join(folder, `${basename(source, ".c")}-${built.size}`);
    if (!built.has(key)) execFileSync(compiler, [...args, "-o", program]);
    built.set(key, program);
    return program;
  }
  return { sdk, build };
}

/** IRQ 32 fires one hour after boot. */
export const RTC_AT_ONE_HOUR = testProgram("rtc.yaml");

/** A hang ends as a failure. */
export const exec = (args: string[], options = {}) => cli(["exec", ...args], { timeout: 60_000, ...options });
