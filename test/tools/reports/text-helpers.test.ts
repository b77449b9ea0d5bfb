import { expect, test } from "vitest";
import { printable } from "../../../tools/text/printable";
import { decodeText } from "../../../tools/text/encoding";
import { formatDuration, formatInstant } from "../../../tools/text/time";
import { MS, NEVER, S, US } from "./samples";

test.each(["version: 1\r\n# µs 日本語\n", "a"])("%j decodes from UTF-8 and UTF-16, with or without a mark", (text) => {
  for (const marked of [text, `\ufeff${text}`]) {
    expect(decodeText(Buffer.from(marked))).toBe(text);
    expect(decodeText(Buffer.from(marked, "utf16le"))).toBe(text);
    expect(decodeText(Buffer.from(marked, "utf16le").swap16())).toBe(text);
  }
});

test("UTF-32 and binary files are not taken for text", () => {
  expect(() => decodeText(Buffer.from("fffe000061000000", "hex"))).toThrow(/not UTF-8 or UTF-16/);
});

test("printable disarms escapes, line ends and direction marks, and keeps the rest", () => {
  expect(printable("é日\x1b[2J\r\n\x9b\u202e")).toBe("é日\\x1b[2J\\x0d\\x0a\\x9b\\u{202e}");
});

test.each([
  [0n, "0 ns"],
  [US, "1 µs"],
  [1500n, "1.500 µs"],
  [5n * MS, "5 ms"],
  [S - 1n, "1.000 s"],
  [2n * S, "2.000 s"],
  [90n * S + 500n * MS, "1 min 30.500 s"],
  [3600n * S - US, "1 h"],
  [90_000n * S, "1 d 1 h"],
  [-3n * MS, "-3 ms"],
])("%d ns reads as %s", (duration, text) => expect(formatDuration(duration)).toBe(text));

test("an instant is exact", () => {
  expect([1n, -S, NEVER - 1n, NEVER].map(formatInstant)).toEqual([
    "0.000000001",
    "-1.000000000",
    "9223372036.854775806",
    "never",
  ]);
});
