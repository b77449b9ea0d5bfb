// Files that leave out part of a night, and nights that only start alike.
import { expect, test } from "vitest";
import { formatReports, readReports, summarizeReports } from "../../../../tools/reports";
import { Recording } from "../../../../tools/reports/explain/recording";
import { History } from "../../../../tools/reports/write/timeline/history";
import { capture, MS, raw, S, signaled } from "../samples";
import { inspectJson, log, traceFxt } from "./files";
import { night } from "./night";

const wake = (source, awake) => ({ source, sleep: 100n * S, ack: MS, awake });
// Source 1 costs the most. Source 0 is the last waker before the hole that the tests make.
const suspends = night([wake(1, 5n * S), wake(0, S), wake(2, S), wake(2, S), wake(3, S), wake(3, S)]);
const hole = suspends[4].header.suspend_start_time - suspends[1].header.report_time;
const [early, late] = [traceFxt(suspends.slice(0, 2)), traceFxt(suspends.slice(4))];
const gapsIn = (files) => [...readReports(files)].map(({ gap }) => gap ?? false);

test("the time between two files is charged to nobody, in either order", () => {
  for (const files of [
    [early, late],
    [late, early],
  ]) {
    const summary = summarizeReports(readReports(files));
    expect(summary).toMatchObject({ unrecorded: hole, boots: 1, unattributed: 0n });
    expect(summary.sources[0].name).toBe("IRQ 163");
    const whole = suspends[5].header.report_time - suspends[0].header.suspend_start_time;
    expect(summary.awake + summary.suspended).toBe(whole - hole);
  }
});

test("so is the time from the end of a log to the report in Inspect, and the text says so", () => {
  const text = formatReports(readReports([log(suspends.slice(0, 2)), inspectJson(suspends)]), "text", {
    summary: true,
  });
  expect(text).toMatch(/^Summary of 3 reports: .*IRQ 163.* cost the most/);
  expect(text).toMatch(/no file covers 5 min 4 s/);
});

test("a gap is kept by JSON and FXT, and closed by a file that covers it", () => {
  for (const format of ["json", "fxt"]) {
    const stored = formatReports(readReports([early, late]), format);
    expect(gapsIn(stored)).toEqual([false, false, true, false]);
    expect(gapsIn([stored, traceFxt(suspends.slice(1, 3))])).toEqual([false, false, false, true, false]);
    expect(gapsIn([stored, log(suspends)])).not.toContain(true);
  }
});

test("a picture does not show a gap as time awake", () => {
  const marks = [...new History(new Recording(readReports([early, late]))).walk()];
  const seconds = marks.filter(({ kind }) => kind === "awake").map(({ length }) => Math.round(length / 1e9));
  expect(seconds).toEqual([5, 1]);
});

const woken = (second: bigint, vector: number) =>
  raw(second * S, (second + 5n) * S, [signaled(vector, (second + 4n) * S)]);

test("files of one raw report each follow each other with nothing missing", () => {
  expect(summarizeReports(readReports([woken(10n, 1), woken(20n, 1)]))).toMatchObject({
    awake: 5n * S,
    unrecorded: 0n,
  });
});

test("two nights that start alike and then part are two boots, whatever a third file agrees with", () => {
  const start = Array.from({ length: 70 }, (_, at) => woken(BigInt(10 * at), 1));
  const one = capture([...start, woken(1000n, 1), woken(1010n, 1)]);
  const other = capture([...start, woken(1002n, 2), woken(1012n, 2)]);
  for (const files of [
    [one, other],
    [other, one],
    [capture(start), one, other],
    [one, other, capture(start)],
  ]) {
    expect(summarizeReports(readReports(files))).toMatchObject({ boots: 2, reports: 144 });
  }
});
