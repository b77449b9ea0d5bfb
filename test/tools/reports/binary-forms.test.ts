import { describe, expect, test } from "vitest";
import * as s from "./samples";
import { attempt, capture, hex, holder, padded, raw, read, signaled, typical, written } from "./samples";

const reports = {
  typical,
  "deadline first": s.deadlineFirst,
  "deadline only": raw(s.S, 3n * s.S, [s.deadline(2n * s.S)]),
  "one entry": raw(s.S, 3n * s.S, [signaled(24, 2n * s.S)]),
  "no entries": raw(s.NEVER, s.S, []),
  "a koid whose low half is 0": raw(s.S, 3n * s.S, [signaled(1, 2n * s.S, { koid: 1n << 53n })]),
};

describe.each(Object.entries(reports))("%s", (_, report) => {
  test("reads from every form with no flag", () => {
    const forms = [report, holder(report), holder(report, 97), holder(report, 2, 0xaa), capture([report])];
    for (const zeros of [8, 72, 80, 4096 - report.length]) forms.push(padded(report, zeros));
    forms.push(padded(holder(report), 16), padded(capture([report]), 100), written([report], "json"));
    for (const form of forms) expect(read(form)).toEqual([hex(report)]);
  });

  test("a raw report cut anywhere but between entries is refused with the offset", () => {
    for (let size = 1; size < report.length; size++) {
      const cut = report.subarray(0, size);
      // Where only zeros follow the last whole entry, nothing shows a cut.
      const whole = size - ((size - 24) % 72);
      if (size >= 24 && cut.subarray(whole).every((byte) => byte === 0) && (size === whole || size >= whole + 4))
        continue;
      expect(attempt(cut), `${size} bytes`).toContain(`cut off at offset ${size}`);
    }
  });

  test("a holder cut inside its entries is refused with the offset", () => {
    for (let size = 25; size < report.length + 8 && report.length > 24; size++) {
      expect(attempt(holder(report).subarray(0, size)), `${size} bytes`).toContain(`cut off at offset ${size}`);
    }
  });
});

test("a capture cut anywhere but between reports is refused with the offset", () => {
  const whole = capture([typical, s.deadlineFirst]);
  for (let size = 1; size < whole.length; size++) {
    const expected = { 16: [], [16 + typical.length + 8]: [hex(typical)] }[size];
    expect(attempt(whole.subarray(0, size))).toEqual(expected ?? expect.stringContaining(`cut off at offset ${size}`));
  }
});

test("a report whose time starts like a byte-order mark, JSON or gzip is still binary", () => {
  for (const time of [0xfeffn, 0xfffen, 0xbfbbefn, 0x227bn, 0x088b1fn]) {
    const report = raw(0n, time, [signaled(1, 1n)]);
    expect(read(report)).toEqual([hex(report)]);
  }
});

test("stale or uninitialised slots need --count", () => {
  for (const slots of [Buffer.alloc(144, 0xaa), typical.subarray(24, 96), Buffer.from("tail")]) {
    const buffer = Buffer.concat([typical, slots]);
    expect(attempt(buffer)).toContain("--count N");
    expect(read(buffer, { count: 3 })).toEqual([hex(typical)]);
  }
  expect(attempt(typical, { count: 4 })).toContain("entry 4 starts at offset 240");
  expect(attempt(holder(typical), { count: 2 })).toContain("its count is 3, but --count is 2");
});

test.each([
  ["entry 1 has koid 0", raw(0n, 9n, [signaled(1, 1n, { koid: 0n }), signaled(2, 1n)])],
  ["entries 1 and 2 both have koid 1001", raw(0n, 9n, [signaled(1, 1n), signaled(1, 2n)])],
  ["2 entries but 1 wake source", raw(0n, 9n, [signaled(1, 1n), signaled(2, 1n)], { total_wake_sources: 1 })],
  ["entry 1 looks like other data", Uint8Array.from({ length: 96 }, (_, at) => (at * 167 + 200) % 255)],
  ["all zeros", new Uint8Array(24)],
])("needs --from when %s", (doubt, bytes) => {
  expect(attempt(bytes)).toMatch(new RegExp(`${doubt}.*--from raw`));
  expect(read(bytes, { from: "raw" })).toEqual([hex(bytes)]);
});

test("odd bytes survive every lossless format", () => {
  const odd = Buffer.from(raw(-5n, s.NEVER - 1n, [signaled(1, -9n, { koid: 2n ** 64n - 1n, flags: 0x8000_0004 })]));
  odd.write("\xff\xfeA\0junk", 32, "latin1");
  expect(written([odd], "capture")).toEqual(capture([odd]));
  for (const format of ["raw", "capture", "json"]) expect(read(written([odd], format))).toEqual([hex(odd)]);
});

test("header and entries may come apart", () => {
  const [header, entries] = [typical.subarray(0, 24), typical.subarray(24)];
  expect(read(header, { entries: padded(entries, 500) })).toEqual([hex(typical)]);
  expect(read(typical.subarray(0, 32), { entries, count: 1 })).toEqual([hex(typical.subarray(0, 96))]);
  expect(attempt(entries, { entries: header })).toContain("must be the 24-byte header");
  expect(attempt(header, { entries: entries.subarray(0, 80) })).toMatch(/^entries: cut off at offset 80/);
  expect(attempt(entries)).toBeTypeOf("string");
});

test.each([
  [8, 2, "version 2"],
  [12, 80, "entry size is 80"],
  [40, 0xffff_ffff, "cut off at offset 264"],
  [44, 1, "offset 44: report 1 is damaged"],
])("a capture with the word at %d set to %d is refused: %s", (offset, value, message) => {
  const bytes = capture([typical]);
  bytes.writeUInt32LE(value, offset);
  expect(attempt(bytes)).toContain(message);
});

test("files that are something else say so", () => {
  const asText = Buffer.from(capture([typical]).toString("latin1").replace("\r\n", "\n"), "latin1");
  expect(attempt(asText)).toContain("line ends were changed");
  expect(attempt("version: 1\nsteps: []\n")).toContain("neither JSON, which starts with {, nor a hex dump");
  expect(attempt(padded(Buffer.from("\x7fELF"), 999).fill(1, 500))).toContain("not a report, it seems");
  expect(attempt("")).toBe("file: it is empty");
  expect(attempt(capture([typical]), { from: "raw" })).toContain("its form is capture");
});
