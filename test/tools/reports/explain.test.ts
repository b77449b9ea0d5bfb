import { describe, expect, test } from "vitest";
import { acked, deadline, left, MS, NEVER, raw, S, signaled, US, written } from "./samples";

const roles = (...reports) =>
  JSON.parse(String(written(reports, "json"))).reports.map(({ entries }) => entries.map(({ role }) => role));
const answers = (records, options?) =>
  String(written(records, "text", options))
    .split("\n\n")[0]
    .split("\n");

describe("roles in a suspend from 100 to 200", () => {
  test.each([
    ["blocked", "never acknowledged, signaled again", signaled(1, 50n, { last_signal_time: 150n, signal_count: 2 })],
    ["blocked", "acknowledged once, still signaled", signaled(1, 50n, { last_signal_time: 70n, last_ack_time: 60n })],
    ["blocked", "acknowledged at the start", acked(1, 50n, 100n)],
    ["earlier", "acknowledged just before", acked(1, 50n, 99n)],
    ["woke", "signaled at the start", signaled(1, 100n)],
    ["woke", "signaled and acknowledged meanwhile", acked(1, 150n, 160n)],
    ["woke", "served before, signaled again", signaled(1, 50n, { last_signal_time: 150n, last_ack_time: 60n })],
  ])("%s: %s", (role, _, entry) => expect(roles(raw(100n, 200n, [entry]))).toEqual([[role]]));
});

test("a signaled entry blocked a suspend that took no time", () => {
  expect(roles(raw(100n, 100n, [signaled(1, 100n)]))).toEqual([["blocked"]]);
});

test("a report without a suspend continues only one that left entries out, on the same boot", () => {
  const drain = (time, more?) => raw(NEVER, time, [acked(2, 150n, 160n), signaled(3, 201n)], more);
  const cut = raw(100n, 200n, [], left(2));
  expect(roles(cut, drain(210n, left(1)), drain(220n), drain(230n)).slice(1)).toEqual([
    ["woke", "pending"],
    ["woke", "pending"],
    ["pending", "pending"],
  ]);
  expect(roles(raw(100n, 200n, []), drain(210n))[1]).toEqual(["pending", "pending"]);
  expect(roles(cut, drain(199n))[1]).toEqual(["pending", "pending"]);
  expect(roles(cut, { because: "it faulted" }, drain(210n))[1]).toEqual(["pending", "pending"]);
});

test("each suspend gets its answer, in order, with labels and notes", () => {
  const records = [
    raw(S, 3n * S + MS, [acked(9, 0n, 1n), signaled(33, 3n * S + US), signaled(32, 3n * S)]),
    { because: "no header was passed", notes: ["a\nnote"] },
    raw(4n * S, 4n * S, [signaled(45, 4n * S - US), signaled(33, 3n * S + US), deadline(4n * S)]),
    raw(5n * S, 3605n * S + MS, [deadline(3605n * S)]),
    raw(4000n * S, 4000n * S, [deadline(4000n * S)]),
    raw(NEVER, 4001n * S, [signaled(45, 4001n * S)]),
  ];
  const labels = new Map().set(1032n, "rtc").set(1045n, "touch");
  expect(answers(records, { labels })).toEqual([
    "Suspend 1: woken by rtc (IRQ 32, koid 1032) after 2.000 s",
    "  also fired: IRQ 33 (koid 1033) after 2.000 s",
    "Suspend 2: no report, because no header was passed",
    "  a\\x0anote",
    "Suspend 3: never slept, blocked by touch (IRQ 45, koid 1045), signaled 1 µs earlier and not acknowledged",
    "  also blocked by IRQ 33 (koid 1033), signaled 999.999 ms earlier and not acknowledged",
    "  the deadline timer (suspend timeout, koid 1) had also passed",
    "Suspend 4: woken by the deadline timer (suspend timeout, koid 1) after 1 h",
    "Suspend 5: never slept, the deadline had passed (suspend timeout, koid 1)",
    "Report 5: no suspend; still signaled: touch (IRQ 45, koid 1045)",
  ]);
});

