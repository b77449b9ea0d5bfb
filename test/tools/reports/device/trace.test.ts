import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { explainReports, formatReports, readReports } from "../../../../tools/reports";
import { encodeExact } from "../../../../tools/reports/exact-report";
import { deadlineFirst, hex, NEVER, raw, signaled, typical } from "../samples";
import { bareJson, FXT, log, record, traceEvents, traceFxt, traceJson, word } from "./files";
import { reportsOf, sampleNight } from "./night";
import { readAll } from "./read-all";

const events = traceEvents(sampleNight);
const exact = { reports: reportsOf(sampleNight), notices: [] };
const foreign = { cat: "gfx", name: "frame", ph: "i", ts: 5, pid: 1, tid: 2, args: { koid: 5n, name: "wake-report" } };

test.each(
  Object.entries({
    JSON: traceJson(sampleNight),
    "a bare list": bareJson([foreign, ...events]),
    "JSON out of order": bareJson({ traceEvents: events.toReversed() }, 2),
    "JSON with koids as #N": traceJson(sampleNight).replace(/"koid":(\d+)/g, '"koid":"#$1"'),
    FXT: traceFxt(sampleNight),
    "gzipped FXT": gzipSync(traceFxt(sampleNight)),
    "FXT with zeros after it": Buffer.concat([traceFxt(sampleNight), Buffer.alloc(4096)]),
  }),
)("%s gives the night exactly", (_, content) => expect(readAll(content)).toEqual(exact));

test("each provider has its own strings, and unknown records and arguments are skipped", () => {
  const large = Buffer.concat([word(15n | (5000n << 4n)), Buffer.alloc(8 * 4999, 0x44)]);
  const parts = events.flatMap((event) => [
    ...[FXT.provider(1), FXT.string(7, event.name)],
    ...[FXT.provider(2), FXT.string(7, "frame"), FXT.event(foreign, 7), record(11, 0n, word(4n)), large],
    ...[FXT.provider(1), FXT.event(event, 7, record(13, 0n, word(1n), word(2n)))],
  ]);
  expect(readAll(Buffer.concat([FXT.start, ...parts]))).toEqual(exact);
});

test("our own FXT reads back, with drains, reboots, odd names and estimates", () => {
  const odd = raw(1n, 2n, [signaled(1, -5n)]);
  odd.set([0xff, 0, 0x41], 24 + 8);
  const reports = [typical, raw(NEVER, NEVER - 1n, [signaled(3, 4n)]), deadlineFirst, odd];
  expect(readAll(formatReports(reports, "fxt")).reports.map(encodeExact).map(hex)).toEqual(reports.map(hex));
  const logged = readAll(log(sampleNight, undefined, { hasNames: true })).reports;
  expect(readAll(formatReports(logged, "fxt")).reports).toEqual(logged);
});

test("a buffer that filled is a notice", () => {
  const { reports, notices } = readAll(Buffer.concat([traceFxt(sampleNight), FXT.bufferFilled(1)]));
  expect([reports, notices]).toEqual([exact.reports, [expect.stringContaining("reports may be missing")]]);
});

test("a lost event never moves an entry to another report", () => {
  const { reports, notices } = readAll(bareJson(events.toSpliced(1, 2)));
  expect(reports.slice(1)).toEqual(exact.reports.slice(2));
  expect(explainReports(reports)[0].outcome).toBe("unknown");
  expect(notices).toEqual([
    expect.stringContaining("whose report is not in the trace"),
    expect.stringContaining("only 0 of"),
  ]);
});

test.each([traceJson([]), bareJson([foreign]), Buffer.concat([FXT.start, FXT.event(foreign)])])(
  "a trace with no reports names the category to record (%#)",
  (content) => expect(() => readReports(content)).toThrow('Record the category "power"'),
);

test.each([traceJson, traceFxt])("%o that is cut is refused, and --salvage takes its whole reports", (write) => {
  const cut = write(sampleNight).slice(0, -20);
  expect(() => readReports(cut)).toThrow(/cut off at offset.*--salvage/);
  expect(readAll(cut, { salvage: true })).toEqual({
    reports: exact.reports.slice(0, -1),
    notices: [expect.stringContaining("cut off")],
  });
});

test("damage to any byte of FXT gives reports or a refusal", () => {
  const trace = traceFxt(sampleNight.slice(0, 1));
  const faults = [...trace.keys()].flatMap((at) => {
    try {
      return [...readReports(trace.with(at, trace[at] ^ 0xf3))].slice(1);
    } catch (error) {
      return error.name === "InputError" ? [] : [error];
    }
  });
  expect(faults).toEqual([]);
});
