import fc from "fast-check";
import { expect, test } from "vitest";
import { checkReports, explainReports, formatReports, readReports } from "../../../../tools/reports";
import { capture, MS, raw, S, signaled } from "../samples";
import { inspectJson, inspectText, log, snapshot, STAMPED, STYLES, traceFxt, traceJson, zip } from "./files";
import { driverOf, type Night, night, reportsOf, sampleNight, SOURCES } from "./night";

const numRuns = Number(process.env.RUNS ?? 40);

const plan = fc.record({
  source: fc.constantFrom(0, 1, 2, 3, "deadline" as const),
  blocks: fc.constantFrom(false, false, true),
  sleep: fc.oneof(fc.bigInt(5n * MS, 3n * S), fc.bigInt(3n * S, 4000n * S)),
  ack: fc.constantFrom(MS, MS, MS, undefined),
  awake: fc.bigInt(20n * MS, 9n * S),
});
const boot = fc.tuple(fc.array(plan, { minLength: 1, maxLength: 8 }), fc.bigInt(10n * S, 90n * S));
const nights = boot.map(([plans, bootedFor]) => night(plans, bootedFor));

const causes = (reports) =>
  explainReports(reports).map(({ outcome, culprits }) => [outcome, culprits[0]?.koid, culprits[0]?.last_signal_time]);
const trueCauses = (suspends: Night) =>
  suspends.map(({ isBlocked, entries: [entry] }) => [
    isBlocked ? "blocked" : "woken",
    entry.koid,
    entry.last_signal_time,
  ]);

function expectHistory(files, suspends: Night, boots = 1) {
  const reports = [...readReports(files)];
  expect(causes(reports)).toEqual(trueCauses(suspends));
  expect(checkReports(reports)).toEqual([]);
  const json = formatReports(reports, "json");
  expect(formatReports(readReports(json), "json")).toBe(json);
  const isReboot = ({ header, rebooted }, at: number) =>
    rebooted || header.suspend_start_time < reports[at - 1]?.header.report_time;
  expect(reports.filter(isReboot)).toHaveLength(boots - 1);
  return reports;
}

test("a log of any style, and a trace of any part of it, count each suspend once", () => {
  const style = fc.constantFrom(...Object.keys(STYLES));
  const property = fc.property(
    nights,
    style,
    fc.boolean(),
    fc.nat(7),
    fc.nat(7),
    fc.boolean(),
    (suspends, name, isQuiet, from, length, isTraceFirst) => {
      from %= suspends.length;
      const traced = suspends.slice(from, from + length + 1);
      const files = [log(suspends, STYLES[name], { isQuiet }), (length % 2 ? traceJson : traceFxt)(traced)];
      const reports = expectHistory(isTraceFirst ? files.reverse() : files, suspends);
      expect(reports.filter(({ estimated }) => !estimated)).toEqual(reportsOf(traced));
    },
  );
  fc.assert(property, { seed: 1, numRuns });
});

test("two logs that overlap, or follow each other, make one history in either order", () => {
  const style = fc.constantFrom(...Object.keys(STAMPED));
  const property = fc.property(
    nights,
    style,
    style,
    fc.nat(7),
    fc.nat(3),
    fc.boolean(),
    fc.boolean(),
    (suspends, one, other, cut, overlap, isQuiet, isReversed) => {
      cut %= suspends.length;
      const files = [
        log(suspends.slice(0, cut + overlap || 1), STYLES[one], { isQuiet }),
        log(suspends.slice(cut), STYLES[other]),
      ];
      expectHistory(isReversed ? files.reverse() : files, suspends);
    },
  );
  fc.assert(property, { seed: 2, numRuns });
});

