import { expect, test } from "vitest";
import { decodeReport } from "../../../index";
import { explainReports, formatReports, InputError, readReports } from "../../../tools/reports";
import { capture, deadlineFirst, hex, S, typical } from "./samples";

test("reports may be objects or bytes, in a list or from a generator", () => {
  const expected = formatReports([typical, deadlineFirst], "text");
  expect(formatReports([decodeReport(typical), deadlineFirst].values(), "text")).toBe(expected);
  expect(formatReports(readReports(capture([typical, deadlineFirst])), "text")).toBe(expected);
});

test("readReports takes text, an ArrayBuffer and separate entries, and refuses at once", () => {
  const expected = [decodeReport(typical)];
  expect([...readReports(hex(typical))]).toEqual(expected);
  expect([...readReports(typical.slice(0, 24).buffer, { entries: hex(typical.subarray(24)) })]).toEqual(expected);
  expect(() => readReports(capture([typical, typical]).subarray(0, 400))).toThrow(InputError);
});

test("an explanation has the cause as data and in words", () => {
  expect(explainReports([deadlineFirst], { labels: new Map([[1032n, "rtc"]]) })).toMatchObject([
    { outcome: "woken", slept: 2n * S, culprits: [{ koid: 1n }], text: expect.stringContaining("also fired: rtc") },
  ]);
});

test("a wrong argument is named", () => {
  expect(() => formatReports(typical, "text")).toThrow("expected a list of reports");
  expect(() => formatReports([typical.subarray(1)], "capture")).toThrow("not 239 bytes");
  expect(() => formatReports([typical], "toString")).toThrow("format must be one of text, json");
  expect(() => readReports(typical, { from: "xxd" })).toThrow("from must be one of raw");
  expect(() => readReports(typical, { count: -1 })).toThrow("count must be");
});
