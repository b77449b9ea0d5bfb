import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { TimerQueue } from "../../kernel/time/timer-queue";
import { DISCARD, freeRig, MS, NEVER, REPORT_ONLY, rig, SECOND, US } from "../support/rig";

describe("timers", () => {
  test("fire in order of time, ties in the order set, and a past time means now", () => {
    const kernel = new c.Kernel();
    kernel.advance(10);
    const log: string[] = [];
    for (const [index, time] of [30n, 10n, 20n, -5n, 20n, 31n].entries())
      kernel.at(time, () => log.push(`${index}@${kernel.now}`));
    kernel.advance(20n);
    expect([log.join(" "), kernel.now]).toEqual(["1@10 3@10 2@20 4@20 0@30", 30n]);
  });

  test("the queue agrees with a sorted list, whatever is cancelled", () => {
    const operations = fc.array(fc.oneof(fc.bigInt(0n, 20n), fc.bigInt(0n, 20n), fc.nat()), { size: "large" });
    const property = fc.property(operations, (list) => {
      const queue = new TimerQueue();
      const all: ReturnType<TimerQueue["add"]>[] = [];
      const live = new Set<(typeof all)[number]>();
      for (const operation of list) {
        const timer =
          typeof operation === "bigint" ? queue.add(operation, all.length, () => {}) : all[operation % all.length];
        if (typeof operation === "bigint") live.add(all[all.push(timer) - 1]);
        else if (timer) live.delete((timer.cancel(), timer));
      }
      const order = [];
      for (; queue.first; queue.first.cancel()) order.push(queue.first.order);
      expect(order).toEqual([...live].sort((a, b) => Number(a.due - b.due)).map((timer) => timer.order));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test("monotonic and boot timers tie in the order set, also after a sleep", () => {
    const { kernel, proc, suspend, zx } = freeRig();
    suspend(SECOND);
    const log: string[] = [];
    const sleep = (name: string, ns: bigint) =>
      c.startSyscall(proc, "zx_nanosleep", [zx.zx_deadline_after(ns)], () => log.push(name));
    sleep("last", 6n);
    sleep("a", 5n);
    kernel.at(kernel.now + 5n, () => log.push("b"));
    sleep("c", 5n);
    kernel.at(kernel.now + 4n, () => log.push("first"));
    kernel.advance(6n);
    expect(log).toEqual(["first", "a", "b", "c", "last"]);
  });

  test("time saturates, and an infinite time never comes", () => {
    const { kernel, zx } = freeRig();
    kernel.at(NEVER, () => expect.fail("fired"));
    kernel.advance(5n);
    expect([zx.zx_deadline_after(NEVER), zx.zx_deadline_after(-7n)]).toEqual([NEVER, -2n]);
    kernel.advance(2n ** 70n);
    expect(kernel.now).toBe(NEVER);
  });
});

describe("latencies", () => {
  test("each bound call costs 1 µs, and what falls due meanwhile runs first", () => {
    const { kernel, zx, interrupt } = rig();
    const line = interrupt(0, 3);
    expect([zx.zx_clock_get_boot(), zx.zx_clock_get_monotonic()]).toEqual([US, 2n * US]);
    kernel.at(3n * US, () => zx.zx_handle_close(line));
    expect(zx.zx_interrupt_destroy(line)).toBe(c.ZX_ERR_BAD_HANDLE);
    expect(kernel.now).toBe(3n * US);
  });

  test("can be chosen, and the monotonic clock stands still from the end of entering to the wake", () => {
    const { suspend, zx } = rig({ syscallLatency: 1, enterLatency: 20n, resumeLatency: 300n });
    expect(suspend(5000n)).toMatchObject({ start: 1n, time: 5300n });
    expect(zx.zx_clock_get_monotonic()).toBe(1n + 20n + 300n + 1n);
    suspend(10_000n);
    expect(zx.zx_clock_get_monotonic()).toBe(2n * 322n);
  });

  test("may all be 0, and signals at the instant of the wake still make the report", () => {
    const { kernel, source, suspend } = rig({ syscallLatency: 0n, enterLatency: 0n, resumeLatency: 0n });
    for (const each of [source("port", 1), source("port", 2)]) kernel.at(9n, () => each.trigger());
    expect(suspend(SECOND)).toMatchObject({ time: 9n, entries: { length: 2 } });
  });
});

describe("while the system sleeps", () => {
  test("calls and waiters are parked, and run at the wake in order", () => {
    const { kernel, proc, interrupt, suspend, out } = freeRig();
    const log: string[] = [];
    const note = (name: string) => (result: unknown) => log.push(`${name}=${result}@${kernel.now}`);
    c.startSyscall(proc, "zx_interrupt_wait", [interrupt(0, 5), out.at], note("waiter"));
    kernel.at(2n * MS, () => c.startSyscall(proc, "zx_clock_get_monotonic", [], note("first")));
    for (const time of [3n * MS, 4n * MS]) kernel.at(time, () => kernel.raiseIrq(5));
    kernel.at(5n * MS, () => c.startSyscall(proc, "zx_clock_get_boot", [], note("last")));
    expect(suspend(SECOND).koids).toEqual([1n]);
    expect(log).toEqual([`first=${MS}@${SECOND}`, `waiter=0@${SECOND}`, `last=${SECOND}@${SECOND}`]);
    expect(out.view.getBigInt64(0, true)).toBe(3n * MS);
  });

  test("a monotonic deadline does not come", () => {
    const { kernel, start, suspend } = freeRig();
    const sleeper = start("zx_nanosleep", 5n * MS);
    suspend(SECOND);
    kernel.advance(SECOND);
    expect(sleeper).toEqual({ status: c.ZX_OK, at: SECOND + 4n * MS });
  });

  test("a bound call waits for the wake", () => {
    const { zx, cpu, kernel, start } = freeRig();
    start("zx_system_suspend_enter", cpu, SECOND, 0n, 0, 0, 0, 0);
    kernel.advance(2n * MS);
    expect(zx.zx_clock_get_boot()).toBe(SECOND);
  });
});

describe("concurrent suspends", () => {
  test("take turns in order, and a discard waits for its turn", () => {
    const { kernel, proc, cpu, start, reportBuffers, source } = freeRig();
    const [first, second, third] = [reportBuffers(4), reportBuffers(4), reportBuffers(4)];
    const gpio = source();
    gpio.blip();
    c.startSyscall(proc, "zx_system_suspend_enter", [cpu, SECOND, 0n, ...first.args], () =>
      start("zx_system_suspend_enter", cpu, 3n * SECOND, 0n, ...third.args),
    );
    start("zx_system_suspend_enter", cpu, 2n * SECOND, DISCARD, ...second.args);
    kernel.advance(4n * SECOND);
    expect([first, second, third].map((each) => each.read().start)).toEqual([0n, SECOND + MS, 2n * SECOND + MS]);
    expect(first.read().koids).toEqual([gpio.koid, 1n]);
  });

  test("REPORT_ONLY needs no turn", () => {
    const { cpu, start, out } = freeRig();
    start("zx_system_suspend_enter", cpu, SECOND, 0n, 0, 0, 0, 0);
    expect(start("zx_system_suspend_enter", cpu, 0n, REPORT_ONLY, out.at, 0, 0, 0).status).toBe(c.ZX_OK);
  });
});

test("zx_nanosleep returns at its deadline, or at once if that has come", () => {
  const { zx, kernel, start } = freeRig();
  expect([zx.zx_nanosleep(50n), kernel.now]).toEqual([c.ZX_OK, 50n]);
  expect([50n, -1n].map((deadline) => start("zx_nanosleep", deadline).status)).toEqual([c.ZX_OK, c.ZX_OK]);
});

test("kernels share no state", () => {
  const [one, other] = [freeRig(), freeRig()];
  one.source("port", 1).trigger();
  one.kernel.advance(5n);
  expect(other.report()).toMatchObject({ time: 0n, total: 1, entries: [] });
});

test.each<[string, (kernel: c.Kernel) => unknown, ErrorConstructor]>([
  ["syscallLatency must be at least 0, not -1", () => new c.Kernel({ syscallLatency: -1n }), RangeError],
  [
    "enterLatency must be a bigint or a safe integer, not the number 0.5",
    () => new c.Kernel({ enterLatency: 0.5 }),
    TypeError,
  ],
  ["resumeLatency must be at least 0, not -2", () => new c.Kernel({ resumeLatency: -2 }), RangeError],
  ["ns must be at least 0, not -1", (kernel) => kernel.advance(-1n), RangeError],
  [
    "bootTime must be a bigint or a safe integer, not a string",
    (kernel) => kernel.at("5" as never, () => {}),
    TypeError,
  ],
  ["callback must be a function, not undefined", (kernel) => kernel.at(5n, undefined as never), TypeError],
  ["callback must be a function, not an object", (kernel) => kernel.betweenEntries({} as never), TypeError],
  ["vector must be a bigint or a safe integer, not null", (kernel) => kernel.raiseIrq(null as never), TypeError],
  [
    "vector is -1, but uint32_t holds the integers from 0 to 4294967295",
    (kernel) => kernel.setIrqLevel(-1, true),
    RangeError,
  ],
  [
    "kind must be a bigint or a safe integer, not undefined",
    (kernel) => kernel.createProcess().grantResource(undefined as never),
    TypeError,
  ],
  ["kind 3 is not one of ZX_RSRC_KIND_*", (kernel) => kernel.createProcess().grantResource(3), RangeError],
  ["base must be at least 0, not -1", (kernel) => kernel.createProcess().grantResource(1, -1), RangeError],
  ["size must be at least 1, not 0", (kernel) => kernel.createProcess().grantResource(1, 5, 0), RangeError],
  ["base + size is beyond 2^64", (kernel) => kernel.createProcess().grantResource(1, 1, 2n ** 64n), RangeError],
])("misuse is named: %s", (message, misuse, type) => {
  expect(() => misuse(new c.Kernel())).toThrow(new type(message));
});
