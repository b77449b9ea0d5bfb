// Native targets. The benchmarks take the examples through the full sweeps, and every planted bug on several seeds.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { cli, cliPath, root, scratchFolder } from "../../support/cli";
import { needLinux, needTools } from "../../support/tools";
import { replaysIn } from "./modules";
import { builderIn, plantedBugs, SANITIZE } from "./native-targets.js";

const FROZEN_RUNTIME = join(root, "fixtures/formats/wake_target-v1.c");
const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const build = builderIn(folder);
let correct;

afterAll(() => rmSync(folder, { recursive: true }));
beforeEach((context) => {
  needTools(context, "cc");
  correct ??= build.c();
});

const fuzz = (target, flags, cwd = scratchFolder()) =>
  cli(["fuzz", "--target", target, "--seed", "1", "--only", "zx_system_suspend_enter", "--jobs", "1", ...flags], {
    cwd,
  });

test.for([
  ["C, with sanitizers and the runtime of version 1", "rfc", "cc", () => build.c(["cc", ...SANITIZE], FROZEN_RUNTIME)],
  ["C++", "zircon", "g++", () => build.c(["g++", "-DPROFILE_ZIRCON"])],
  ["Rust", "rfc", "rustc", () => build.rust()],
])("the example in %s passes a short campaign on the %s profile", ([, profile, tool, make], context) => {
  needTools(context, tool);
  const { status, stdout } = fuzz(make(), ["--profile", profile, "--runs", "300"]);
  expect(stdout).toMatch(/calls in 300 programs: no finding\n$/);
  expect(status).toBe(0);
});

test("every planted bug still fits the example", () => {
  const source = readFileSync(join(root, "fixtures/examples/wake_sources.c"), "utf8");
  expect(Object.values(plantedBugs).filter(({ edit }) => source.split(edit[0]).length !== 2)).toEqual([]);
});

test.each(["overflows the heap", "exits with 0", "resets badly", "never allows interrupts"])(
  "a target that %s is found, and its replay fails on it alone",
  (name) => {
    const [cwd, target] = [scratchFolder(), build.planted(plantedBugs[name])];
    const { status, stdout, stderr } = fuzz(target, [], cwd);
    expect(status).toBe(1);
    expect(stdout + stderr).toMatch(plantedBugs[name].shows);
    expect(stderr.match(/The target printed/g) ?? []).toHaveLength(name === "overflows the heap" ? 1 : 0);
    const replay = (on) => cli(["run", ...replaysIn(stdout), "--target", on], { cwd }).status;
    expect([replay(target), replay(correct)]).toEqual([1, 0]);
  },
);

test("a target that loops for ever is a finding", () => {
  const target = build.planted(plantedBugs["loops for ever"]);
  const input = `version: 1
steps:
  - grant: { as: cpu, kind: ZX_RSRC_KIND_SYSTEM, base: 4, size: 1 }
  - call: { name: zx_system_suspend_enter, args: { resource: cpu, options: ZX_SYSTEM_SUSPEND_OPTION_DISCARD } }`;
  const { status, stderr } = cli(["run", "-", "--target", target], { input });
  expect(stderr).toMatch(/:4: zx_system_suspend_enter [^]*still running after 5 s/);
  expect(status).toBe(1);
});

test("Ctrl-C leaves nothing of a target that is stuck, not even a zombie", async (context) => {
  needLinux(context);
  const [cwd, target] = [scratchFolder(), build.planted(plantedBugs["loops for ever"])];
  writeFileSync(join(cwd, "script"), `#!/bin/sh\necho $$ > pid\nexec ${target}\n`, { mode: 0o755 });
  const command = spawn(process.execPath, [cliPath, "fuzz", "--target", "script", "--jobs", "1"], { cwd });
  onTestFinished(() => void command.kill());
  await once(command.stdout, "data");
  const pid = readFileSync(join(cwd, "pid"), "utf8").trim();
  expect(existsSync(`/proc/${pid}`)).toBe(true);
  command.kill("SIGINT");
  expect(await once(command, "exit")).toEqual([130, null]);
  expect(existsSync(`/proc/${pid}`)).toBe(false);
});

test("--keep-going reports a crash and a wrong status once each, and the same for any number of jobs", () => {
  const target = build.planted(plantedBugs.aborts, plantedBugs["ignores the upper half of the options"]);
  const [one, two] = ["1", "2"].map((jobs) => fuzz(target, ["--keep-going", "--runs", "210", "--jobs", jobs]));
  expect(one.status).toBe(1);
  expect(replaysIn(one.stdout)).toHaveLength(2);
  expect(one.stdout).toMatch(plantedBugs.aborts.shows);
  expect(one.stdout).toContain("Unknown option bits must be refused");
  expect(two.stdout).toBe(one.stdout);
});

test("a program that is no target, or one of a later protocol, is refused", () => {
  const cwd = scratchFolder();
  const [script, runtime] = [join(cwd, "other"), join(cwd, "later.c")];
  writeFileSync(script, "#!/bin/sh\necho hello\n");
  writeFileSync(runtime, readFileSync(FROZEN_RUNTIME, "utf8").replace("PROTOCOL_VERSION 1", "PROTOCOL_VERSION 99"));
  const refusal = (cause) => ({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
  expect(fuzz(script, [])).toMatchObject(refusal(/cannot load .*other: permission denied/));
  chmodSync(script, 0o755);
  expect(fuzz(script, [])).toMatchObject(refusal(/it is not a fuzz target.*\nIt printed:\nhello/));
  expect(fuzz(build.c(["cc"], runtime), [])).toMatchObject(refusal(/version 99 .* upgrade zircon-wake/));
});

test("a target that is run by hand says how to run it", () => {
  expect(spawnSync(correct, { encoding: "utf8" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("zircon-wake fuzz --target"),
  });
});
