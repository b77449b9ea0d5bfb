import { describe, expect, test } from "vitest";
import { checkReports, explainReports, readReports } from "../../../../tools/reports";
import { NEVER, signaled } from "../samples";
import { bareJson, inspectJson, inspectText, inspectTree, log } from "./files";
import { sampleNight } from "./night";
import { readAll } from "./read-all";

const last = sampleNight.at(-1);
const expected = { reports: [{ header: last.header, entries: [{ ...last.entries[0], label: "touch" }] }], notices: [] };

describe.each([inspectJson, inspectText])("%o", (write) => {
  const text = write(sampleNight);

  test("gives the last report exactly, with its driver's name", () => {
    expect(last.entries[0].last_ack_time).toBe(NEVER);
    const windows = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
    const pasted = `$ ffx inspect show\n\`\`\`\n${text}\`\`\`\n`;
    for (const content of [text, windows, pasted, text.replaceAll("\n", "\r")])
      expect(readAll(content)).toEqual(expected);
  });

  test("counts the entries past the sixteenth as unreported, and blames nothing for sure", () => {
    const entries = Array.from({ length: 19 }, (_, at) => signaled(at, last.header.report_time - 99n + BigInt(at)));
    const { reports, notices } = readAll(
      write([{ ...last, header: { ...last.header, total_wake_sources: 30 }, entries }]),
    );
    expect(reports).toMatchObject([{ header: { unreported_wake_report_entries: 3 }, entries: entries.slice(0, 16) }]);
    expect(notices).toEqual([expect.stringContaining("16 of the last report's 19 entries")]);
    expect(explainReports(reports)[0].certain).toBe(false);
    expect(checkReports(reports)).toEqual([]);
  });

  test("estimates the number of sources where the driver's events lack it", () => {
    expect(readAll(text.replaceAll("wake_reason_last", "other")).reports[0].estimated).toEqual(["total_wake_sources"]);
  });

  test("from an older driver is refused alone, and still names the sources of a log", () => {
    const old = text.replace("last_wake_report", "other");
    expect(() => readReports(old)).toThrow(/no "last_wake_report" node.*kernel's log/);
    const { reports, notices } = readAll([old, log(sampleNight)]);
    expect([reports.length, reports[0].entries[0].label, notices]).toEqual([10, "pmic-rtc", []]);
  });

  test.each([
    [/last_ack_time_ns/, "other", "wake_sources.0.last_ack_time is missing"],
    [/(entry_count\D+)1/, "$12", "wake_sources.1 is missing"],
    [/9223372036854775807/, "9223372036854776000", "9223372036854776000"],
  ])("with %s as %s is refused", (from, to, message) =>
    expect(() => readReports(text.replace(from, to))).toThrow(message),
  );
});

test("JSON on one line, and one component by itself, are read too", () => {
  const tree = inspectTree(sampleNight);
  expect(readAll(bareJson(tree))).toEqual(expected);
  expect(readAll(bareJson(tree[2])).reports).toEqual([{ header: last.header, entries: last.entries }]);
});
