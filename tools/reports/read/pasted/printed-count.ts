// `actual_entries`, where the text prints it. It tells real entries from those left in the buffer.
import { LineError, type Lines } from "./lines";

export interface PrintedNumber {
  readonly line: number;
  readonly value: number;
  /** Whether its name says that it counts the entries. */
  readonly isCount: boolean;
}

const COUNT_NAME = /^(?:\w*actual\w*|\w*entry_count|count)$/i;
const DIGITS = String.raw`(0x[\da-f]{1,8}|[\da-f]{1,10})(?=[\s,;})]|$)`;
/** gdb's answer, with the end of its command if that is shown. */
const ANSWER = new RegExp(String.raw`(?:\b(\w{1,64})\n)?^\$\d+ = ${DIGITS}$`, "gim");
const FIELD = new RegExp(String.raw`\b([a-z_]\w{0,63}) ?[=:] ?${DIGITS}`, "gi");
/** Longer text between two structs is other output, and not more fields of a struct that holds them. */
const MAX_FIELDS_LENGTH = 200;

/** The numbers in the text between two structs that count the entries, or may. */
export function* printedNumbers(
  text: string,
  lineAt: (at: number) => number,
  isBareHex = false,
): Generator<PrintedNumber> {
  for (const pattern of [ANSWER, FIELD]) {
    for (const { 1: name = "", 2: digits, index } of text.matchAll(pattern)) {
      if (pattern === FIELD && text.length > MAX_FIELDS_LENGTH && !name.includes("actual")) continue;
      const value = Number(isBareHex ? `0x${digits}` : digits?.replace(/^0(?=\d)/, "0o"));
      if (!Number.isNaN(value)) yield { line: lineAt(index), value, isCount: COUNT_NAME.test(name) };
    }
  }
}

/** The count of each of that many reports, or none at all. */
export function countsOf(numbers: PrintedNumber[], reports: number): number[] {
  const counts = numbers.filter(({ isCount }) => isCount);
  const [first] = counts;
  if (!first || counts.length === reports) return counts.map(({ value }) => value);
  if (reports === 1 && counts.every(({ value }) => value === first.value)) return [first.value];
  throw new LineError(first.line, "the counts of entries in this text do not pair up with its reports");
}

/** The count that gdb printed beside a dump. */
export function countBeside(lines: Lines): number | undefined {
  const numbers: PrintedNumber[] = [];
  let above = "";
  for (const { number, text } of lines) {
    if (/^\$\d+ = \w+$/.test(text) && /\bactual\w*$/.test(above.slice(-64))) {
      numbers.push(...printedNumbers(`${above.slice(-64)}\n${text}`, () => number));
    }
    above = text;
  }
  return countsOf(numbers, 1)[0];
}
