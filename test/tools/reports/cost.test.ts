import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeReport } from "../../../index";
import { summarizeReports } from "../../../tools/reports";
import { Account, Ledger } from "../../../tools/reports/explain/cost";
import { boot, busyBoot, live } from "./kernel-runs";
import { acked, left, NEVER, raw, S, signaled } from "./samples";

const seconds = (reports) => {
  const { sources, unattributed } = summarizeReports(reports);
  return [
    ...sources.map(({ name, awake }) => `${name}: ${Number(awake) / 1e9}`),
    `nobody: ${Number(unattributed) / 1e9}`,
  ];
};
const wake = (vector, second: bigint, ...others) =>
  raw((second - 1n) * S, second * S, [...others, signaled(vector, second * S)]);

test("the costliest comes first, not the one that woke most often", () => {
  const reports = [wake(1, 1n), wake(1, 3n), wake(1, 5n), wake(2, 7n), wake(1, 108n)];
  expect(seconds(reports)).toEqual(["IRQ 2: 100", "IRQ 1: 3", "nobody: 0"]);
});

test("time signaled goes to the source, shared equally, and the rest to the waker", () => {
  const reports = [wake(1, 1n), wake(4, 102n, acked(2, 11n * S, 41n * S), acked(3, 21n * S, 61n * S))];
  expect(seconds(reports)).toEqual(["IRQ 1: 50", "IRQ 3: 30", "IRQ 2: 20", "IRQ 4: 0", "nobody: 0"]);
});

test("an entry that comes only in a drain is charged all the same", () => {
  const cut = raw(101n * S, 102n * S, [signaled(4, 102n * S)], left(1));
  const reports = [wake(1, 1n), cut, raw(NEVER, 102n * S, [acked(2, 11n * S, 41n * S)])];
  expect(seconds(reports).slice(0, 2)).toEqual(["IRQ 1: 70", "IRQ 2: 30"]);
});

test("time with no known cause is shown as such", () => {
  expect(seconds([raw(0n, S, []), wake(1, 12n), wake(1, 15n)])).toEqual(["IRQ 1: 2", "nobody: 10"]);
});

test("the ledger charges what a walk through each moment does", () => {
  // Any number of sources up to three divides this tick evenly.
  const TICK = 6n;
  const interval = fc.tuple(fc.nat(40), fc.nat(12), fc.nat(2));
  const property = fc.property(fc.array(interval, { maxLength: 12 }), fc.nat(2), (spans, culprit) => {
    const accounts = [new Account(), new Account(), new Account()];
    const blame = { culprits: [accounts[culprit]], otherSuspects: undefined };
    const ledger = new Ledger();
    for (const [from, length, source] of spans)
      ledger.addSpan(accounts[source], BigInt(from) * TICK, BigInt(from + length) * TICK);
    const expected = [0n, 0n, 0n];
    for (const [from, to] of [
      [5, 20],
      [25, 40],
    ]) {
      ledger.addStretch(BigInt(from) * TICK, BigInt(to) * TICK, blame);
      ledger.settle(BigInt(to + 5) * TICK);
      for (let tick = from; tick < to; tick++) {
        const open = spans.filter(([start, length]) => start <= tick && tick < start + length);
        const payers = new Set(open.length > 0 ? open.map(([, , source]) => source) : [culprit]);
        for (const payer of payers) expected[payer] += TICK / BigInt(payers.size);
      }
    }
    expect(accounts.map(({ awake }) => awake)).toEqual(expected);
  });
  fc.assert(property, { seed: 272, numRuns: 500 });
});

test.each(["rfc", "zircon"])(
  "in the %s profile, the shares add up to the time that the kernel was awake",
  (profile) => {
    const property = fc.property(fc.oneof(busyBoot, boot), (life) => {
      const { reports, truths } = live(life, profile);
      const { sources, unattributed, awake, suspended } = summarizeReports(reports);
      const headers = reports.map((report) => decodeReport(report).header);
      fc.pre(headers.length > 0);
      const first = [headers[0].report_time, ...truths.map(({ start }) => start)].reduce((a, b) => (a < b ? a : b));
      const asleep = truths.reduce((sum, { start, end }) => sum + end - start, 0n);
      const shares = [unattributed, ...sources.map((source) => source.awake)];
      const total = headers.at(-1).report_time - first - asleep;
      expect([suspended, awake, shares.reduce((a, b) => a + b)]).toEqual([asleep, total, total]);
      expect(shares.filter((share) => share < 0n)).toEqual([]);
    });
    fc.assert(property, { seed: 272, numRuns: Number(process.env.RUNS ?? 100) });
  },
);
