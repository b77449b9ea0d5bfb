import { expect, test } from "vitest";
import { formatReports } from "../../../tools/reports";
import { raw, S, signaled } from "./samples";

/** In each hour, each source wakes the device once and keeps it awake for its seconds. */
function night(hours: number, firstKoid: number, secondsAwake: Record<string, number>) {
  const reports = [];
  let start = 0n;
  for (let hour = 1; hour <= hours; hour++) {
    let left = Object.values(secondsAwake).reduce((sum, seconds) => sum + seconds + 1, 0);
    Object.entries(secondsAwake).forEach(([name, seconds], at) => {
      const time = BigInt(3600 * hour - left + 1) * S;
      reports.push(raw(start, time, [signaled(0, time, { koid: BigInt(firstKoid + at), name })]));
      start = time + BigInt(seconds) * S;
      left -= seconds + 1;
    });
  }
  return [...reports, raw(start, start, [])];
}

const firstLine = (reports, options) => formatReports(reports, "text", options).split("\n")[0];

test("the first line is the source that got worse by most, per hour, though koids and lengths differ", () => {
  const baseline = night(8, 2000, { "IRQ 3": 9, "IRQ 2": 5, "IRQ 1": 100 });
  const reports = night(2, 3000, { "IRQ 1": 110, "IRQ 2": 35, "IRQ 4": 20 });
  expect(firstLine(reports, { baseline })).toBe(
    "Against the baseline: IRQ 2 got worse by most, from 5.000 s to 35.000 s awake an hour",
  );
  const { sources } = JSON.parse(formatReports(reports, "json", { baseline })).comparison;
  expect(sources.map(({ name, now, baseline }) => [name, now.awake / 1e9, baseline.awake / 1e9])).toEqual([
    ["IRQ 2", 35, 5],
    ["IRQ 4", 20, 0],
    ["IRQ 1", 110, 100],
    ["IRQ 3", 0, 9],
  ]);
});

test("a label matches a virtual source, whose name changes with its koid", () => {
  const baseline = night(1, 2000, { "VirtIRQ 2000": 50, "IRQ 1": 1 });
  const reports = night(1, 3000, { "VirtIRQ 3000": 50, "IRQ 1": 2 });
  expect(formatReports(reports, "text", { baseline })).toContain("only a label can match it");
  const labels = new Map().set(2000n, "lid").set(3000n, "lid");
  expect(firstLine(reports, { baseline, labels })).toContain(": IRQ 1 got worse");
});

test("a night is no worse than itself", () => {
  const reports = night(3, 2000, { "IRQ 1": 7 });
  expect(firstLine(reports, { baseline: reports })).toBe("Against the baseline: no source got worse");
});

test("a night of no length, and a format that cannot hold a comparison, are refused", () => {
  const reports = night(1, 2000, { "IRQ 1": 7 });
  expect(() => firstLine(reports, { baseline: [raw(S, S, [])] })).toThrow("the baseline covers no time");
  expect(() => firstLine([], { baseline: reports })).toThrow("the reports cover no time");
  expect(() => formatReports(reports, "csv", { baseline: reports })).toThrow("as text or json, not as csv");
});
