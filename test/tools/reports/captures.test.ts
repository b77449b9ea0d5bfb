import { expect, test } from "vitest";
import { CaptureView } from "../../../tools/reports";
import { attempt, capture, deadlineFirst, hex, padded, raw, read, signaled, typical } from "./samples";

const first = capture([typical, deadlineFirst]);
const second = capture([deadlineFirst]);
const join = (...parts) => Buffer.concat(parts);

function salvage(bytes) {
  const notices = [];
  return { reports: read(bytes, { salvage: true, onNotice: (notice) => notices.push(notice) }), notices };
}

test("captures joined with cat are read whole, with empty ones and unused room between them", () => {
  const expected = [typical, deadlineFirst, deadlineFirst].map(hex);
  for (const bytes of [join(first, second), join(capture([]), padded(first, 37), capture([]), padded(second, 64))]) {
    expect(salvage(bytes)).toEqual({ reports: expected, notices: [] });
    let entries = 0;
    for (const view = new CaptureView(bytes); view.next();) entries++;
    expect(entries).toBe(7);
  }
});

test("a joint is found on either side of the reader's window", () => {
  for (let size = 2 ** 18 - 20; size < 2 ** 18 + 4; size++) {
    const long = capture([raw(0n, 9n, []), raw(0n, 9n, Array(3700).fill(signaled(1, 1n)))]).subarray(0, size);
    expect(salvage(join(long, second)).reports, `${size} bytes`).toEqual([raw(0n, 9n, []), deadlineFirst].map(hex));
  }
});

test("a cut is refused with the flag's name, and salvaged with a notice", () => {
  const cut = first.subarray(0, 300);
  const cause = "file: cut off at offset 300: report 2 starts at offset 264 and has 36 of its 176 bytes";
  expect(attempt(cut)).toBe(`${cause}. To read the 1 whole report in this file, add --salvage`);
  expect(salvage(cut)).toEqual({
    reports: [hex(typical)],
    notices: [`${cause}. Read 1 whole report, and left 36 bytes`],
  });
  expect(salvage(join(cut, cut)).notices).toEqual([expect.stringMatching(/1 more place.*2 whole reports.*72 bytes/)]);
});

test("with no whole report there is nothing to salvage", () => {
  for (const options of [{}, { salvage: true }]) {
    expect(attempt(first.subarray(0, 100), options)).toMatch(/cut off at offset 100: .* bytes$/);
  }
});

test("a capture that is cut anywhere never takes the next one's bytes for its own", () => {
  for (let size = "ZXWAKE".length; size < first.length; size++) {
    const bytes = join(first.subarray(0, size), second);
    const expected = [...(size >= 264 ? [typical] : []), deadlineFirst].map(hex);
    expect(salvage(bytes).reports, `${size} bytes`).toEqual(expected);
    if (size !== 16 && size !== 264) expect(attempt(bytes)).toContain(`cut off at offset ${size}`);
  }
});

test("a source that is named like the magic is no joint", () => {
  const report = raw(0n, 9n, [signaled(1, 1n, { name: "ZXWAKE\r\n" })]);
  expect(read(capture([report]))).toEqual([hex(report)]);
});

test("damage is not salvaged, since the reports before it may be wrong too", () => {
  const newer = Buffer.from(second);
  newer[8] = 2;
  expect(attempt(join(first, newer), { salvage: true })).toContain("the capture at offset 440 is version 2");
  expect(attempt(join(padded(first, 64), typical), { salvage: true })).toContain(
    "report 3 is damaged: it is all zeros",
  );
});

test("every byte of a name is kept, wherever it stands", () => {
  for (let at = 0; at < 32; at++) {
    for (const byte of [0x41, 0xff]) {
      const report = raw(0n, 9n, [signaled(1, 1n, { name: "x".repeat(Math.max(0, at - 1)) })]);
      report[32 + at] = byte;
      expect(read(capture([report]))).toEqual([hex(report)]);
    }
  }
});