test("Inspect names the drivers of its own boot, and of no other", () => {
  const swapped = SOURCES.map((source) => ({ ...source, driver: `other-${source.driver}` }));
  const style = fc.constantFrom(...Object.keys(STAMPED));
  const property = fc.property(
    boot,
    boot,
    style,
    fc.boolean(),
    fc.boolean(),
    ([plans, time], [morePlans, sooner], name, isOfFirst, isText) => {
      const boots = [night(plans, time + 100n * S), night(morePlans, sooner, swapped)];
      const named = boots[isOfFirst ? 0 : 1];
      const files = [(isText ? inspectText : inspectJson)(named), log(boots.flat(), STYLES[name])];
      const labels = boots
        .flat()
        .map((suspend) => (named.includes(suspend) ? driverOf(suspend, suspend.entries[0].koid) : undefined));
      expect(expectHistory(files, boots.flat(), 2).map(({ entries }) => entries[0].label)).toEqual(labels);
    },
  );
  fc.assert(property, { seed: 3, numRuns });
});

test("a snapshot puts the boot before first, whatever its times", () => {
  const property = fc.property(nights, nights, (before, now) => {
    fc.pre(
      before[0].header.report_time - now[0].header.report_time > S ||
        now[0].header.report_time - before[0].header.report_time > S,
    );
    const file = zip({
      "log.kernel.txt": log(now),
      "inspect.json": inspectJson(now),
      "log.system.txt": log(now, STYLES.ffx),
      "log.system.previous_boot.txt": log(before, STYLES.ffx),
      "log.kernel.previous_boot.txt": log(before.slice(-2)),
    });
    expectHistory(file, [...before, ...now], 2);
    expectHistory([traceJson(before), file, traceFxt(now)], [...before, ...now], 2);
  });
  fc.assert(property, { seed: 4, numRuns });
});

test("every form at once gives the exact night, with the drivers' names", () => {
  const files = [log, inspectText, snapshot, traceFxt, inspectJson, traceJson].map((write) => write(sampleNight));
  const reports = expectHistory(files, sampleNight);
  expect(reports).toEqual(
    sampleNight.map((suspend) => ({
      header: suspend.header,
      entries: suspend.entries.map((entry) => ({ ...entry, label: driverOf(suspend, entry.koid) })),
    })),
  );
});

test("our JSON of a log joins that log, and a capture, without doubling", () => {
  const text = log(sampleNight);
  const json = formatReports(readReports(text), "json");
  expectHistory([json, text, formatReports(reportsOf(sampleNight.slice(2, 5)), "capture")], sampleNight);
});

test("single reports are put in the order of time", () => {
  const reports = [1n, 2n, 3n, 4n].map((at) => raw(at * S, at * S + 9n, [signaled(1, at * S + 5n)]));
  const history = readReports([reports[2], reports[0], capture(reports.slice(2)), reports[1]]);
  expect([...history].map(({ header }) => header.suspend_start_time / S)).toEqual([1n, 2n, 3n, 4n]);
});

test("two nights that cannot be one boot stay apart, in the order given", () => {
  const other = night([{ source: 2, sleep: 900n * S, ack: MS, awake: S }], 70n * S);
  expectHistory([log(sampleNight), log(other)], [...sampleNight, ...other], 2);
  expectHistory([traceJson(other), log(sampleNight)], [...other, ...sampleNight], 2);
});

test("a file without reports is a notice beside one that has some, and a refusal alone", () => {
  const notices: string[] = [];
  const empty = { name: "idle.json", content: traceJson([]) };
  expect([...readReports([empty, log(sampleNight)], { onNotice: (notice) => notices.push(notice) })]).toHaveLength(10);
  expect(notices).toEqual([expect.stringMatching(/^idle.json: this trace has no wake reports/)]);
  expect(() => readReports([empty])).toThrow(/^idle.json: this trace has no wake reports/);
  expect(() => readReports([])).toThrow("no file");
});

test("too many boots to compare are refused at once", () => {
  const loop = log(sampleNight.slice(0, 1)).repeat(400);
  expect(() => readReports([loop, loop])).toThrow("pairs of boots");
});
