import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratchFolder } from "../../support/cli";
import { folderWithTarget, replaysIn, TARGET } from "./modules";

test("a seed repeats a campaign, shards split what it emits, and each line is a scenario", () => {
  const whole = cli(["fuzz", "--runs", "120", "--emit", "-"]);
  expect(whole.status).toBe(0);
  expect(whole.stderr).toMatch(/^zx_system_suspend_enter +[\d,]+ {2}OK/m);
  expect(whole.stderr).toMatch(/calls in 120 programs: no finding\n$/);
  const lines = whole.stdout.trimEnd().split("\n");
  expect(lines).toHaveLength(120);
  const [, seed] = /seed (\d+)/.exec(whole.stderr);
  const shard = cli(["fuzz", "--runs", "120", "--emit", "-", "--seed", seed, "--shard", "2/3"]);
  expect(shard.stdout.trimEnd().split("\n")).toEqual(lines.filter((_, run) => run % 3 === 1));
  expect(cli(["run", "-"], { input: lines[0] })).toMatchObject({ status: 0, stderr: "" });
});

test("a finding states its rule, is saved beside an older file, and fails again on its target alone", () => {
  const cwd = folderWithTarget({ zx_port_create: "(options, out) => zx.zx_port_create(options & 1, out)" });
  const older = Array.from({ length: 20 }, (_, run) => join(cwd, `fuzz-rfc-seed1-run${run + 1}.yaml`));
  for (const file of older) writeFileSync(file, "mine");
  const { status, stdout } = cli(["fuzz", "--target", TARGET, "--seed", "1", "--only", "port_create", "--jobs", "1"], {
    cwd,
  });
  expect(status).toBe(1);
  expect(stdout).toContain("\nUnknown option bits must be refused (from Zircon's source).\n");
  expect(stdout).toMatch(
    /1\. zx_port_create\(options: \w+\).*\n +expected +actual\n +status +ZX_ERR_INVALID_ARGS +ZX_OK\n/,
  );
  const [file] = replaysIn(stdout);
  expect(file).toMatch(/-2\.yaml$/);
  expect(new Set(older.map((path) => readFileSync(path, "utf8")))).toEqual(new Set(["mine"]));
  expect(stdout).toContain(`zircon-wake run ${file} --target 'my kernel.mjs'`);

  const replay = cli(["run", file, "--target", TARGET], { cwd });
  expect(replay.status).toBe(1);
  expect(replay.stderr).toMatch(
    /\.yaml:\d+: zx_port_create did not go as expected\n.*\n +status +ZX_ERR_INVALID_ARGS +ZX_OK/,
  );
  expect(cli(["run", file], { cwd }).status).toBe(0);
});

test.each([
  [["--runs", "0"], "whole number, 1 or more"],
  [["--runs", "5", "--time", "1s"], "cannot be used with"],
  [["--time", "30"], "has no unit"],
  [["--seed", "1", "--shard", "0/2"], "I from 1 to N"],
  [["--shard", "1/2"], "--shard needs --seed"],
  [["--jobs", "257"], "at most 256"],
  [["--only", "zx_port_create,zx_channel_read"], '"zx_channel_read" is not one of zx_system_suspend_enter'],
  [["--target", "mine.c"], "build it into a program"],
  [["--profile", "linux"], "rfc, zircon"],
  [["--emit", "nowhere/out.jsonl"], "cannot write nowhere/out.jsonl"],
  [["--target", "absent.js"], "cannot load absent.js"],
  [["--target", "broken.mjs"], "cannot load broken.mjs: SyntaxError"],
  [["--target", "stuck.mjs"], "never settles"],
  [["--target", "other.mjs", "--emit", "out.jsonl"], "does not export Kernel or bindSyscalls"],
])("refuses %j", (args, cause) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "mine.c"), "");
  writeFileSync(join(cwd, "broken.mjs"), "export {");
  writeFileSync(join(cwd, "stuck.mjs"), "await new Promise(() => {});");
  writeFileSync(join(cwd, "other.mjs"), "export const kernel = 1;");
  const { status, stdout, stderr } = cli(["fuzz", ...args], { cwd });
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(cause);
  expect(existsSync(join(cwd, "out.jsonl"))).toBe(false);
});
