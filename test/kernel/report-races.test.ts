import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { DISCARD, freeRig, MS, NEVER, REPORT_ONLY, REPORTED, SECOND, SIGNALED, UNMAPPED } from "../support/rig";

function threeSources(state: "trigger" | "blip", options: c.KernelOptions = {}) {
  const r = freeRig(options);
  const [a, b, d] = [r.source(), r.source(), r.source()];
  for (const each of [a, b, d]) each[state]();
  r.kernel.advance(10n);
  return { ...r, a, b, d };
}

describe("a report does not hold off signals and acks", () => {
  test("the callback runs after each entry, until it is removed", () => {
    const { kernel, report } = threeSources("trigger");
    const calls = [0, 0];
    const remove = kernel.betweenEntries(() => calls[0]++);
    kernel.betweenEntries(() => calls[1]++);
    report();
    remove();
    report(2);
    report(0);
    expect(calls).toEqual([3, 5]);
  });

  test("an entry not yet read shows what happened meanwhile", () => {
    const { b, d, afterEntry, report } = threeSources("trigger");
    afterEntry(1, () => [b.ack(), d.trigger()]);
    expect(report().entries).toMatchObject([{ count: 1 }, { ack: 10n, flags: 0 }, { count: 2, last: 10n }]);
  });

  test("a source signaled after it was read waits for the next report, as a new entry", () => {
    const { a, b, d, afterEntry, report } = threeSources("blip");
    afterEntry(1, () => a.trigger());
    expect(report()).toMatchObject({ koids: [a.koid, b.koid, d.koid], unreported: 0 });
    expect(report().entries).toMatchObject([{ koid: a.koid, first: 10n, count: 1, flags: SIGNALED }]);
  });

  test("an entry counts as reported once it is read", () => {
    const { a, b, d, afterEntry, report } = threeSources("trigger");
    afterEntry(1, () => a.ack());
    report();
    expect(report(0).unreported).toBe(2);
    expect(report().koids).toEqual([b.koid, d.koid]);
  });

  test("an entry that leaves before it is read is skipped, and its successor waits", () => {
    const { a, b, d, afterEntry, report } = threeSources("trigger");
    report();
    afterEntry(1, () => [b.ack(), b.trigger()]);
    expect(report()).toMatchObject({ koids: [a.koid, d.koid], unreported: 0 });
    expect(report()).toMatchObject({ koids: [a.koid, b.koid, d.koid], unreported: 0 });
  });

  test("an entry that leaves behind a full buffer was listed at the start, and only then", () => {
    const { d, afterEntry, report } = threeSources("trigger");
    report();
    afterEntry(1, () => d.ack());
    expect(report(1).unreported).toBe(2);
    expect(report(1).unreported).toBe(1);
  });

  test("a waiting thread runs between two entries", () => {
    const { source, kernel, afterEntry, report } = threeSources("trigger");
    const late = source("thread", 9);
    afterEntry(1, () => [kernel.raiseIrq(9), late.ack()]);
    report();
    expect(report().entries.find(({ koid }) => koid === late.koid)).toMatchObject({ ack: 10n, flags: 0 });
  });
});

describe("waits for the end of a report", () => {
  test("creating, destroying and closing a wake source", () => {
    const { b, d, irqRoot, out, start, afterEntry, report } = threeSources("trigger");
    const calls: ReturnType<typeof start>[] = [];
    afterEntry(1, () => {
      calls.push(start("zx_interrupt_create", irqRoot, 7, c.ZX_INTERRUPT_WAKE_VECTOR, out.at));
      calls.push(start("zx_interrupt_destroy", b.handle), start("zx_handle_close", d.handle));
    });
    afterEntry(3, () => expect(calls).toEqual([{}, {}, {}]));
    expect(report()).toMatchObject({ total: 4, entries: { length: 3 } });
    expect(calls.map(({ status }) => status)).toEqual([c.ZX_OK, c.ZX_OK, c.ZX_OK]);
    expect(report()).toMatchObject({ total: 3, entries: { length: 1 } });
  });

  test("but not work on anything else", () => {
    const { a, start, interrupt, port, without, afterEntry, report } = threeSources("trigger");
    const statuses: unknown[] = [];
    afterEntry(1, () => {
      statuses.push(start("zx_interrupt_destroy", interrupt(0, 7)).status);
      for (const handle of [interrupt(c.ZX_INTERRUPT_VIRTUAL), port(), without(a.handle, 0)]) {
        statuses.push(start("zx_handle_close", handle).status);
      }
    });
    report();
    expect(statuses).toEqual([c.ZX_OK, c.ZX_OK, c.ZX_OK, c.ZX_OK]);
  });

  test.each([REPORT_ONLY | DISCARD, DISCARD])("another call with options %s", (options) => {
    const { cpu, start, reportBuffers, afterEntry, report, kernel } = threeSources("blip");
    const second = reportBuffers(4);
    afterEntry(1, () => start("zx_system_suspend_enter", cpu, SECOND, options, ...second.args));
    expect(report().entries).toHaveLength(3);
    kernel.advance(2n * SECOND);
    expect(second.read().koids).toEqual(options & REPORT_ONLY ? [] : [1n]);
  });
});

describe("after a copy-out faults, it is as if no entry had been read", () => {
  test.each(["trigger", "blip"] as const)("entries keep their order, flags and counts (%s)", (state) => {
    const [faulted, clean] = [threeSources(state), threeSources(state)];
    faulted.faultedReport(2);
    expect(faulted.report()).toEqual(clean.report());
  });

  test("a signal that raced with it joins the old entry", () => {
    const { a, b, d, afterEntry, faultedReport, report } = threeSources("blip");
    afterEntry(2, () => a.trigger());
    faultedReport();
    expect(report()).toMatchObject({
      koids: [a.koid, b.koid, d.koid],
      entries: [{ first: 0n, last: 10n, ack: 0n, count: 2, flags: SIGNALED }, {}, {}],
    });
  });

  test("an ack that raced with it does not remove the entry, nor leave it blocking", () => {
    const { a, b, d, afterEntry, faultedReport, suspend } = threeSources("trigger");
    afterEntry(3, () => [a.ack(), b.ack(), d.ack()]);
    faultedReport();
    const acknowledged = { ack: 10n, flags: 0 };
    expect(suspend(SECOND).entries).toMatchObject([acknowledged, acknowledged, acknowledged, { koid: 1n }]);
  });

  test("unless an earlier report had delivered it; a new entry then goes to the back", () => {
    const { a, b, d, afterEntry, faultedReport, report } = threeSources("trigger");
    report();
    afterEntry(2, () => [a.ack(), a.trigger(), b.ack()]);
    faultedReport();
    expect(report().entries).toMatchObject([
      { koid: d.koid, flags: SIGNALED | REPORTED },
      { koid: a.koid, first: 10n, ack: NEVER, flags: SIGNALED },
    ]);
  });

  test("the suspend and the discard stand", () => {
    const { zx, cpu, kernel, report } = threeSources("blip");
    expect(zx.zx_system_suspend_enter(cpu, SECOND, DISCARD, UNMAPPED, 0, 0, 0)).toBe(c.ZX_ERR_INVALID_ARGS);
    expect(kernel.now).toBe(SECOND + MS);
    expect(report().koids).toEqual([1n]);
  });

  test.each(["rfc", "zircon"] as const)("so too when a callback throws, in the %s profile", (profile) => {
    const { afterEntry, report } = threeSources("blip", { profile });
    afterEntry(2, () => expect.fail("from the callback"));
    expect(() => report()).toThrow("from the callback");
    expect(report().entries).toHaveLength(3);
  });
});
