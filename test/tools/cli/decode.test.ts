import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { cli, cliPath, scratchFolder } from "../../support/cli";
import { needTools } from "../../support/tools";
import { acked, capture, deadlineFirst, hex, holder, raw, S, signaled, typical } from "../reports/samples";

const COMMAND = `"${process.execPath}" "${cliPath}"`;

function folderWith(files: Record<string, Uint8Array | string>) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(join(cwd, name), content);
  return cwd;
}

/** Larger than what is held in memory when it comes through a pipe. */
const long = capture(
  Array.from({ length: 60_000 }, (_, at) => BigInt(at + 1) * S).map((time) =>
    raw(time, time + 9n, [acked(1, time - 2n, time - 1n), signaled(2, time + 5n)]),
  ),
);

const inTerminal = (command: string, cwd: string) =>
  spawnSync("script", ["-qec", `${COMMAND} ${command}`, "/dev/null"], { cwd, encoding: "utf8" });

test("one report leads with the answer, and several with the summary", () => {
  expect(cli(["decode", "-"], { input: hex(typical) }).stdout).toMatch(
    /^Suspend 1: woken by IRQ 32 \(koid 1032\) or IRQ 45 \(koid 1045\) after at most 2.000 s\n/,
  );
  const input = capture([typical, deadlineFirst]);
  expect(cli(["decode", "-"], { input }).stdout).toMatch(/^Summary of 2 reports: /);
  expect(cli(["decode", "-", "--report", "2"], { input }).stdout).toMatch(/^Suspend 2: woken by the deadline timer/);
});

test("header and entries from two files, to raw", () => {
  const cwd = folderWith({ entries: Buffer.concat([typical.subarray(24), Buffer.alloc(72, 0xaa)]) });
  const args = ["decode", "-", "--entries", "entries", "--count", "3", "--format", "raw"];
  expect(hex(cli(args, { cwd, input: typical.subarray(0, 24) }).bytes)).toBe(hex(typical));
});

test.each([
  [["missing"], "cannot read missing: no such file or directory"],
  [["."], "cannot read .: it is a directory"],
  [["cut"], "cut: cut off at offset 300"],
  [["two", "--format", "raw", "-o", "out"], "--format capture, or pick one with --report N"],
  [["two", "--report", "3"], "there is no report 3"],
  [["two", "--report", "0"], "whole number, 1 or more"],
  [["two", "-o", "./two"], "it is also an input"],
  [["-", "--entries", "-"], "only once"],
])("decode %j exits 2 and writes nothing", (args, message) => {
  const two = capture([typical, typical]);
  const cwd = folderWith({ two, cut: two.subarray(0, 300) });
  expect(cli(["decode", ...args], { cwd })).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect(fs.readdirSync(cwd)).toEqual(["cut", "two"]);
});

test("check exits 0 without findings and 1 with them", () => {
  expect(cli(["check", "-"], { input: holder(typical) })).toMatchObject({
    status: 0,
    stdout: "No findings in 1 report\n",
  });
  expect(cli(["check", "fixtures/check/unique-koid.json"])).toMatchObject({
    status: 1,
    stdout: "report 1, entry 2 (koid 1027): koid is also that of entry 1 [unique-koid]\n1 finding in 1 report\n",
  });
});

test("binary output is refused on a terminal, where a long job shows progress", (context) => {
  needTools(context, "script");
  const cwd = folderWith({ typical, long });
  for (const args of ["--format fxt", "--format raw -o /dev/tty"]) {
    expect(inTerminal(`decode typical ${args}`, cwd)).toMatchObject({
      status: 2,
      stdout: expect.stringContaining("not for a terminal"),
    });
  }
  expect(inTerminal("decode long -o /dev/null", cwd).stdout).toMatch(/pass \d: \d+%\r.\[K$/);
});

test("a closed pipe ends quietly", () => {
  const script = `set -o pipefail; ${COMMAND} decode long --format csv | head -c 7`;
  const result = spawnSync("bash", ["-c", script], { cwd: folderWith({ long }), encoding: "utf8" });
  expect(result).toMatchObject({ status: 0, stdout: "report,", stderr: "" });
});

test("an interrupted conversion leaves no file", async () => {
  const cwd = folderWith({ long });
  const child = spawn(process.execPath, [cliPath, "decode", "long", "--format", "json", "-o", "out"], { cwd });
  const exit = once(child, "exit");
  while (fs.readdirSync(cwd).length === 1 && child.exitCode === null) await setTimeout(5);
  child.kill("SIGINT");
  expect(await exit).toEqual([null, "SIGINT"]);
  expect(fs.readdirSync(cwd)).toEqual(["long"]);
});

test("a long capture comes through a pipe untouched", () => {
  expect(cli(["decode", "-", "--format", "capture"], { input: long }).bytes.equals(long)).toBe(true);
});

test.each(["text", "json", "csv", "fxt"])("%s streams in a heap too small to hold the reports", (format) => {
  const options = { cwd: folderWith({ long }), env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=16" } };
  expect(cli(["decode", "long", "--format", format, "-o", "/dev/null"], options)).toMatchObject({
    status: 0,
    stderr: "",
  });
});
