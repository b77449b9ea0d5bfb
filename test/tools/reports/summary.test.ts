import { describe, expect, test } from "vitest";
import { decodeReport } from "../../../index";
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

const MINUTE = 60n * S;
/** A wake by that vector at `time`, after a second asleep. */
const wake = (vector, time, more?) => raw(time - S, time, [signaled(vector, time, more)]);
const summaryOf = (reports, options?) => formatReports(reports, "text", { summary: true, ...options }).trimEnd();

test("a source is stuck from its own signal, however late the first report of it comes", () => {
  const blocked = [60n, 61n].map((minute) => raw(minute * MINUTE, minute * MINUTE, [signaled(1, MINUTE)]));
  expect(summaryOf(blocked)).toContain("stuck: IRQ 1 (koid 1001) stayed unacknowledged for at least 1 h, over 2");
});

test("a burst has its beginning and end, and a steady source has none", () => {
  const reports = Array.from({ length: 480 }, (_, at) => {
    const isBursting = at >= 120 && at < 180;
    return wake(isBursting || at % 60 === 30 ? 40 : 1 + (at % 2), BigInt(at + 1) * MINUTE);
  });
  expect(summaryOf(reports).match(/burst.*/g)).toEqual([
    "burst: IRQ 40 (koid 1040) fired 60 times in 59 min, from 2 h 1 min to 3 h after boot",
  ]);
});

test("the headline says probably only if the doubt could change it", () => {
  const tie = raw(0n, S, [signaled(1, S), signaled(2, S)]);
  const night = (lastWake) => summaryOf([tie, wake(3, 12n * S), wake(4, lastWake)]).split("\n");
  expect(night(14n * S)[0]).toMatch(/: probably IRQ 1 /);
  expect(night(MINUTE)[0]).toMatch(/: IRQ 3 /);
  expect(night(MINUTE)[2]).toBe("  the cause of 1 suspend is in doubt, and counts for the likeliest source");
});

describe("with very many sources, and something to say of each", () => {
  const vectors = Array.from({ length: 40 }, (_, at) => at + 10);
  const bursts = vectors.flatMap((vector, turn) =>
    Array.from({ length: 15 }, (_, at) => wake(vector, BigInt(15 * turn + at + 1) * MINUTE)),
  );
  const end = 700n * MINUTE;
  const stuck = [1n, 2n].map((at) =>
    raw(
      end + at * S,
      end + at * S,
      vectors.map((vector) => signaled(vector, end)),
    ),
  );
  const tie = raw(end + 3n * S, end + 5n * S, [signaled(1, end + 4n * S), signaled(2, end + 4n * S)]);
  const unknown = { ...decodeReport(raw(end + 6n * S, end + 7n * S, [])), estimated: ["report_time"] };
  const reports = [...bursts, ...stuck, tie, unknown, wake(1, end + MINUTE)];

  test("the summary has at most 30 lines, and counts what it leaves out", () => {
    const text = summaryOf(reports);
    expect(text.split("\n").length).toBeLessThanOrEqual(30);
    for (const line of ["stuck: 37 more", "burst: 37 more", "30 more sources", "no known cause", "estimated"]) {
      expect(text).toContain(line);
    }
  });

  test("so has a comparison", () => {
    expect(summaryOf(reports, { baseline: reports.slice(300) }).split("\n").length).toBeLessThanOrEqual(30);
  });

  test("its JSON has every source, with 64-bit values as strings", () => {
    const asStrings = JSON.stringify(summarizeReports(reports), (_, value) =>
      typeof value === "bigint" ? String(value) : value,
    );
    expect(JSON.parse(formatReports(reports, "json", { summary: true }))).toEqual({
      version: 1,
      summary: JSON.parse(asStrings),
    });
  });
});

test("a window keeps the suspends that start in it, and a label goes by koid before name", () => {
  const reports = [1, 2, 3, 4].map((vector) => wake(vector, BigInt(vector) * MINUTE));
  const labels = new Map().set("IRQ 2", "by name").set("IRQ 3", "loses").set(1003n, "by koid");
  const { sources } = summarizeReports(reports, { since: 2n * MINUTE - S, until: 3n * MINUTE - S, labels });
  expect(sources.map(({ label }) => label)).toEqual(["by name", "by koid"]);
});
