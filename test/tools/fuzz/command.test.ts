import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { cli, root, scratchFolder } from "../../support/cli";

/** A folder with a target in which `call` takes the place of one of our syscalls. */
function folderWithTarget(name, call) {
  const cwd = scratchFolder();
  const source = `import * as real from ${JSON.stringify(pathToFileURL(join(root, "dist/index.js")))};
    export const { Kernel, startSyscall } = real;
    export function bindSyscalls(proc) {
      const zx = real.bindSyscalls(proc);
      return { ...zx, ${name}: ${call} };
    }`;
  writeFileSync(join(cwd, "my kernel.mjs"), source);
  return cwd;
}

test("a campaign ends with calls and statuses, and its seed repeats it", () => {
  const first = cli(["fuzz", "--runs", "200"]);
  expect(first.status).toBe(0);
  expect(first.stdout).toMatch(/^zx_system_suspend_enter +[\d,]+ {2}OK INVALID_ARGS/m);
  expect(first.stdout).toMatch(/calls in 200 programs: no finding\n$/);
  const [, seed] = /seed (\d+)/.exec(first.stdout);
  expect(cli(["fuzz", "--runs", "200", "--seed", seed]).stdout).toBe(first.stdout);
});

test("--time ends a campaign, which shows its progress on standard error", () => {
  const { status, stdout, stderr } = cli(["fuzz", "--time", "2.1s", "--profile", "zircon"]);
  expect(status).toBe(0);
  expect(stdout).toContain("profile zircon");
  expect(stderr).toMatch(/^\d+%: [\d,]+ calls in \d+ s$/m);
});

test("shards split the programs that --emit writes, and each line is a scenario", () => {
  const emitted = (...more) =>
    cli(["fuzz", "--seed", "3", "--runs", "40", "--emit", "-", ...more])
      .stdout.trimEnd()
      .split("\n");
  const whole = emitted();
  expect(whole).toHaveLength(40);
  expect(emitted("--shard", "2/3")).toEqual(whole.filter((_, run) => run % 3 === 1));
  expect(cli(["run", "-"], { input: whole[0] })).toMatchObject({ status: 0, stderr: "" });
});

test("a finding is shown, saved, and replayed on the target that has it", () => {
  const cwd = folderWithTarget("zx_port_create", "(options, out) => zx.zx_port_create(options & 1, out)");
  const { status, stdout } = cli(["fuzz", "--target", "my kernel.mjs", "--seed", "1", "--emit", "all.jsonl"], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /1\. zx_port_create\(options: \w+\).*\n +expected +actual\n +status +ZX_ERR_INVALID_ARGS +ZX_OK\n/,
  );
  const file = readdirSync(cwd).find((name) => name.endsWith(".yaml"));
  expect(stdout).toContain(`zircon-wake run ${file} --target 'my kernel.mjs'`);
  expect(readFileSync(join(cwd, "all.jsonl"), "utf8")).toMatch(/}\n$/);

  const replay = cli(["run", file, "--target", "my kernel.mjs"], { cwd });
  expect(replay.status).toBe(1);
  expect(replay.stderr).toMatch(
    /\.yaml:\d+: zx_port_create did not go as expected\n.*\n +status +ZX_ERR_INVALID_ARGS +ZX_OK/,
  );
  expect(cli(["run", file], { cwd }).status).toBe(0);
  expect(cli(["run", file, "--target", join(root, "dist/index.cjs")], { cwd }).status).toBe(0);
});

test("a result that was never written shows as untouched", () => {
  const cwd = folderWithTarget(
    "zx_object_wait_one",
    "(h, signals, deadline) => zx.zx_object_wait_one(h, signals, deadline, 0)",
  );
  const { stdout } = cli(["fuzz", "--target", "my kernel.mjs", "--seed", "1"], { cwd });
  expect(stdout).toMatch(/observed +\d+ +untouched/);
});

test("a target that hangs is a finding", () => {
  const cwd = folderWithTarget(
    "zx_port_create",
    "(options, out) => { while (options > 1); return zx.zx_port_create(options, out); }",
  );
  const { status, stdout } = cli(["fuzz", "--target", "my kernel.mjs", "--seed", "1"], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(/1\. zx_port_create.*\n.*\n +result +a return +still running after 5 s/);
});

test.each([
  [["--runs", "0"], "whole number, 1 or more"],
  [["--runs", "5", "--time", "1s"], "cannot be used with"],
  [["--time", "30"], "has no unit"],
  [["--seed", "1", "--shard", "0/2"], "I from 1 to N"],
  [["--shard", "1/2"], "--shard needs --seed"],
  [["--profile", "linux"], "rfc, zircon"],
  [["--emit", "nowhere/out.jsonl"], "cannot write nowhere/out.jsonl"],
  [["--target", "absent.js"], "cannot load absent.js"],
  [["--target", "broken.mjs"], "cannot load broken.mjs: SyntaxError"],
  [["--target", "stuck.mjs"], "never settles"],
  [["--target", "other.mjs", "--emit", "out.jsonl"], "does not export Kernel or bindSyscalls"],
])("refuses %j", (args, cause) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "broken.mjs"), "export {");
  writeFileSync(join(cwd, "stuck.mjs"), "await new Promise(() => {});");
  writeFileSync(join(cwd, "other.mjs"), "export const kernel = 1;");
  const { status, stdout, stderr } = cli(["fuzz", ...args], { cwd });
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(cause);
  expect(existsSync(join(cwd, "out.jsonl"))).toBe(false);
});