test("the cause is unknown until a drain shows it, also when one report is picked", () => {
  const cut = raw(S, 3n * S, [acked(9, 0n, 1n)], left(1));
  expect(answers([cut])).toEqual([
    "Suspend 1: ended after 2.000 s, cause unknown",
    "  1 entry was left unreported, and may hold the cause",
  ]);
  const drained = [cut, raw(NEVER, 4n * S, [signaled(32, 2n * S)]), raw(5n * S, 6n * S, [])];
  for (const only of [1, 2]) {
    expect(answers(drained, { only })).toEqual(["Suspend 1: woken by IRQ 32 (koid 1032) after 1.000 s"]);
  }
});

test("a tie names every source in it, a virtual interrupt last, unless the kernel knows better", () => {
  const tie = raw(0n, 2n * S, [signaled(1, S, { name: "VirtIRQ 1001" }), signaled(2, S), signaled(3, S)]);
  expect(answers([tie])[0]).toContain("woken by IRQ 2 (koid 1002), IRQ 3 (koid 1003) or VirtIRQ 1001 ");
  const truth = { outcome: "woken", culprits: [{ koid: 1003n, name: "IRQ 3" }], wokenAt: S };
  expect(answers([{ bytes: tie, truth }])[0]).toContain("woken by IRQ 3 ");
});

test("a wake time that the entry cannot fix is given as a bound", () => {
  const storm = signaled(1, 0n, { last_ack_time: 1n, last_signal_time: 3n * S, signal_count: 9 });
  expect(answers([raw(S, 4n * S, [storm])])[0]).toMatch(/after at most 2.000 s \(9 signals\)$/);
});

test("raw holds one report, and points elsewhere for several", () => {
  const two = [raw(0n, 1n, []), raw(2n, 3n, [signaled(1, 2n)])];
  expect(() => written(two, "raw")).toThrow(/--format capture.*--report N/);
  expect(written(two, "raw", { only: 2 })).toEqual(Buffer.from(two[1]));
  expect(() => written(two, "raw", { only: 3 })).toThrow("there is no report 3: found 2 reports");
});

describe("an entry that hides a signal", () => {
  const hiding = signaled(1, 10n, { last_ack_time: S, last_signal_time: 4n * S + US, signal_count: 3 });
  const suspend = raw(2n * S, 4n * S + MS, [hiding, signaled(2, 4n * S)]);

  test("may have come first", () => {
    expect(answers([suspend])).toEqual([
      "Suspend 1: woken by IRQ 2 (koid 1002) or IRQ 1 (koid 1001) after at most 2.000 s",
    ]);
    expect(JSON.parse(String(written([suspend], "json"))).reports[0].cause).toEqual({
      outcome: "woken",
      certain: false,
      culprits: ["1002"],
      suspects: ["1002", "1001"],
    });
  });

  test("did not, if the report before accounts for that signal", () => {
    const before = raw(NEVER, 20n, [signaled(1, 10n)]);
    expect(answers([before, suspend])[1]).toBe("Suspend 1: woken by IRQ 2 (koid 1002) after 2.000 s");
  });
});

test("a blocker that was acknowledged before the drain is still suspected", () => {
  const reports = [raw(NEVER, 20n, [signaled(1, 10n)]), raw(S, S, [], left(1)), raw(NEVER, 2n * S, [])];
  expect(answers(reports).slice(1)).toEqual([
    "Suspend 1: never slept, cause unknown",
    "  suspected: IRQ 1 (koid 1001)",
    "  1 entry was left unreported, and gone before the next report",
  ]);
});

test.each([
  ["a source was destroyed", raw(NEVER, 5n, [], { total_wake_sources: 9 })],
  ["another report was made meanwhile", raw(NEVER, 3n * S, [deadline(2n * S)])],
])("the waker is in doubt when %s", (reason, before) => {
  expect(answers([before, raw(S, 3n * S + MS, [signaled(2, 3n * S)])]).slice(1)).toEqual([
    "Suspend 1: probably woken by IRQ 2 (koid 1002) after 2.000 s",
    `  ${reason}, and may have taken the cause with it`,
  ]);
});
