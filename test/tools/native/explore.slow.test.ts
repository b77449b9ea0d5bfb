import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, type TestContext } from "vitest";
import { cliPath, root, scratchFolder } from "../../support/cli";
import { exec, PASSED, testProgram, useSdk } from "../../support/native";

const { build } = useSdk();

/** A folder that holds `./manager`. */
function workplace(context: TestContext, env = {}) {
  const cwd = scratchFolder();
  symlinkSync(build(context, testProgram("manager.c")), join(cwd, "manager"));
  const run = (name: string, ...flags: string[]) =>
    exec([...flags, "--", "./manager", name], { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 23 });
  return { cwd, run, explore: (name: string, ...flags: string[]) => run(name, "--explore", ...flags) };
}

test("a manager that loses nothing passes each placement, and nothing is saved", (context) => {
  const { cwd, explore } = workplace(context);
  // The run with no pulse, and two lines at each of the six moments of two suspends whose reports have one entry, and
  // after that entry.
  const runs = 1 + 2 * 7 * 2;
  expect(explore("is_right", "--signals", "1")).toMatchObject({
    status: 0,
    stdout: `No failure in ${runs} runs, with up to 1 pulse round 2 suspends.\n`,
  });
  expect(readdirSync(cwd)).toEqual(["manager"]);
});

test("a lost wake is shown, told and saved, and the saved scenario replays it", (context) => {
  const { cwd, run, explore } = workplace(context);
  writeFileSync(join(cwd, "manager-race.yaml"), "mine");
  const { status, stdout, stderr } = explore("discards");
  expect(stderr.split("\n")).toEqual([
    "lost IRQ 32",
    "zircon-wake: ./manager fails when IRQ 32 fires just before suspend 1.",
    "In that run, number 2, it exited with 3",
    "Saved as manager-race-2.yaml. To replay: zircon-wake exec --scenario manager-race-2.yaml -- ./manager discards",
    "",
  ]);
  expect({ status, stdout }).toEqual({ status: 1, stdout: "made 3 suspends\n" });
  expect(readFileSync(join(cwd, "manager-race.yaml"), "utf8")).toBe("mine");
  for (const file of ["manager-race-2.yaml", join(root, "fixtures/formats/placement-v1.yaml")]) {
    expect(run("discards", "--scenario", file)).toMatchObject({ status: 3, stderr: "lost IRQ 32" });
    expect(run("is_right", "--scenario", file)).toMatchObject(PASSED);
  }
});

test("a program that checks with no report left to learn from is told so", (context) => {
  const { stderr } = workplace(context, { VARIED: "0" }).explore("is_right", "--suspends", "1");
  expect(stderr).toMatch(/it exited with 3\nSuspend 1 was its last\. /);
});

test("a bug that takes two pulses is found at the same run on any number of cores", (context) => {
  const find = (jobs: string) => {
    const { stderr } = workplace(context, { VARIED: "1" }).explore("does_not_drain", "--suspends", "1", "--jobs", jobs);
    return /fails when .*\n.*/.exec(stderr)?.[0];
  };
  const found = find("1");
  expect(found).toMatch(/^fails when IRQ \d+ fires .*, and then IRQ \d+ fires /);
  expect(find("3")).toBe(found);
});

test("--faults finds a missing retry, and the profile on which a retry is not enough is saved too", (context) => {
  const { run, explore } = workplace(context);
  expect(explore("does_not_retry", "--faults", "--signals", "0").stderr).toContain(
    "fails when the copy of the entries faults in the report of suspend 1.",
  );
  const { stderr } = explore("is_right", "--faults", "--signals", "1", "--suspends", "1", "--profile", "zircon");
  expect(stderr).toMatch(/fails when IRQ 32 fires just before suspend 1, and then the copy .* faults/);
  expect(run("is_right", "--scenario", "manager-race-2.yaml").status).toBe(3);
});

test("the hardware of a scenario is played and saved, and its expectations are not", (context) => {
  const { cwd, run, explore } = workplace(context);
  const scenario = {
    Version: 1,
    Kernel: { Profile: "rfc" },
    Sources: { expect: { irq: 45 } },
    Steps: [{ suspend: { during: [{ after: "2s", trigger: "expect" }], Expect: { blocked: ["expect"] } } }],
    Placement: "irq1@suspend9:after",
  };
  writeFileSync(join(cwd, "s.json"), JSON.stringify(scenario));
  expect(explore("discards", "--scenario", "s.json", "--profile", "zircon").stderr).toMatch(
    /^.*leaves out the scenario's expectations.*\n.*tries every placement.*\nlost IRQ 32\n/,
  );
  expect(run("is_right", "--scenario", "manager-race.yaml", "--format", "text")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Suspend 1: woken by expect \(IRQ 45/),
  });
});

test.for([
  ["deadlocks", /it ended in a deadlock at .*\n {2}thread \d+ \(main\): zx_nanosleep /],
  ["dies", /it was killed by SIGTERM\nSaved as/],
  ["fails_once", /it exited with 1\nIt passed when run again/],
  ["floods", /^zircon-wake: only about the last 1 MiB /],
] as const)("a program that %s after a pulse fails", ([name, message], context) => {
  const { status, stdout, stderr } = workplace(context).explore(name, "--jobs", "1");
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
  if (name === "floods") expect([stdout.length >> 20, stdout.slice(-12)]).toEqual([1, "line 399999\n"]);
});

test("so does one that never ends, and it is ended", (context) => {
  const { status, stdout, stderr } = workplace(context).explore("never_ends", "--timeout", "2s", "--jobs", "1");
  expect(stderr).toContain("it did not end within 2 s of real time (--timeout allows more)");
  expect(status).toBe(1);
  expect(() => process.kill(Number(stdout), 0)).toThrow("ESRCH");
});

test("what was not tried is never a silent pass", (context) => {
  const { explore } = workplace(context);
  expect(explore("is_right", "--max-runs", "3")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("reached its limit of 3 runs"),
  });
  expect(explore("suspends_once_only").stderr).toMatch(/does not repeat itself, so 7 placements could not be tried/);
  expect(exec(["--explore", "true"]).stderr).toContain(
    "tried no race, because the program had no physical wake source",
  );
  expect(explore("has_no_resource", "--signals", "1", "--jobs", "1")).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("only made suspends that failed (ZX_ERR_BAD_HANDLE)"),
  });
});

test("a failure that no pulse causes is not passed off as a race", (context) => {
  const { explore } = workplace(context);
  expect(explore("passes_once_only", "--jobs", "1").stderr).toContain("It now fails with nothing added too");
  expect(explore("passes_once_only", "--jobs", "1").stderr).toContain("No race was tried.");
});

test("Ctrl-C ends the search and its programs", async () => {
  const cwd = scratchFolder();
  const args = [cliPath, "exec", "--explore", "--", "sh", "-c", "echo $$ > pid; exec sleep 100"];
  const child = spawn(process.execPath, args, { cwd });
  const pid = () => readFileSync(join(cwd, "pid"), "utf8");
  await expect.poll(pid, { timeout: 60_000 }).toMatch(/\n/);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(() => process.kill(Number(pid()), 0)).toThrow("ESRCH");
  expect(readdirSync(cwd)).toEqual(["pid"]);
});

test.each([
  [["--explore", "--", "./no-such-program"], 'cannot run "./no-such-program"'],
  [["--explore", "--strace", "true"], "cannot be used with option '--strace'"],
  [["--signals", "1", "true"], "--signals needs --explore"],
])("exec %j is refused", (args, message) => {
  expect(exec(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
