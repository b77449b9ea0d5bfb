import { expect, test } from "vitest";
import * as c from "../../index";
import { freeRig, MS, NEVER, SECOND } from "../support/rig";

const DEADLINE = { koid: 1n, name: "suspend timeout" };

function listening() {
  const made = freeRig();
  const phases: [string, bigint][] = [];
  const records = [];
  made.kernel.machine.power.listeners.add((phase, record) => {
    phases.push([phase, made.kernel.now]);
    if (phase === "start") records.push(record);
  });
  return { ...made, phases, records };
}

test("a suspend that sleeps goes through every phase, and names the first signal although its source is gone", () => {
  const { kernel, source, start, suspend, phases, records } = listening();
  const [first, second] = [source("port", 7), source("port", 8)];
  kernel.advance(MS);
  kernel.at(SECOND, () => (first.trigger(), second.trigger(), start("zx_handle_close", first.handle)));
  expect(suspend(2n * SECOND).koids).toEqual([second.koid]);
  expect(phases).toEqual(Object.entries({ start: MS, asleep: 2n * MS, wake: SECOND, report: SECOND + MS }));
  const culprits = [{ koid: first.koid, name: "IRQ 7" }];
  const times = { start: MS, deadline: 2n * SECOND, asleepAt: 2n * MS, wokenAt: SECOND, end: SECOND + MS };
  expect(records).toEqual([{ outcome: "woken", culprits, ...times }]);
});

test("a wake while entering has no sleep, and its time is the true one", () => {
  const { kernel, source, suspend, phases, records } = listening();
  const liar = source();
  kernel.at(5n, () => liar.trigger(-1n));
  suspend(SECOND);
  expect(phases.map(([phase]) => phase)).toEqual(["start", "wake", "report"]);
  expect(records).toMatchObject([{ wokenAt: 5n, culprits: [{ koid: liar.koid }] }]);
  expect(records[0].asleepAt).toBeUndefined();
});

test("the deadline wakes, or has expired whatever else is signaled", () => {
  const { source, suspend, records } = listening();
  suspend(SECOND);
  source().trigger();
  suspend(0n);
  expect(records).toMatchObject([
    { outcome: "woken", culprits: [DEADLINE], wokenAt: SECOND },
    { outcome: "expired", culprits: [DEADLINE], start: SECOND + MS, end: SECOND + MS },
  ]);
});

test("every signaled source blocks, also with no room to report it, and a report alone is no suspend", () => {
  const { source, suspend, report, phases, records } = listening();
  const [stuck, quiet, alsoStuck] = [source(), source(), source()];
  stuck.trigger();
  quiet.blip();
  alsoStuck.trigger();
  suspend(SECOND, { capacity: 0 });
  report();
  expect(phases.map(([phase]) => phase)).toEqual(["start", "report"]);
  expect(records).toMatchObject([{ outcome: "blocked", culprits: [{ koid: stuck.koid }, { koid: alsoStuck.koid }] }]);
});

test("a suspend that nothing ends has no outcome", () => {
  const { suspend, phases, records } = listening();
  expect(() => suspend(NEVER)).toThrow(c.DeadlockError);
  expect(phases.map(([phase]) => phase)).toEqual(["start", "asleep"]);
  expect(records).toEqual([{ start: 0n, deadline: NEVER, culprits: [], asleepAt: MS }]);
});

test("a foreign suspend takes the place of the call, with its arguments unchecked", () => {
  const { zx, proc } = freeRig();
  const seen: unknown[] = [];
  proc.machine.foreignSuspend = function* (handles, copy, args) {
    seen.push(handles === proc.handles, copy === proc.memory.copy, args);
    yield { reason: "a moment", deadline: 9n };
    return -2;
  };
  expect([zx.zx_system_suspend_enter(1, -2, 99, 4, 5, 6, 7), zx.zx_clock_get_boot()]).toEqual([-2, 9n]);
  expect(seen).toEqual([true, true, [1, -2n, 99n, 4n, 5n, 6, 7n]]);
});
