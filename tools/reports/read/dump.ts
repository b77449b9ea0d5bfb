// Puts the bytes of a dump back together, and refuses one with anything missing.
import { plural, quote } from "../../text/printable";
import { bytesOf, isSwapped, textOf } from "./dump-order";
import { type Dump, DumpError, findRows, ONE_DUMP } from "./dump-rows";
import { C_ARRAY, HEXDUMP, type Row, sizeOf, type Style, XXD } from "./dump-styles";
import { type Input, inputOf, isZero, MAX_WHOLE_SIZE, MIB, refusal } from "./input";

/** `bytes`, `times` over. */
interface Run {
  readonly bytes: Uint8Array;
  readonly times: number;
}

/** The bytes of a dump, named after the lines that they came from. */
export interface DumpedInput extends Input {
  readonly addresses: Style["addresses"];
}

/** Where a dump of a file may start, and whether the user has said what it holds. */
interface Expectation {
  readonly offsets: readonly number[];
  readonly isVouchedFor: boolean;
}

const ADDRESS_PREFIXES = { "0x": /^[\da-f]+$/i, "0o": /^[0-7]+$/, "": /^\d+$/ };

/** od's addresses may be octal, hexadecimal or decimal. The base that makes the most rows follow on is the one. */
function addressesOf({ style, rows }: Dump): bigint[] {
  const isLikeOd = style === HEXDUMP && rows[0]?.address?.length === 7;
  let prefixes: (keyof typeof ADDRESS_PREFIXES)[] = style === XXD ? ["0x", ""] : ["0x"];
  if (isLikeOd) prefixes = rows[0]?.groups[0]?.length === 2 ? ["0o", "0x", ""] : ["0x", "0o", ""];
  let best = { addresses: [] as bigint[], fits: -1 };
  for (const prefix of prefixes) {
    if (!rows.every(({ address }) => ADDRESS_PREFIXES[prefix].test(address as string))) continue;
    const addresses = rows.map(({ address }) => BigInt(prefix + (address as string)));
    const fits = rows.filter((row, at) => (addresses[at] as bigint) + BigInt(sizeOf(row)) === addresses[at + 1]).length;
    if (fits > best.fits) best = { addresses, fits };
  }
  return best.addresses;
}

/** The number of the first line after `row`, and before `next`, that passes the test. */
function lineBetween({ lines }: Dump, row: Row, next: Row | undefined, test: RegExp): number | undefined {
  const index = lines.slice(row.line, next && next.line - 1).findIndex((line) => test.test(line));
  return index < 0 ? undefined : row.line + 1 + index;
}

function checkEnds(dump: Dump, start: bigint, swapped: boolean, { offsets, isVouchedFor }: Expectation): void {
  const { style, rows } = dump;
  const [first, last] = [rows[0] as Row, rows.at(-1) as Row];
  const star = lineBetween(dump, last, undefined, /^\*$/);
  if (star) throw new DumpError(star, "cut off: no address follows the *, so the lines that it stands for are unknown");
  if (style === XXD && first.text !== "" && last.text.length < textOf(bytesOf(last, swapped)).length) {
    throw new DumpError(last.line, "cut off: the line ends before its text column does");
  }
  if (isVouchedFor || style.addresses !== "offsets") return;
  if (!offsets.includes(Number(start))) {
    const cause = `the dump starts at address ${first.address as string}, so the lines before it are missing`;
    throw new DumpError(first.line, `${cause}. If it is meant to start there, say what it holds with --from`);
  }
  if (style === HEXDUMP && last.groups.length > 0) {
    const cause = "cut off: the closing line, which has only an address, is missing after this one";
    throw new DumpError(last.line, `${cause}. If no data is missing, say what the dump holds with --from`);
  }
}

