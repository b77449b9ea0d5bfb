// Each difference between the profiles, on both.
import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { profiles } from "../../kernel/profile";
import { WakeEntry } from "../../kernel/wake/wake-entry";
import { DISCARD, freeRig, MS, REPORT_ONLY, SECOND, SIGNALED } from "../support/rig";

describe.each(["rfc", "zircon"] as const)("the %s profile", (profile) => {
  const pick = <Value>(rfc: Value, zircon: Value) => (profile === "rfc" ? rfc : zircon);
  const setUp = () => freeRig({ profile });

  test("a copy-out faults", () => {
    const { source, faultedReport, report } = setUp();
    source().blip();
    source().trigger();
    faultedReport();
    expect(report().entries.map(({ flags }) => flags)).toEqual(pick([0, 1], [3]));
  });

  test("an entry reported and then acknowledged", () => {
    const { source, report, suspend } = setUp();
    const [spent, live] = [source(), source()];
    spent.trigger();
    report();
    spent.ack();
    live.blip();
    expect(report(0).unreported).toBe(pick(1, 2));
    expect(report(1)).toMatchObject({ koids: [live.koid], unreported: pick(0, 1) });
    expect(suspend(SECOND, { capacity: 0 })).toMatchObject({ time: SECOND + MS, unreported: pick(1, 2) });
    expect(report(2)).toMatchObject({ koids: [1n], unreported: 0 });
    expect(report(0).unreported).toBe(0);
  });

  test("a discard drops such an entry, and a new signal reuses its place", () => {
    const { source, report } = setUp();
    const [a, b, dropped] = [source(), source(), source()];
    for (const each of [a, b, dropped]) each.trigger();
    report();
    for (const each of [a, dropped]) each.ack();
    a.trigger();
    expect(report(0, DISCARD).unreported).toBe(2);
    expect(report().entries).toMatchObject([{ koid: b.koid }, { koid: a.koid, count: 1, flags: SIGNALED }]);
  });

  test("the order of entries", () => {
    const { source, report } = setUp();
    const sources = [source(), source(), source()];
    for (const each of sources) each.trigger();
    const shown = [1, 2].map(() => report(2).koids.map((koid) => sources.findIndex((each) => each.koid === koid)));
    expect(shown.join(" ")).toBe(pick("0,1 2,0", "2,1 2,1"));
  });

  test("DISCARD | REPORT_ONLY without a header", () => {
    const { zx, cpu, source, report } = setUp();
    source().blip();
    expect(zx.zx_system_suspend_enter(cpu, 0n, REPORT_ONLY, 0, 0, 0, 0)).toBe(c.ZX_ERR_INVALID_ARGS);
    expect(zx.zx_system_suspend_enter(cpu, 0n, DISCARD | REPORT_ONLY, 0, 0, 1, 0)).toBe(c.ZX_ERR_INVALID_ARGS);
    expect(report(0).unreported).toBe(1);
    expect(zx.zx_system_suspend_enter(cpu, 0n, DISCARD | REPORT_ONLY, 0, 0, 0, 0)).toBe(c.ZX_ERR_INVALID_ARGS);
    expect(report(0).unreported).toBe(pick(1, 0));
  });

  test("zx_interrupt_destroy", () => {
    const { zx, source, suspend } = setUp();
    const stuck = source();
    stuck.trigger();
    zx.zx_interrupt_destroy(stuck.handle);
    expect(suspend(SECOND)).toMatchObject(pick({ total: 1, koids: [1n] }, { total: 2, koids: [stuck.koid] }));
    zx.zx_handle_close(stuck.handle);
    expect(suspend(2n * SECOND)).toMatchObject({ total: 1, koids: [1n] });
  });

  test("total_wake_sources", () => {
    const { zx, kernel, interrupt, report } = setUp();
    const plain = interrupt(0, 5);
    interrupt(c.ZX_INTERRUPT_VIRTUAL);
    kernel.advance(1n);
    kernel.raiseIrq(5);
    zx.zx_interrupt_wait(plain, 0);
    kernel.raiseIrq(5);
    zx.zx_interrupt_wait(plain, 0);
    expect(report()).toMatchObject({ total: pick(1, 2), entries: [] });
    zx.zx_handle_close(plain);
    expect(report().total).toBe(1);
  });

  test("signal_count at its largest", () => {
    // Four billion real signals would take minutes.
    const entry = WakeEntry.of(1024n, "IRQ 1");
    const view = new DataView(entry.bytes.buffer);
    entry.signal(0n, profiles[profile]);
    view.setUint32(64, 2 ** 32 - 2, true);
    const counts = [1, 2, 3].map(() => (entry.signal(0n, profiles[profile]), view.getUint32(64, true)));
    expect(counts).toEqual([2 ** 32 - 1, ...pick([2 ** 32 - 1, 2 ** 32 - 1], [0, 1])]);
  });

  test("ZX_SYSTEM_SUSPEND_OPTION_DEEP", () => {
    const { zx, cpu, kernel, out } = setUp();
    const status = (options: bigint) => zx.zx_system_suspend_enter(cpu, SECOND, options, out.at, 0, 0, 0);
    expect([5n, 6n, 7n, 8n, 12n].map(status)).toEqual(Array(5).fill(c.ZX_ERR_INVALID_ARGS));
    expect([status(4n), kernel.now]).toEqual(pick([c.ZX_ERR_INVALID_ARGS, 0n], [c.ZX_OK, SECOND + MS]));
  });

  test("a virtual trigger with TIMESTAMP_MONO", () => {
    const { kernel, source, report } = setUp();
    kernel.advance(500n);
    source("port", undefined, c.ZX_INTERRUPT_TIMESTAMP_MONO).trigger(7n);
    expect(report().entries).toMatchObject([{ first: pick(500n, 7n) }]);
  });
});

test("the default profile is rfc, and an unknown one is refused", () => {
  const { zx, cpu } = freeRig();
  expect(zx.zx_system_suspend_enter(cpu, -1n, 4n, 0, 0, 0, 0)).toBe(c.ZX_ERR_INVALID_ARGS);
  expect(() => new c.Kernel({ profile: "toString" as never })).toThrow("profile must be rfc or zircon, not toString");
});
