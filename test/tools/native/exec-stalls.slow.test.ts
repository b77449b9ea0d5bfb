// exec never hangs or misleads in silence. Most of these wait for the real seconds that a notice takes, so they run at once.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, test, type TestContext } from "vitest";
import { cliPath } from "../../support/cli";
import { exec, PASSED, testProgram, useSdk, watch, watchExec } from "../../support/native";
import { needTools } from "../../support/tools";

const { build } = useSdk();
const [stalls, threads] = [testProgram("stalls.c"), testProgram("threads.c")];
const JOIN_DEADLOCK = /\(main\): pthread_join waits for thread (\d+)\n {2}thread \1 \(driver\): zx_interrupt_wait /;

test.concurrent.for([
  ["spins", /^zircon-wake: thread \d+ \(spinner\) has computed for 3 real seconds .* --busy-limit 100ms\.\n$/],
  ["keeps_calling", /^zircon-wake: thread \d+ \(poller\) keeps making calls, /],
  ["polls_for_what_never_comes", /stood still .*\n.*zx_nanosleep .*\n.*waits for a real timeout\n.*cannot prove it/],
] as const)("a program that %s gets a notice", async ([name, notice], context) => {
  await watchExec(context, ["--", build(context, stalls), name]).printed(notice);
});

test.concurrent(
  "at a terminal, a daemon that never ends gets a notice, and Ctrl-C writes its reports",
  async (context) => {
    needTools(context, "script");
    const command = `exec '${process.execPath}' '${cliPath}' exec --summary -- '${build(context, stalls)}' suspends_for_ever`;
    const { child, printed } = watch(context, "script", ["-qec", command, "/dev/null"]);
    await printed(/has made \d+ suspends in [\d.]+ simulated seconds, and runs on/);
    child.stdin.write("\x03");
    await printed(/Summary of /);
  },
);

test.concurrent("under valgrind, a notice names the waits and says why they prove nothing", async (context) => {
  needTools(context, "valgrind");
  const { printed } = watchExec(context, [
    "--",
    "valgrind",
    "-q",
    "--tool=none",
    build(context, threads),
    "deadlocks_in_join",
  ]);
  await printed(JOIN_DEADLOCK);
  await printed(/Valgrind catches every signal/);
});

test.concurrent("at a terminal, gdb keeps Ctrl-C and gets to look at a deadlock", async (context) => {
  needTools(context, "gdb", "script");
  const gdb = `gdb -q -nx -ex run --args '${build(context, threads)}' deadlocks_in_join`;
  const command = `exec '${process.execPath}' '${cliPath}' exec -- ${gdb}`;
  const { child, printed } = watch(context, "script", ["-qec", command, "/dev/null"]);
  await printed(/deadlock at [^]*Press Ctrl-C to look at it in the debugger/);
  child.stdin.write("\x03");
  await printed(/received signal SIGINT[^]*\(gdb\) /);
  child.stdin.write("\x03");
  await printed(/Quit/);
  // Any other program is killed two seconds after a Ctrl-C.
  await delay(2500);
  child.stdin.write("set confirm off\nquit 7\n");
  expect(await once(child, "exit")).toEqual([7, null]);
});

test("--busy-limit lets time pass a thread that spins, but not one that is done sooner", (context) => {
  expect(exec(["--busy-limit", "50ms", "--", build(context, stalls), "spins"])).toMatchObject(PASSED);
  const finishes = [build(context, threads), "time_waits_for_a_thread_that_computes"];
  expect(exec(["--busy-limit", "2s", "--", ...finishes])).toMatchObject(PASSED);
  expect(exec(["--busy-limit", "100", "--", ...finishes])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("It has no unit"),
  });
});

describe("in another PID namespace", () => {
  const UNSHARE = ["--user", "--map-root-user", "--pid", "--fork"];

  function needNamespaces(context: TestContext) {
    needTools(context, "unshare");
    const { status } = spawnSync("unshare", [...UNSHARE, "--mount-proc", "true"]);
    if (status !== 0) context.skip("needs PID namespaces, which this system does not let us create");
  }

  test("time waits for a thread that computes, and a deadlock is named", (context) => {
    needNamespaces(context);
    const run = (name: string) => exec(["--", "unshare", ...UNSHARE, "--mount-proc", build(context, threads), name]);
    expect(run("time_waits_for_a_thread_that_computes")).toMatchObject(PASSED);
    expect(run("deadlocks_in_join")).toMatchObject({ status: 1, stderr: expect.stringMatching(JOIN_DEADLOCK) });
  });

  test("exec itself refuses the /proc of the namespace outside", (context) => {
    needNamespaces(context);
    const result = spawnSync("unshare", [...UNSHARE, process.execPath, cliPath, "exec", "true"], { encoding: "utf8" });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("--mount-proc") });
  });
});

test("a deadlock is named under ThreadSanitizer", (context) => {
  const result = exec(["--", build(context, threads, ["clang", "-fsanitize=thread"]), "deadlocks_in_join"]);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(JOIN_DEADLOCK) });
});
