// The RFC's rules about zx_system_suspend_enter itself.
import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { DISCARD, freeRig, MS, NEVER, REPORT_ONLY, rig, SECOND, UNTOUCHED, US } from "../support/rig";

describe("the resource", () => {
  test.each([0n, REPORT_ONLY])("must be the system CPU resource, with options %s", (options) => {
    const { zx, proc, irqRoot, port, reportBuffers, without, cpu } = freeRig();
    const { args, header } = reportBuffers(1);
    const status = (resource: number) => zx.zx_system_suspend_enter(resource, -1n, options, ...args);
    const system = (...range: number[]) => proc.grantResource(c.ZX_RSRC_KIND_SYSTEM, ...range);
    expect([0, 0xdead3].map(status)).toEqual([c.ZX_ERR_BAD_HANDLE, c.ZX_ERR_BAD_HANDLE]);
    expect([port(), irqRoot].map(status)).toEqual([c.ZX_ERR_WRONG_TYPE, c.ZX_ERR_WRONG_TYPE]);
    expect([system(0, 4), system(5, 3), system(3), system(0)].map(status)).toEqual(
      Array(4).fill(c.ZX_ERR_OUT_OF_RANGE),
    );
    expect(header.written()).toBe(0);
    expect([system(), system(0, 5), system(4), without(cpu, -1)].map(status)).toEqual(Array(4).fill(c.ZX_OK));
  });

  test("is checked before the other arguments", () => {
    expect(freeRig().zx.zx_system_suspend_enter(0, 0n, 8n, 0, 0, 1, 0)).toBe(c.ZX_ERR_BAD_HANDLE);
  });
});

describe("the arguments", () => {
  const given = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15].map((n) => n.toString(2).padStart(4, "0"));
  test.each(given)("header, entries, count and actual must be consistent: %s", (mask) => {
    const { zx, cpu, kernel, reportBuffers, source, report } = freeRig();
    source().blip();
    const { args, header, entries, actual } = reportBuffers(2);
    const [a, b, n, d] = args.map((value, index) => (mask[index] === "1" ? value : 0));
    const legal = ["0000", "1000", "1111"].includes(mask);
    expect(zx.zx_system_suspend_enter(cpu, SECOND, DISCARD, a, b, n, d)).toBe(legal ? c.ZX_OK : c.ZX_ERR_INVALID_ARGS);
    expect(kernel.now).toBe(legal ? SECOND + MS : 0n);
    if (!legal)
      expect([header.written() + entries.written() + actual.written(), report().entries.length]).toEqual([0, 1]);
  });

  test("each of the 62 unknown option bits is refused", () => {
    const { zx, cpu, reportBuffers } = freeRig();
    const { args } = reportBuffers(1);
    for (let bit = 2n; bit < 64n; bit++) {
      expect(zx.zx_system_suspend_enter(cpu, 0n, 1n << bit, ...args)).toBe(c.ZX_ERR_INVALID_ARGS);
      expect(zx.zx_system_suspend_enter(cpu, 0n, (1n << bit) | REPORT_ONLY, ...args)).toBe(c.ZX_ERR_INVALID_ARGS);
    }
  });

  test("REPORT_ONLY needs a header", () => {
    const { zx, cpu } = freeRig();
    expect(zx.zx_system_suspend_enter(cpu, 0n, REPORT_ONLY, 0, 0, 0, 0)).toBe(c.ZX_ERR_INVALID_ARGS);
  });
});

