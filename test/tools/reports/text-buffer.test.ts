import fc from "fast-check";
import { expect, test } from "vitest";
import { phrase, TextBuffer, widthOfBigint, widthOfInstant } from "../../../tools/reports/write/text-buffer";
import { formatInstant } from "../../../tools/text/time";

const textOf = (buffer: TextBuffer) => String(Buffer.from(buffer.take()));

test("64-bit values come out as the language prints them, on both sides of every power of 2 and 10", () => {
  const powers = [2n, 10n].flatMap((base) => Array.from({ length: 65 }, (_, power) => base ** BigInt(power)));
  const edges = [...powers, 9_007_199n * 10n ** 9n].flatMap((edge) => [edge - 1n, edge, edge + 1n, -edge]);
  const random = fc.sample(fc.bigInt(0n, 2n ** 54n), { seed: 272, numRuns: 500 });
  const values = [...edges, ...random].filter((value) => value >= -(2n ** 63n) && value < 2n ** 64n);
  const buffer = new TextBuffer();
  const written = values.map((value) => [
    textOf(buffer.bigint(value).char(" ").instant(value)),
    widthOfBigint(value) + 1 + widthOfInstant(value),
  ]);
  const expected = values.map((value) => `${value} ${formatInstant(value)}`);
  expect(written).toEqual(expected.map((text) => [text, text.length]));
});

test("text of any script and length comes out as UTF-8", () => {
  const pieces = ["", "a", "Ā", "aé日😀", "é".repeat(200_000), "x".repeat(900_000)];
  const buffer = new TextBuffer();
  for (const [at, piece] of pieces.entries())
    buffer
      .text(piece)
      .spaces(at)
      .phrase(phrase("<-->=".slice(at)));
  const expected = pieces.map((piece, at) => piece + " ".repeat(at) + "<-->=".slice(at)).join("");
  expect(textOf(buffer) === expected).toBe(true);
});
