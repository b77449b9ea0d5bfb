import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, type TestContext } from "vitest";
import { readProc } from "../../../tools/native/exec/linux";
import { cliPath, scratchFolder } from "../../support/cli";
import { exec, RTC_AT_ONE_HOUR, testProgram, useSdk } from "../../support/native";

const { build } = useSdk();
const endings = (context: TestContext) => build(context, testProgram("endings.c"));
const RECORD = ["--format", "json", "-o", "reports.json"];

const isAlive = (pid: string) => /\) [^ZX] /.test(readProc(`${pid}/stat`) ?? "");
const expectGone = (pids: string[]) => expect.poll(() => pids.filter(isAlive), { timeout: 10_000 }).toEqual([]);
const pidsIn = (output: unknown) => /^(\d+) (\d+)\n$/.exec(String(output))?.slice(1) as string[];

/** A folder that also serves as the place for temporary files. */
function workplace() {
  const cwd = scratchFolder();
  const expectOnlyTwoReports = () => {
    expect(readdirSync(cwd)).toEqual(["reports.json"]);
    expect(JSON.parse(readFileSync(join(cwd, "reports.json"), "utf8")).reports).toHaveLength(2);
  };
  return { options: { cwd, env: { ...process.env, TMPDIR: cwd } }, expectOnlyTwoReports };
}

test("the program keeps its streams and its exit status", (context) => {
  const result = exec(["--", endings(context), "echoes_and_exits_7"], { input: "typed\n" });
  expect(result).toMatchObject({ status: 7, stdout: "typed\n", stderr: "to stderr\n" });
});

test("arguments pass untouched, and a program need make no call", () => {
  expect(exec(["printf", "%s|", "--strace", "a b", "$HOME"])).toMatchObject({
    status: 0,
    stdout: "--strace|a b|$HOME|",
  });
});

test("a program may be started by a wrapper", (context) => {
  const result = exec(["--", "sh", "-c", '"$0" suspends_three_times 3>/dev/null | tail -1', endings(context)]);
  expect(result).toMatchObject({ status: 0, stdout: "passed\n" });
});

test("a crash keeps the reports and leaves nothing behind", async (context) => {
  const { options, expectOnlyTwoReports } = workplace();
  const { status, stdout, stderr } = exec(
    [...RECORD, "--", "sh", "-c", 'ulimit -c 0; exec "$0" crashes', endings(context)],
    options,
  );
  expect({ status, stderr }).toEqual({ status: 139, stderr: "zircon-wake: sh was killed by SIGSEGV\n" });
  expectOnlyTwoReports();
  await expectGone(pidsIn(stdout));
});

test.for([
  ["SIGINT", "lingers"],
  ["SIGHUP", "lingers"],
  ["SIGTERM", "ignores_signals"],
] as const)(
  "%s to exec, when the program %s, keeps the reports and leaves nothing behind",
  async ([signal, name], context) => {
    const { options, expectOnlyTwoReports } = workplace();
    const child = spawn(process.execPath, [cliPath, "exec", ...RECORD, "--", endings(context), name], options);
    const pids = pidsIn(await once(child.stdout, "data"));
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expectOnlyTwoReports();
    await expectGone(pids);
  },
);

test("a trace that nobody reads any more does not end the run", async (context) => {
  const cwd = scratchFolder();
  const args = [cliPath, "exec", "--strace", ...RECORD, "--", endings(context), "suspends_three_times"];
  const child = spawn(process.execPath, args, { cwd });
  child.stderr.destroy();
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(readdirSync(cwd)).toEqual(["reports.json"]);
});

test("the program dies with exec even if exec is killed outright", async (context) => {
  const child = spawn(process.execPath, [cliPath, "exec", "--", endings(context), "lingers"]);
  const [program, itsChild] = pidsIn(await once(child.stdout, "data"));
  child.kill("SIGKILL");
  process.kill(Number(itsChild));
  await expectGone([program]);
});

test.for([
  ["sends_garbage", "malformed message: it starts with the bytes 67617262"],
  ["sends_half_a_message", "malformed message: it is cut off at byte 4"],
  ["closes_the_channel", "closed or replaced the descriptor"],
  ["calls_after_fork", "a forked child cannot make Zircon syscalls"],
  ["calls_from_a_handler_during_a_call", "a signal handler made a Zircon syscall while its thread was in another"],
])("a program that %s gets a clear error", ([name, message], context) => {
  const { status, stderr } = exec(["--", endings(context), name]);
  expect(stderr.split("\n")).toEqual([expect.stringContaining(message), ""]);
  expect(status).toBe(2);
});

test("a second process is refused", (context) => {
  const result = exec(["sh", "-c", '"$0" suspends_three_times; "$0" suspends_three_times', endings(context)]);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("exec serves only one") });
});

test.each([
  [["--", "no-such-program"], "(for one here, write ./no-such-program)"],
  [["--", "./package.json"], 'cannot run "./package.json": permission denied'],
  [["--", ""], 'cannot run ""'],
  [["--format", "capture", "--", "echo", "ran"], "needs -o FILE"],
  [["-o", "no/such/folder", "--", "echo", "ran"], "cannot write no/such/folder"],
  [["--scenario", "missing.yaml", "--", "echo", "ran"], "cannot read missing.yaml"],
])("exec %j is refused before anything runs", (args, message) => {
  expect(exec(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test.each([
  ["scenario", ["--scenario", "s.yaml", "-o", "link", "--", "./app"]],
  ["program", ["-o", "app", "--", "./app"]],
  ["program behind a wrapper", ["-o", "app", "--", "sh", "app"]],
])("exec never writes over its %s", (_input, args) => {
  const cwd = scratchFolder();
  const files = { "s.yaml": "version: 1\n", app: "#!/bin/sh\necho ran\n" };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text, { mode: 0o755 });
  symlinkSync("s.yaml", join(cwd, "link"));
  expect(exec(args, { cwd })).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("also an input"),
  });
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(cwd, name), "utf8")).toBe(text);
});

test("the scenario language is loaded only for a scenario", () => {
  const loadsYaml = (...flags: string[]) =>
    /node_modules.(yaml|zod)/.test(exec([...flags, "true"], { env: { ...process.env, NODE_DEBUG: "module" } }).stderr);
  expect([loadsYaml(), loadsYaml("--scenario", RTC_AT_ONE_HOUR)]).toEqual([false, true]);
});
