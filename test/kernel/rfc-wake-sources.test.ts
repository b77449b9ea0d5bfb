// The RFC's rules about wake sources. Each runs with a port and with a thread, physical and virtual.
import { describe, expect, test } from "vitest";
import { ZX_OK } from "../../index";
import { DISCARD, freeRig, MS, NEVER, REPORTED, SECOND, SIGNALED } from "../support/rig";

describe.each([
  { served: "port", vector: 32 },
  { served: "thread", vector: 32 },
  { served: "port", vector: undefined },
  { served: "thread", vector: undefined },
] as const)("a source served by a $served, with vector $vector", ({ served, vector }) => {
  function setUp() {
    const r = freeRig();
    const source = r.source(served, vector);
    const at = (time: bigint, action: "trigger" | "ack") => {
      r.kernel.advance(time - r.kernel.now);
      source[action]();
    };
    return { ...r, source, at };
  }

  test("an entry holds the koid and a generated name", () => {
    const { source, at, report } = setUp();
    at(5n, "trigger");
    const name = vector ? "IRQ 32" : `VirtIRQ ${source.koid}`;
    expect(report().entries).toEqual([
      { koid: source.koid, name, first: 5n, last: 5n, ack: NEVER, count: 1, flags: SIGNALED },
    ]);
  });

  test("a source that was never signaled has no entry", () => {
    expect(setUp().report()).toMatchObject({ entries: [], unreported: 0, total: 2 });
  });

  test("an unacknowledged source prevents suspend, and the status is still ZX_OK", () => {
    const { source, at, suspend } = setUp();
    at(5n, "trigger");
    expect(suspend(SECOND)).toMatchObject({ start: 5n, time: 5n, koids: [source.koid] });
  });

  test("a source stays signaled, however often reported, until it is acknowledged", () => {
    const { at, suspend } = setUp();
    at(5n, "trigger");
    expect([1, 2, 3].map(() => suspend(SECOND).time)).toEqual([5n, 5n, 5n]);
    at(6n, "ack");
    expect(suspend(SECOND)).toMatchObject({ time: SECOND + MS, koids: [1n] });
  });

  test("an acknowledged entry does not prevent suspend, and is still reported", () => {
    const { source, at, suspend } = setUp();
    at(5n, "trigger");
    at(6n, "ack");
    const { time, entries } = suspend(SECOND);
    expect(time).toBe(SECOND + MS);
    expect(entries).toMatchObject([{ koid: source.koid, ack: 6n, flags: 0 }, { koid: 1n }]);
  });

  test("a source signaled and acknowledged as the call unwinds is reported", () => {
    const { kernel, source, suspend } = setUp();
    kernel.at(SECOND + 1n, () => source.trigger());
    kernel.at(SECOND + 2n, () => source.ack());
    expect(suspend(SECOND).entries[1]).toMatchObject({
      koid: source.koid,
      first: SECOND + 1n,
      ack: SECOND + 2n,
      flags: 0,
    });
  });

  test("a signal while the system enters takes it out of suspend", () => {
    const { kernel, source, suspend } = setUp();
    kernel.at(MS - 1n, () => source.trigger());
    expect(suspend(SECOND)).toMatchObject({ time: 2n * MS - 1n, koids: [source.koid] });
  });

  test("many signals share one entry: the initial time stays, the last time and the count move", () => {
    const { at, report } = setUp();
    for (const time of [10n, 20n, 30n]) {
      at(time, "trigger");
      at(time + 1n, "ack");
    }
    expect(report().entries).toMatchObject([{ first: 10n, last: 30n, ack: 31n, count: 3, flags: 0 }]);
  });

  test("last_ack_time may lie before last_signal_time", () => {
    const { at, report } = setUp();
    at(10n, "trigger");
    at(11n, "ack");
    at(20n, "trigger");
    expect(report().entries).toMatchObject([{ first: 10n, last: 20n, ack: 11n, count: 2, flags: SIGNALED }]);
  });

  test("a trigger while signaled counts too, and leaves PREVIOUSLY_REPORTED as it is", () => {
    const { at, report } = setUp();
    at(10n, "trigger");
    report();
    at(20n, "trigger");
    expect(report().entries).toMatchObject([
      { first: 10n, last: 20n, ack: NEVER, count: 2, flags: SIGNALED | REPORTED },
    ]);
  });

  test("an entry reported while signaled comes again as PREVIOUSLY_REPORTED", () => {
    const { at, report } = setUp();
    at(10n, "trigger");
    expect([1, 2, 3].map(() => report().entries[0]?.flags)).toEqual([
      SIGNALED,
      SIGNALED | REPORTED,
      SIGNALED | REPORTED,
    ]);
  });

  test("an entry is removed once it is both acknowledged and reported, in either order", () => {
    const { at, report } = setUp();
    at(10n, "trigger");
    report();
    at(11n, "ack");
    expect(report(0).unreported).toBe(0);
    at(20n, "trigger");
    at(21n, "ack");
    expect(report().entries).toHaveLength(1);
    expect(report()).toMatchObject({ entries: [], unreported: 0 });
  });

  test("the first signal after that starts a new entry", () => {
    const { at, report } = setUp();
    at(10n, "trigger");
    at(11n, "ack");
    report();
    at(20n, "trigger");
    expect(report().entries).toMatchObject([{ first: 20n, last: 20n, ack: NEVER, count: 1, flags: SIGNALED }]);
  });

  test("an ack with a trigger held leaves it signaled and clears PREVIOUSLY_REPORTED", () => {
    const { at, report } = setUp();
    at(10n, "trigger");
    at(20n, "trigger");
    report();
    at(30n, "ack");
    expect(report(1).entries).toMatchObject([{ first: 10n, last: 20n, ack: 30n, count: 2, flags: SIGNALED }]);
    at(40n, "ack");
    expect(report().entries).toEqual([]);
  });

  test("DISCARD drops an acknowledged entry as if it had been reported", () => {
    const { at, suspend, report } = setUp();
    at(10n, "trigger");
    at(11n, "ack");
    expect(suspend(SECOND, { options: DISCARD }).koids).toEqual([1n]);
    at(2n * SECOND, "trigger");
    expect(report().entries).toMatchObject([{ first: 2n * SECOND, ack: NEVER, count: 1 }]);
  });

  test("DISCARD does not mark a signaled entry as reported", () => {
    const { at, suspend } = setUp();
    at(10n, "trigger");
    at(11n, "ack");
    at(12n, "trigger");
    expect(suspend(SECOND, { options: DISCARD })).toMatchObject({
      time: 12n,
      entries: [{ count: 2, flags: SIGNALED }],
    });
  });

  test.each(["zx_interrupt_destroy", "zx_handle_close"])("%s acknowledges the source and removes its entry", (name) => {
    const { source, at, start, suspend } = setUp();
    at(10n, "trigger");
    expect(start(name, source.handle).status).toBe(ZX_OK);
    expect(suspend(SECOND)).toMatchObject({ time: SECOND + MS, koids: [1n], total: 1, unreported: 0 });
  });

  test("destroying an acknowledged source removes its entry, and others still block", () => {
    const r = setUp();
    r.source.blip();
    const other = r.interrupt(0x30);
    r.start("zx_interrupt_trigger", other, 0, 0n);
    r.start("zx_interrupt_destroy", r.source.handle);
    r.start("zx_handle_close", r.source.handle);
    expect(r.suspend(SECOND)).toMatchObject({ time: 0n, koids: [r.info(other).koid], total: 2 });
  });
});

describe.each(["port", "thread"] as const)("a physical source served by a %s", (served) => {
  test("wakes the sleeping system, and cancels the deadline", () => {
    const { kernel, source, suspend, report } = freeRig();
    const rtc = source(served, 32);
    kernel.at(2n * SECOND, () => rtc.trigger());
    expect(suspend(10n * SECOND)).toMatchObject({
      start: 0n,
      time: 2n * SECOND + MS,
      entries: [{ first: 2n * SECOND }],
    });
    kernel.advance(20n * SECOND);
    expect(report().koids).toEqual([rtc.koid]);
  });

  test("every source that played a part is reported, and a later one does not delay the report", () => {
    const { kernel, source, suspend } = freeRig();
    const sources = [32, 33, 34].map((vector) => source(served, vector));
    sources.forEach((each, index) => kernel.at(SECOND + BigInt(index), () => each.trigger()));
    expect(suspend(NEVER)).toMatchObject({ time: SECOND + MS, koids: sources.map(({ koid }) => koid) });
  });
});
