import { expect, test } from "vitest";
import { formatReports, summarizeReports } from "../../../tools/reports";
import { acked, deadline, left, MS, NEVER, raw, REPORTED, S, SIGNALED, signaled, US } from "./samples";

const again = { flags: SIGNALED | REPORTED };
const night = [
  raw(1n * S, 11n * S, [acked(30, 0n, 2n * MS), signaled(45, 11n * S - MS)]),
  raw(12n * S, 12n * S, [signaled(45, 11n * S - MS, again)]),
  raw(13n * S, 13n * S, [signaled(45, 11n * S - MS, { ...again, last_signal_time: 12n * S, signal_count: 4 })]),
  raw(15n * S, 21n * S, [acked(30, 21n * S - 9n * MS, 21n * S - 5n * MS), deadline(20n * S)]),
];

test("the summary comes first, worst source first, and counts a repeated entry once", () => {
  expect(formatReports(night, "text").split("\n").slice(0, 10)).toEqual([
    "Summary of 4 reports: IRQ 45 (koid 1045) cost the most, 4.000 s awake (100.0%); it woke 1 and blocked 2 of 4 suspends",
    "  stuck: IRQ 45 (koid 1045) stayed unacknowledged for at least 2.001 s, over 3 reports up to report 3",
    "  suspended for 16.000 s (80.0%), awake for 4.000 s",
    "",
    "  source           koid    awake   share  woke  blocked  also fired  signals  mean time to ack  longest",
    "  IRQ 45           1045  4.000 s  100.0%     1        2           0        4                 -        -",
    "  suspend timeout     1        -       -     1        0           0        1                 -        -",
    "  IRQ 30           1030        -       -     0        0           1        2              3 ms     4 ms",
    "",
    "Suspend 1: woken by IRQ 45 (koid 1045) after 9.999 s",
  ]);
});

test("an entry is the same by koid and first signal, whatever its flags say", () => {
  const held = signaled(1, 5n, { last_signal_time: 6n, signal_count: 2 });
  const reports = [held, { ...held, last_ack_time: 15n }, signaled(1, 25n, again)].map((entry, at) =>
    raw(NEVER, BigInt(10 * at + 10), [entry]),
  );
  expect(summarizeReports(reports).sources).toMatchObject([
    { signals: 3, stuck: undefined, timeToAck: { total: 10n } },
  ]);
});

test("a drain that shows the waker again is one wake, and not a stuck source", () => {
  const reports = [
    raw(0n, S, [signaled(1, S - MS)], left(1)),
    raw(NEVER, S + US, [signaled(2, S - US), signaled(1, S - MS, again)]),
  ];
  expect(summarizeReports(reports)).toMatchObject({
    suspends: 1,
    sources: [
      { koid: 1001n, woke: 1, signals: 1, stuck: undefined },
      { koid: 1002n, woke: 0, alsoFired: 1 },
    ],
  });
});

test("after a reboot the same entry is a new one, and no time is counted across it", () => {
  const { boots, suspended, awake, sources } = summarizeReports([...night, ...night]);
  expect([boots, suspended, awake, sources[0].signals]).toEqual([2, 32n * S, 8n * S, 8]);
});

test("one stuck source stays counted once among a flood of short-lived ones", () => {
  const flood = Array.from({ length: 600 }, (_, report) => {
    const others = Array.from({ length: 100 }, (_, at) => acked(100 * report + at + 2, 1n, 2n));
    return raw(NEVER, BigInt(report + 5), [signaled(1, 0n), ...others]);
  });
  const { sources, unlistedEntries } = summarizeReports(flood);
  expect(sources.find(({ koid }) => koid === 1001n)).toMatchObject({ signals: 1, stuck: { reports: 600 } });
  expect([sources.length, unlistedEntries]).toEqual([50_000, 10_001]);
});
