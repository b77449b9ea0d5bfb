import { describe, expect, test } from "vitest";
import * as zx from "../../../abi/constants";
import { syscallTable } from "../../../abi/syscall-table";
import {
  call,
  createInterrupt,
  createPort,
  grants,
  poll,
  report,
  suspend,
  trigger,
} from "../../../tools/fuzz/generate/steps";
import { defaultSettings } from "../../../tools/fuzz/generate/sweeps";
import { handlers } from "../../../tools/fuzz/oracle/model";
import { predict, STRICT } from "../../../tools/fuzz/oracle/plan";

const [MS, SECOND] = [1_000_000n, 1_000_000_000n];
const predicted = (steps, profile = "rfc", exclusions = STRICT) =>
  predict({ settings: defaultSettings(profile), steps: [...grants(), ...steps] }, exclusions).steps.slice(2);
const wired = createInterrupt("rtc", 32, zx.ZX_INTERRUPT_WAKE_VECTOR | zx.ZX_INTERRUPT_MODE_EDGE_HIGH);
const virtual = createInterrupt("gpio", 0, zx.ZX_INTERRUPT_WAKE_VECTOR | zx.ZX_INTERRUPT_VIRTUAL);

test("the oracle has a handler for every row of the syscall table, and for nothing else", () => {
  expect(Object.keys(handlers).sort()).toEqual(Object.keys(syscallTable).sort());
});

test("it predicts the status, the time and the bytes of a wake", () => {
  const steps = predicted([wired, { kind: "irq", vector: 32, after: 2n * SECOND }, suspend(10n * SECOND, 4)]);
  const woke = 2n * SECOND + 1_000n;
  expect(steps[2].expect).toMatchObject({ result: 0n, time: woke + MS });
  expect(Object.entries(steps[2].expect.writes)).toEqual([
    [
      "out_entries",
      [
        {
          ...{ koid: "rtc", name: "IRQ 32", initial_signal_time: woke, last_signal_time: woke },
          ...{ last_ack_time: zx.ZX_TIME_INFINITE, signal_count: 1n, flags: 1n },
        },
      ],
    ],
    ["actual_entries", 1n],
    [
      "out_header",
      {
        report_time: woke + MS,
        suspend_start_time: 2_000n,
        total_wake_sources: 2n,
        unreported_wake_report_entries: 0n,
      },
    ],
  ]);
});

test.each([
  ["rfc", 1n],
  ["zircon", 0n],
])("after a fault the next report on %s holds %i entries", (profile, count) => {
  const faulting = suspend(-1n, 1);
  faulting.buffers.out_header = { size: 23 };
  const [first, second] = predicted([faulting, report(1)], profile);
  expect(first.expect.result).toBe(BigInt(zx.ZX_ERR_INVALID_ARGS));
  expect(second.expect.writes.actual_entries).toBe(count);
});

describe("a step whose outcome is unspecified is left out", () => {
  const waiter = call("zx_interrupt_wait", { handle: "gpio" }, { thread: true });
  const close = call("zx_handle_close", { handle: "gpio" });
  test.each([
    ["a deadline of exactly now", [], suspend(1_000n, 1)],
    ["a handle whose value may be in use again", [virtual, close, createPort("port")], trigger("gpio")],
    [
      "a handle that no step has made, even if the call is refused first",
      [],
      call("zx_interrupt_trigger", { handle: "gpio", options: 1 }),
    ],
    ["a held line on an edge interrupt", [wired], { kind: "irq", vector: 32, asserted: true }],
    [
      "a trigger in the instant in which the waiter became ready",
      [virtual, waiter, trigger("gpio")],
      { ...trigger("gpio"), thread: true },
    ],
    [
      "a race that another thread's report would set off",
      [
        { ...suspend(MS / 2n, 1), thread: true },
        { kind: "wait", duration: MS + MS / 2n - 1n },
      ],
      { ...report(1), between: [{ entry: 1, action: close }] },
    ],
  ])("%s", (_, setup, step) => {
    const withoutWaits = (steps) => steps.filter(({ kind }) => kind !== "wait");
    expect(withoutWaits(predicted([...setup, step]))).toMatchObject(withoutWaits(setup));
  });

  test("and so is one that needs what the target lacks", () => {
    const steps = [createPort("port"), poll("port"), report(1)];
    const kept = predicted(steps, "rfc", { missing: ["zx_port_create"], suppressed: [] });
    expect(kept.map(({ name }) => name)).toEqual(["zx_system_suspend_enter"]);
  });
});
