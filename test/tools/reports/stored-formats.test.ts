// These files never change: what users have stored must open in every later release.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { formatReports, readReports } from "../../../tools/reports";
import { root } from "../../support/cli";
import { acked, NEVER, signaled } from "./samples";

test.each(["capture-v1.zxwake", "reports-v1.json"])("%s opens", (name) => {
  const odd = { koid: 2n ** 53n + 1n, name: "caf\ufffd", name_hex: "636166e90078".padEnd(64, "0") };
  const header = (report_time, suspend_start_time, unreported_wake_report_entries) => ({
    ...{ report_time, suspend_start_time },
    ...{ total_wake_sources: 4, unreported_wake_report_entries },
  });
  expect([...readReports(readFileSync(`${root}/fixtures/formats/${name}`))]).toEqual([
    { header: header(2_006_000_000n, 5_000_000n, 1), entries: [signaled(32, 2_005_000_000n, { koid: 1027n })] },
    {
      header: header(2_006_001_000n, NEVER, 0),
      entries: [acked(0, 1000n, 4000n, { ...odd, last_signal_time: 3000n, signal_count: 2 })],
    },
  ]);
});

const frozen = (name) => readFileSync(`${root}/fixtures/formats/${name}`, "utf8");
const withCauses = () => [...readReports(frozen("reports-with-causes-v1.json"))];

test("JSON with causes, estimates and labels opens, and keeps every key when it is written again", () => {
  const reports = withCauses();
  expect(reports.map(({ entries }) => entries.map(({ label }) => label))).toEqual([
    ["rtc"],
    ["rtc", undefined],
    [undefined],
  ]);
  expect(reports[2]).toMatchObject({
    estimated: ["report_time", "suspend_start_time"],
    logged: "woken",
    rebooted: true,
  });
  expect(JSON.parse(formatReports(reports, "json"))).toMatchObject(JSON.parse(frozen("reports-with-causes-v1.json")));
});

test.each(["history-v1.json", "history-v1.fxt"])("%s opens with its labels, its estimates and its gap", (name) => {
  const reports = [...readReports(readFileSync(`${root}/fixtures/formats/${name}`))];
  expect(reports.map(({ entries: [{ label }], logged, gap }) => [label, logged, gap])).toEqual([
    ["pmic-rtc", "woken", undefined],
    ["wifi", "woken", undefined],
    ["touch", undefined, true],
  ]);
  expect(JSON.parse(formatReports(reports, "json"))).toMatchObject(JSON.parse(frozen("history-v1.json")));
});

test("a summary and its comparison keep every key", () => {
  const json = formatReports(withCauses(), "json", { baseline: withCauses().slice(0, 1) });
  expect(JSON.parse(json)).toMatchObject(JSON.parse(frozen("summary-v1.json")));
});

test("CSV gains columns only at its end", () => {
  const stored = frozen("entries-v1.csv")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const lines = formatReports(withCauses(), "csv").trimEnd().split("\n");
  expect(lines.map((line) => line.split(",").slice(0, stored[0].length))).toEqual(stored);
});
