// Each difference between the profiles, on both.
import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { profiles } from "../../kernel/profile";
import { WakeEntry } from "../../kernel/wake/wake-entry";
import { DISCARD, freeRig, MS, NEVER, REPORT_ONLY, SECOND, SIGNALED, UNMAPPED } from "../support/rig";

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

  test("a retry after a fault finds the entries that had no room", () => {
    const { source, faultedReport, report } = setUp();
    const [older, newer] = [source(), source()];
    for (const each of [older, newer]) each.blip();
    faultedReport(1);
    expect(report().koids).toEqual(pick([older.koid, newer.koid], [older.koid]));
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
    const view = new DataView(entry.view.buffer, entry.at);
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

  /** A virtual wake vector on a port. */
  function bound() {
    const r = setUp();
    const [handle, port] = [r.interrupt(c.ZX_INTERRUPT_VIRTUAL | c.ZX_INTERRUPT_WAKE_VECTOR), r.port()];
    r.zx.zx_interrupt_bind(handle, port, 0, c.ZX_INTERRUPT_BIND);
    return {
      ...r,
      port,
      trigger: (timestamp: bigint) => r.zx.zx_interrupt_trigger(handle, 0, timestamp),
      ack: () => r.zx.zx_interrupt_ack(handle),
      read: () => r.poll(port)?.timestamp,
    };
  }

  test("a held trigger that is stamped 0", () => {
    const { trigger, ack, read, report } = bound();
    trigger(0n);
    trigger(0n);
    expect([read(), ack(), read()]).toEqual([0n, c.ZX_OK, pick(0n, undefined)]);
    expect(report().entries).toMatchObject([{ count: 2, flags: pick(SIGNALED, 0) }]);
  });

  test.each([
    [[0n, 6n, 7n], 0n, 6n],
    [[-6n, 0n, 7n], -6n, -6n],
  ])("held triggers that are stamped %s", (timestamps, rfc, zircon) => {
    const { trigger, ack, read } = bound();
    for (const timestamp of [5n, ...timestamps]) trigger(timestamp);
    expect([read(), ack(), read()]).toEqual([5n, c.ZX_OK, pick(rfc, zircon)]);
  });

  test.each([
    [[0n], 0n],
    [[0n, 6n], 6n],
  ])("triggers stamped %s that wait for a thread", (timestamps, zircon) => {
    const { zx, interrupt, out } = setUp();
    const handle = interrupt(c.ZX_INTERRUPT_VIRTUAL);
    for (const timestamp of timestamps) zx.zx_interrupt_trigger(handle, 0, timestamp);
    expect([zx.zx_interrupt_wait(handle, out.at), out.view.getBigInt64(0, true)]).toEqual([c.ZX_OK, pick(0n, zircon)]);
  });

  test("an ack that is refused because the packet is unread", () => {
    const { trigger, ack, read, report } = bound();
    trigger(5n);
    trigger(6n);
    expect(ack()).toBe(c.ZX_ERR_BAD_STATE);
    expect(report().entries).toMatchObject([{ ack: NEVER, flags: SIGNALED }]);
    expect([read(), ack(), read()]).toEqual([5n, c.ZX_OK, pick(6n, undefined)]);
  });

  test("a zx_port_wait whose copy-out faults", () => {
    const { zx, trigger, port, poll, out } = bound();
    trigger(5n);
    zx.zx_port_queue(port, out.at);
    for (const type of [c.ZX_PKT_TYPE_INTERRUPT, c.ZX_PKT_TYPE_USER]) {
      expect(zx.zx_port_wait(port, 0n, UNMAPPED)).toBe(c.ZX_ERR_INVALID_ARGS);
      if (profile === "rfc") expect(poll(port)?.type).toBe(type);
    }
    expect(poll(port)).toBeUndefined();
  });

  test("a DISCARD while another thread's suspend is in progress", () => {
    const { kernel, cpu, source, start, reportBuffers } = setUp();
    const [early, late] = [source(), source()];
    const [first, second] = [reportBuffers(4), reportBuffers(4)];
    early.blip();
    start("zx_system_suspend_enter", cpu, SECOND, 0, first.header.at, 0, 0, 0);
    start("zx_system_suspend_enter", cpu, 2n * SECOND, DISCARD, ...second.args);
    kernel.at(MS / 2n, () => late.blip());
    kernel.advance(3n * SECOND);
    expect(first.header.view.getUint32(20, true)).toBe(pick(2, 1));
    expect(second.read().koids).toEqual(pick([1n], [1n, late.koid]));
  });

  test("a DISCARD while a report is in progress waits for its end", () => {
    const { cpu, source, start, report, afterEntry } = setUp();
    for (const each of [source(), source(), source()]) each.blip();
    afterEntry(1, () => start("zx_system_suspend_enter", cpu, NEVER, DISCARD, 0, 0, 0, 0));
    expect([report(2).entries.length, report(0).unreported]).toEqual([2, 0]);
  });
});

test("the default profile is rfc, and an unknown one is refused", () => {
  const { zx, cpu } = freeRig();
  expect(zx.zx_system_suspend_enter(cpu, -1n, 4n, 0, 0, 0, 0)).toBe(c.ZX_ERR_INVALID_ARGS);
  expect(() => new c.Kernel({ profile: "toString" as never })).toThrow("profile must be rfc or zircon, not toString");
});
