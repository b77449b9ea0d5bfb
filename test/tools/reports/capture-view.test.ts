import { expect, test } from "vitest";
import { decodeReport } from "../../../index";
import { CaptureView, InputError } from "../../../tools/reports";
import { capture, deadlineFirst, raw, typical } from "./samples";

const empty = raw(0n, 1n, []);

test("shows every field of every entry, at any alignment and past empty reports", () => {
  const reports = [empty, typical, empty, deadlineFirst, empty];
  const expected = reports.flatMap((bytes, at) =>
    decodeReport(bytes).entries.map((entry) => ({ ...entry, report: at + 1 })),
  );
  const view = new CaptureView(Buffer.concat([Buffer.of(1), capture(reports)]).subarray(1));
  const seen = [];
  while (view.next()) seen.push(Object.fromEntries(Object.keys(expected[0]).map((key) => [key, view[key]])));
  expect(seen).toEqual(expected);
  expect(view.next()).toBe(false);
  expect(() => view.koid).toThrow(RangeError);
});

test("refuses what is no capture, and a report that is cut off", () => {
  expect(() => new CaptureView(typical)).toThrow(InputError);
  expect(() => new CaptureView(capture([typical]).subarray(0, 200)).next()).toThrow("cut off at offset 200");
});
