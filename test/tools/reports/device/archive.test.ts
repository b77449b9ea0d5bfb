import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readReports } from "../../../../tools/reports";
import { inspectJson, log, snapshot, zip } from "./files";
import { sampleNight } from "./night";
import { readAll } from "./read-all";

const text = log(sampleNight);

test("a snapshot has each suspend once, named, and the last one exactly", () => {
  const { reports, notices } = readAll(snapshot(sampleNight));
  expect(reports.map(({ entries }) => entries)).toMatchObject(sampleNight.map(({ entries }) => entries));
  expect(reports.filter(({ entries }) => !entries[0].label)).toEqual([]);
  expect(reports.filter(({ estimated }) => !estimated)).toMatchObject([{ header: sampleNight[9].header }]);
  expect(notices).toEqual([]);
});

test("a snapshot may be stored, or packed again from its folder, and may have a cut Inspect", () => {
  const files = { "snap/log.kernel.txt": text, "__MACOSX/snap/._log.kernel.txt": "\0\x05", "snap/log.system.txt": "" };
  const { reports, notices } = readAll(
    zip({ ...files, "snap/inspect.json": inspectJson(sampleNight).slice(0, 2000) }, 0),
  );
  expect(reports).toHaveLength(10);
  expect(reports[0].entries[0].label).toBe("pmic-rtc");
  expect(notices).toEqual([expect.stringMatching(/^input\/snap\/inspect.json: cut off/)]);
});

test.each([{}, { from: "raw" }, { from: "json" }, { count: 1 }, { salvage: true }, { entries: "00" }])(
  "another zip is refused as such, with %j",
  (options) => {
    for (const files of [{ "word/document.xml": "<w/>" }, {}])
      expect(() => readReports(zip(files), options)).toThrow("this zip is no snapshot");
  },
);

test("a snapshot without a suspend says when to take one", () => {
  expect(() => readReports(zip({ "log.kernel.txt": "[00000.000] 00000:00000> hello\n" }))).toThrow("has no suspend");
});

test("a changed byte is found by the checksum", () => {
  const stored = [zip({ "log.kernel.txt": text }, 0), gzipSync(text, { level: 0 })].map((bytes) => Buffer.from(bytes));
  for (const bytes of stored) expect(() => readReports(bytes.with(bytes.indexOf("5210"), 0x36))).toThrow("checksum");
});

test.each([zip({ "log.kernel.txt": text }), gzipSync(text)])("a cut archive needs --salvage (%#)", (bytes) => {
  const cut = bytes.subarray(0, bytes.length * 0.7);
  expect(() => readReports(cut)).toThrow(/cut off.*--salvage/);
  expect(readAll(cut, { salvage: true }).reports.slice(0, 2)).toEqual(readAll(text).reports.slice(0, 2));
});

test("a zip that says it holds too much is refused at once", () => {
  const bomb = Buffer.from(zip({ "log.kernel.txt": text }));
  bomb.writeUInt32LE(2 ** 31, 22);
  expect(() => readReports(bomb)).toThrow("limit of 256 MiB");
});

test("gzip within gzip is refused at a limit", () => {
  const packed = (times: number) => (times === 0 ? text : gzipSync(packed(times - 1)));
  expect(readAll(packed(2)).reports).toHaveLength(10);
  expect(() => readReports(packed(6))).toThrow("limit of 4 times");
});

test("a file from another packer is named", () => {
  const packed = Buffer.concat([Buffer.from("28b52ffd", "hex"), gzipSync(text).subarray(10)]);
  expect(() => readReports(packed)).toThrow("packed with zstd: unpack it first");
});
