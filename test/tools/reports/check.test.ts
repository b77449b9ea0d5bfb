import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeReport } from "../../../index";
import { checkReports, readReports } from "../../../tools/reports";
import { ENTRY_RULES, HEADER_RULES, SEQUEL_RULES } from "../../../tools/reports/check/rules";
import { root } from "../../support/cli";
import { acked, deadline, NEVER, raw, REPORTED, SIGNALED, signaled } from "./samples";

const rules = Object.keys({ ...HEADER_RULES, ...ENTRY_RULES, ...SEQUEL_RULES });
const broken = (...reports) => checkReports(reports).map(({ rule, field }) => `${rule} ${field}`);
const again = { flags: SIGNALED | REPORTED };

test.each(rules)("the fixture for %s breaks that rule and no other", (rule) => {
  const reports = readReports(readFileSync(`${root}/fixtures/check/${rule}.json`));
  expect(checkReports(reports).map((finding) => finding.rule)).toEqual([rule]);
});

test("the fixtures and the docs name exactly the rules", () => {
  expect(readdirSync(`${root}/fixtures/check`)).toEqual(rules.map((rule) => `${rule}.json`).sort());
  const documented = readFileSync(`${root}/docs/reference/check.md`, "utf8").match(/(?<=^\| `)[a-z-]+(?=` +\|)/gm);
  expect(documented).toEqual(rules);
});

test("a finding names report, entry, field and rule", () => {
  const reports = [raw(0n, 5n, []), raw(6n, 9n, [signaled(1, 7n), signaled(2, 7n, { signal_count: 0 })])];
  expect(checkReports(reports)).toMatchObject([
    { report: 2, entry: 2, koid: 1002n, field: "signal_count", rule: "signal-count" },
  ]);
});

test("the other ways to break a rule", () => {
  const twice = { last_signal_time: 4n, signal_count: 2 };
  expect(broken(raw(-1n, 9n, []))).toEqual(["start-time suspend_start_time"]);
  expect(broken(raw(0n, 9n, [], { total_wake_sources: 0 }))).toEqual(["source-count total_wake_sources"]);
  expect(broken(raw(0n, 9n, [acked(1, 2n, 10n)]))).toEqual(["before-report last_ack_time"]);
  expect(broken(raw(0n, 9n, [acked(1, 2n, 3n, twice)]))).toEqual(["unsignaled-is-acked last_ack_time"]);
  const first = raw(0n, 9n, [signaled(1, 2n, { ...twice, last_ack_time: 3n })]);
  const next = (more) => raw(NEVER, 20n, [signaled(1, 2n, { ...twice, last_ack_time: 3n, ...again, ...more })]);
  expect(broken(first, next({}))).toEqual([]);
  expect(broken(first, next({ last_ack_time: NEVER }))).toEqual(["times-advance last_ack_time"]);
  expect(broken(first, next({ last_signal_time: 12n }))).toEqual(["count-grows signal_count"]);
  const answered = raw(NEVER, 20n, [acked(1, 2n, 12n)]);
  expect(broken(raw(0n, 9n, [signaled(1, 2n)]), answered)).toEqual(["gone-when-done initial_signal_time"]);
});

test("missed reports, vanished entries and reboots are no findings", () => {
  const first = raw(100n, 200n, [signaled(1, 150n, { signal_count: 5 }), signaled(2, 150n)]);
  for (const next of [
    raw(NEVER, 300n, [signaled(3, 20n, again), signaled(1, 250n, again)]),
    raw(NEVER, 300n, [], { total_wake_sources: 1 }),
    first,
    raw(100n, 190n, [signaled(1, 150n)]),
    raw(110n, 900n, [signaled(1, 150n)]),
    raw(500n, 900n, [signaled(1, 30n, { name: "IRQ 7" })]),
  ]) {
    expect(broken(first, next)).toEqual([]);
  }
});

test.each([
  ["report-time", "report_time"],
  ["start-time", "report_time"],
  ["start-time", "suspend_start_time"],
  ["source-count", "total_wake_sources"],
  ["unreported-count", "total_wake_sources"],
  ["unreported-count", "unreported_wake_report_entries"],
  ["before-report", "report_time"],
  ["marked-as-reported", "report_time"],
  ["gone-when-done", "report_time"],
])("%s raises no alarm where %s is an estimate", (rule, field) => {
  const reports = [...readReports(readFileSync(`${root}/fixtures/check/${rule}.json`))];
  expect(checkReports(reports.map((report) => ({ ...report, estimated: [field] })))).toEqual([]);
});

test("a log shows the deadline before its ack, and what is exact beside an estimate is still checked", () => {
  const entries = [deadline(5n, { last_ack_time: NEVER, flags: SIGNALED }), signaled(1, 6n, { signal_count: 0 })];
  const report = decodeReport(raw(0n, 9n, entries, { total_wake_sources: 1 }));
  expect(broken({ ...report, estimated: ["report_time"], logged: "woken" })).toEqual([
    "source-count total_wake_sources",
    "signal-count signal_count",
  ]);
});

test("a window keeps the findings of its suspends, with their numbers", () => {
  const reports = [10n, 20n, 30n].map((time) => raw(time, time + 5n, [signaled(1, time, { signal_count: 0 })]));
  expect(checkReports(reports, { since: 20n, until: 29n })).toMatchObject([{ report: 2 }]);
});
