import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { loadScenario } from "../../../tools/scenario/load";
import { cliPath } from "../../support/cli";
import { casesOf, exec, PASSED, RTC_AT_ONE_HOUR, SANITIZE, serve, testProgram, useSdk } from "../../support/native";

const { build } = useSdk();
const [pointers, threads] = [testProgram("pointers.c"), testProgram("threads.c")];
const rtc = loadScenario(RTC_AT_ONE_HOUR, readFileSync(RTC_AT_ONE_HOUR));

describe("pointers", () => {
  test.for(casesOf(pointers))("%s", async (name, context) => {
    expect(await serve([build(context, pointers, ["cc", ...SANITIZE]), name])).toEqual(PASSED);
  });
});

test.for(["rfc", "zircon"])("events, timers, async waits and overrides work on the %s profile", (profile, context) => {
  expect(exec(["--profile", profile, "--", build(context, testProgram("objects.c"))])).toMatchObject(PASSED);
});

describe("threads", () => {
  test.for(casesOf(threads).filter((name) => !/^(deadlocks|waits)_/.test(name)))("%s", async (name, context) => {
    const program = build(context, threads, ["cc", "-fsanitize=undefined"]);
    expect(await serve([program, name], rtc)).toEqual(PASSED);
  });

  test("a thread that waits for input is no deadlock", async (context) => {
    const child = spawn(process.execPath, [cliPath, "exec", build(context, threads), "waits_for_input"]);
    const [stderr, closed] = [text(child.stderr), once(child, "close")];
    await once(child.stdout, "data");
    await delay(300);
    child.stdin.end("x");
    expect([await stderr, await closed]).toEqual(["", [0, null]]);
  });
});

describe("a deadlock", () => {
  test("is named with what each thread waits for, and buffered output is kept", (context) => {
    const { status, stdout, stderr } = exec(["--", build(context, threads), "deadlocks_in_join"]);
    expect(stderr.split("\n")).toEqual([
      expect.stringMatching(/^zircon-wake: deadlock at 0\.\d+ s: /),
      expect.stringMatching(/^ {2}thread \d+ \(main\): pthread_join waits for thread \d+$/),
      expect.stringMatching(/^ {2}thread \d+ \(driver\): zx_interrupt_wait waits for a trigger of IRQ 45 /),
      "",
    ]);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "buffered\n" });
  });

  test("in a suspend keeps the reports before it", (context) => {
    const { status, stdout, stderr } = exec([
      "--format",
      "json",
      "--",
      build(context, threads),
      "deadlocks_in_suspend",
    ]);
    expect(stderr).toContain("(main): zx_system_suspend_enter waits for a wake source");
    expect([status, JSON.parse(stdout).reports.length]).toEqual([1, 1]);
  });

  test("is found outside any call too", (context) => {
    const { status, stderr } = exec(["--", build(context, threads), "deadlocks_outside_any_call"]);
    expect(stderr).toContain("(main): waits for a mutex, a condition variable or a semaphore");
    expect(status).toBe(1);
  });
});