describe("the deadline", () => {
  test("wakes the system with an entry of ZX_KOID_KERNEL that the kernel acknowledges", () => {
    const { suspend } = rig();
    const hour = 3600n * SECOND;
    expect(suspend(hour)).toMatchObject({
      start: US,
      time: hour + MS,
      total: 1,
      entries: [{ koid: 1n, name: "suspend timeout", first: hour, last: hour, ack: hour, count: 1, flags: 0 }],
    });
  });

  test("in the past gives ZX_OK at once, with an entry stamped now, even if others are signaled", () => {
    const { kernel, source, suspend } = freeRig();
    const touch = source();
    touch.trigger();
    kernel.advance(50n);
    expect(suspend(49n)).toMatchObject({
      start: 50n,
      time: 50n,
      entries: [{ koid: touch.koid }, { koid: 1n, first: 50n }],
    });
  });

  test("equal to now is not in the past", () => {
    const { source, suspend } = freeRig();
    expect(suspend(0n)).toMatchObject({ time: MS, entries: [{ koid: 1n, first: 0n }] });
    const touch = source();
    touch.trigger();
    expect(suspend(MS).koids).toEqual([touch.koid]);
  });

  test("also fires while the system enters", () => {
    const { suspend, zx, kernel } = freeRig();
    expect(suspend(5n)).toMatchObject({ time: MS + 5n, entries: [{ first: 5n }] });
    kernel.advance(SECOND);
    expect(zx.zx_clock_get_monotonic()).toBe(kernel.now);
  });

  test("accumulates until it is reported, and can be discarded", () => {
    const { zx, cpu, report } = freeRig();
    for (const deadline of [SECOND, 2n * SECOND]) zx.zx_system_suspend_enter(cpu, deadline, 0n, 0, 0, 0, 0);
    expect(report().entries).toMatchObject([{ first: SECOND, last: 2n * SECOND, count: 2, flags: 0 }]);
    zx.zx_system_suspend_enter(cpu, 0n, 0n, 0, 0, 0, 0);
    expect(report(4, DISCARD)).toMatchObject({ entries: [], unreported: 0 });
  });
});

describe("the report", () => {
  test("REPORT_ONLY does not suspend, ignores the deadline, and has an infinite suspend_start_time", () => {
    const { suspend } = rig();
    expect(suspend(SECOND, { options: REPORT_ONLY })).toMatchObject({ start: NEVER, time: US, entries: [] });
    expect(suspend(-1n, { options: REPORT_ONLY })).toMatchObject({ start: NEVER, time: 2n * US, entries: [] });
  });

  test("total_wake_sources counts every source in any state, and the deadline", () => {
    const { source, interrupt, report } = freeRig();
    source().trigger();
    source("thread", 5);
    interrupt(c.ZX_INTERRUPT_VIRTUAL);
    expect(report().total).toBe(3);
  });

  test("a header alone counts the entries and consumes none", () => {
    const { source, report } = freeRig();
    source().blip();
    source().trigger();
    expect(report(0).unreported).toBe(2);
    expect(report().entries).toMatchObject([{ flags: 0 }, { flags: 1 }]);
  });

  test("holds at most num_entries, and later calls fetch the rest", () => {
    const { source, report } = freeRig();
    const sources = Array.from({ length: 10 }, () => source());
    for (const each of sources) each.blip();
    const reports = [3, 3, 3, 3].map((capacity) => report(capacity));
    expect(reports.map(({ unreported }) => unreported)).toEqual([7, 4, 1, 0]);
    expect(reports.flatMap(({ koids }) => koids)).toEqual(sources.map(({ koid }) => koid));
  });

  test("unused slots are not touched, and need not be mapped", () => {
    const { zx, cpu, source, reportBuffers } = freeRig();
    source().trigger();
    const { header, entries, actual } = reportBuffers(2);
    expect(zx.zx_system_suspend_enter(cpu, 0n, REPORT_ONLY, header.at, entries.at, 2 ** 32 - 1, actual.at)).toBe(
      c.ZX_OK,
    );
    expect([...actual.bytes]).toEqual([1, 0, 0, 0]);
    expect([...entries.bytes.subarray(72)]).toEqual(Array(72).fill(UNTOUCHED));
  });

  test("a short name leaves nothing of a longer one in its slot", () => {
    const { source, report } = freeRig();
    source().blip();
    report();
    source("port", 1).blip();
    expect(report().entries[0]?.name).toBe("IRQ 1");
  });
});

describe("a virtual wake source", () => {
  test("needs the IRQ resource, which other virtual interrupts do not", () => {
    const { zx, out, cpu } = freeRig();
    const wake = c.ZX_INTERRUPT_VIRTUAL | c.ZX_INTERRUPT_WAKE_VECTOR;
    expect(zx.zx_interrupt_create(0, 0, wake, out.at)).toBe(c.ZX_ERR_BAD_HANDLE);
    expect(zx.zx_interrupt_create(cpu, 0, wake, out.at)).toBe(c.ZX_ERR_WRONG_TYPE);
    expect(zx.zx_interrupt_create(0, 0, c.ZX_INTERRUPT_VIRTUAL, out.at)).toBe(c.ZX_OK);
  });

  test("is reported at the caller's timestamp", () => {
    const { source, report } = freeRig();
    source().trigger(-77n);
    expect(report().entries).toMatchObject([{ first: -77n, last: -77n }]);
  });
});
