import { expect, test } from "vitest";
import { attempt, deadlineFirst, hex, raw, read, signaled, typical, written } from "./samples";

const json = String(written([typical, deadlineFirst], "json"));
const both = [hex(typical), hex(deadlineFirst)];

test("64-bit values are decimal strings, and each entry has its role", () => {
  expect(JSON.parse(json)).toMatchObject({
    version: 1,
    reports: [
      { header: { report_time: "2006005000", total_wake_sources: 8 } },
      { entries: [{ koid: "1" }, { last_ack_time: "9223372036854775807", signal_count: 1, role: "woke" }] },
    ],
  });
});

test("reads back however it is laid out, ordered or saved", () => {
  const { reports } = JSON.parse(json);
  const reordered = JSON.stringify({ about: { reports: [[1]], text: '"reports": [\\' }, reports, version: 1 });
  const windows = Buffer.from(`\ufeff\r\n${json.replaceAll("\n", "\r\n")}`, "utf16le");
  for (const text of [json, reordered, windows]) expect(read(text)).toEqual(both);
});

test("a document larger than a chunk reads back, names and all", () => {
  const many = Array.from({ length: 900 }, (_, at) => raw(0n, 9n, [signaled(at, 1n, { name: '日"}]\\\x9b\ufffd' })]));
  const text = written(many, "json");
  expect(String(text)).not.toMatch(/\x9b|name_hex/);
  expect(read(text)).toEqual(many.map(hex));
});

test("exact bare numbers, and small ones in quotes, are read", () => {
  expect(read(json.replace(/"(-?\d+)"/g, "$1"))).toEqual(both);
  expect(read(json.replace(/("flags": )(\d)/g, '$1"$2"'))).toEqual(both);
});

test("a title, and a Markdown fence, are passed over", () => {
  expect(read(`Night of 3 May [board 2]\n\n\`\`\`json\n${json}\`\`\`\nAny idea?\n`)).toEqual(both);
});

test("a cut document gives its whole reports with --salvage", () => {
  const cut = json.slice(0, -40);
  expect(attempt(cut)).toContain("--salvage takes the 1 whole report");
  expect(read(cut, { salvage: true })).toEqual([hex(typical)]);
});

test("name_hex wins over name", () => {
  const [report] = read(json.replace('"name": "IRQ 32"', '"name": "IRQ 32", "name_hex": "ff00AB"'));
  expect(report.slice(2 * 104, 2 * 136)).toBe("ff00ab".padEnd(64, "0"));
});

test.each([
  ['"version": 1', '"version": 2', "version 2, and this release reads 1"],
  ['"version": 1', '"version": "1"', 'version must be a number, not "1"'],
  ['"version": 1,', "", 'no "version"'],
  ['"reports"', '"Reports"', 'no "reports" list'],
  [
    '"9223372036854775807"',
    "9223372036854776000",
    "line 8: report 1: entries[1].last_ack_time must be a decimal string",
  ],
  ['"9223372036854775807"', "9223372036854775808", "which some tool has rounded"],
  ['"9223372036854775807"', "9.223372036854776e18", "which some tool has rounded"],
  ['"koid": "1"', '"koid": "-1"', "line 13: report 2: entries[0].koid is -1"],
  ['"flags": 0, ', "", "entries[0].flags is missing"],
  ['"signal_count": 3,', '"signal_count": 3', "line 9: not valid JSON"],
  ["},\n    {", "}\n    {", "line 13: not valid JSON"],
  ['"role"', `"deep": ${"[".repeat(256)}`, "nested deeper"],
  ["\n  ]\n}", "", "cut off at offset"],
  ["\n  ]\n}\n", "\n  ]\n}\n{}", "line 23: not valid JSON"],
])("with %j as %j it is refused", (from, to, message) => expect(attempt(json.replace(from, to))).toContain(message));