function addressedRuns(dump: Dump, swapped: boolean, expectation: Expectation): Run[] {
  const addresses = addressesOf(dump);
  const runs = dump.rows.map((row, at): Run => {
    const bytes = bytesOf(row, swapped);
    if (row.text.length > bytes.length + 1) {
      throw new DumpError(row.line, `unreadable: ${quote(row.text)} is too long for the text of ${bytes.length} bytes`);
    }
    const next = dump.rows[at + 1];
    if (!next) return { bytes, times: 1 };
    const step = Number((addresses[at + 1] as bigint) - (addresses[at] as bigint));
    const star = lineBetween(dump, row, next, /^\*$/);
    if (step === bytes.length && !star) return { bytes, times: 1 };
    // The last word of a file is filled up with zeros.
    const fill = bytes.length - step;
    if (next.groups.length === 0 && step > 0 && fill > 0 && 2 * fill < (row.groups[0] as string).length) {
      if (isZero(bytes.subarray(step))) return { bytes: bytes.subarray(0, step), times: 1 };
    }
    if (fill > 0 || bytes.length === 0) {
      throw new DumpError(next.line, `address ${next.address as string} does not follow line ${row.line}. ${ONE_DUMP}`);
    }
    // xxd squeezes only zeros.
    const isSqueezed = star && step > bytes.length && step % bytes.length === 0;
    if (isSqueezed && (dump.style !== XXD || isZero(bytes))) return { bytes, times: step / bytes.length };
    if (star) throw new DumpError(star, "a line is missing beside this *: the line above cannot fill the gap");
    const cause = `a line is missing or cut short: ${plural(-fill, "byte")} before address ${next.address as string}`;
    throw new DumpError(next.line, dump.style.addresses === "memory" && -fill > 64 ? `${cause}. ${ONE_DUMP}` : cause);
  });
  checkEnds(dump, addresses[0] as bigint, swapped, expectation);
  return runs;
}

/** Without addresses, only the even width of the lines and an array's declared length can show a gap. */
function bareRuns(dump: Dump): Run[] {
  const { style, rows, lines } = dump;
  const width = sizeOf(rows[0] as Row);
  const runs = rows.map((row, at): Run => {
    const next = rows[at + 1];
    const stray = lineBetween(dump, row, next, next ? /./ : /^\*$/);
    if (stray) {
      const cause = `${quote(lines[stray - 1] as string)} is unreadable, and no address shows what it stands for`;
      throw new DumpError(stray, cause);
    }
    const bytes = bytesOf(row, false);
    if (bytes.length === width || (!next && bytes.length < width)) return { bytes, times: 1 };
    const [short, size] = bytes.length < width ? [row, width] : [rows[0] as Row, bytes.length];
    throw new DumpError(short.line, `bytes are missing: this line has ${sizeOf(short)}, and others have ${size}`);
  });
  if (style !== C_ARRAY) return runs;
  const last = rows.at(-1) as Row;
  const size = width * (rows.length - 1) + sizeOf(last);
  const lengthLine = lineBetween(dump, last, undefined, /_len\s*=\s*\d+;/i);
  const declared = lengthLine ? Number(/=\s*(\d+);/.exec(lines[lengthLine - 1] as string)?.[1]) : size;
  if (declared !== size) {
    throw new DumpError(
      lengthLine as number,
      `a line is missing or extra: the array has ${size} bytes, not ${declared}`,
    );
  }
  const isOpened = lines.slice(0, rows[0]?.line).some((line) => /=\s*\{/.test(line));
  if (isOpened && !lines.slice(last.line - 1).some((line) => line.includes("}"))) {
    throw new DumpError(last.line, "cut off: the array is not closed after this line");
  }
  return runs;
}

function join(runs: Run[], rows: Row[]): Uint8Array {
  let size = 0;
  for (const [at, { bytes, times }] of runs.entries()) {
    size += bytes.length * times;
    if (size <= MAX_WHOLE_SIZE) continue;
    throw new DumpError((rows[at] as Row).line, `the dump grows past the limit of ${MAX_WHOLE_SIZE / MIB} MiB here`);
  }
  const all = new Uint8Array(size);
  let at = 0;
  for (const { bytes, times } of runs) for (let n = 0; n < times; n++, at += bytes.length) all.set(bytes, at);
  return all;
}

/** Reads the text as a dump, in whichever tool's style it is. */
export function readDump(name: string, text: string, expectation: Expectation): DumpedInput {
  try {
    const dump = findRows(text);
    if (!dump)
      throw refusal({ name }, "this text is neither JSON, which starts with {, nor a hex dump that can be read");
    const { style, rows } = dump;
    const swapped = isSwapped(dump);
    const runs = style.addresses === "none" ? bareRuns(dump) : addressedRuns(dump, swapped, expectation);
    const place = `${name}: the dump from line ${(rows[0] as Row).line} to line ${(rows.at(-1) as Row).line}`;
    return { ...inputOf(place, join(runs, rows)), addresses: style.addresses };
  } catch (error) {
    throw error instanceof DumpError ? refusal({ name }, error.message) : error;
  }
}
