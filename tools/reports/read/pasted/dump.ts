// Puts the bytes of a dump with addresses back together, and refuses one with anything missing.
import { plural, quote } from "../../../text/printable";
import { isZero } from "../input";
import { bytesOf, isSwapped, textOf } from "./dump-order";
import { isHeaderSized, joinPieces, type Piece } from "./dump-pieces";
import { type Dump, isRow, rowsAndLines, rowsOf } from "./dump-rows";
import { HEXDUMP, type Row, sizeOf, XXD } from "./dump-styles";
import { ByteSink, type Dumped, ONE_DUMP } from "./dumped";
import { type Line, LineError, PAGER } from "./lines";

/** Where a dump of a file may start, and whether the user has said what it holds. */
export interface Expectation {
  readonly offsets: readonly number[];
  readonly isVouchedFor: boolean;
}

/** The lines of note between two rows. */
interface Between {
  /** Stands for repeats of the row above. */
  squeeze?: Line;
  /** Shows that the output was held up. */
  stop?: Line;
  command?: Line;
}

const MARKS: Record<keyof Between, RegExp> = {
  // Zircon's kernel prints five dots for rows of zeros.
  squeeze: /^(?:\*|\.{5})$/,
  stop: new RegExp(`${PAGER.source}|^(?:\\^C|Quit$|\\[?(?:\\.{3}|…)\\]?$)`),
  command: /^(?:\(\w+\)|\[zxdb\]|\+?x ?\/)/,
};

const ADDRESS_PREFIXES = { "0x": /^[\da-f]+$/i, "0o": /^[0-7]+$/, "": /^\d+$/ };
type AddressPrefix = keyof typeof ADDRESS_PREFIXES;

/** A report never ends in this many zeros, so they are unused room. */
const UNUSED_ROOM = 8;
/** Both structs are whole words, so a row that is short by less has lost something. */
const WORD_SIZE = 8;
const EXAMINE = /\bx ?\/(\d+)/;

/** od's addresses may be octal, hexadecimal or decimal. The base that makes the most rows follow on is the one. */
function addressPrefix(dump: Dump, first: Row): AddressPrefix {
  let prefixes: AddressPrefix[] = dump.style === XXD ? ["0x", ""] : ["0x"];
  if (dump.style === HEXDUMP && first.address?.length === 7) {
    prefixes = first.groups[0]?.length === 2 ? ["0o", "0x", ""] : ["0x", "0o", ""];
  }
  if (prefixes.length === 1) return "0x";
  const bases = new Set(prefixes.map((prefix) => ({ prefix, next: -1, fits: 0 })));
  for (const row of rowsOf(dump)) {
    for (const base of bases) {
      if (!ADDRESS_PREFIXES[base.prefix].test(row.address as string)) bases.delete(base);
      const address = Number(base.prefix + (row.address as string));
      if (address === base.next) base.fits++;
      base.next = address + sizeOf(row);
    }
  }
  return [...bases].reduce((best, base) => (base.fits > best.fits ? base : best)).prefix;
}

/** Takes the rows in order. Each is added when the address of the next has shown how much it stands for. */
class Assembler {
  readonly #sink = new ByteSink();
  readonly #pieces: Piece[] = [];
  readonly #swapped: boolean;
  readonly #prefix: AddressPrefix;
  #between: Between = {};
  #last: Row | undefined;
  /** How many values gdb's last command asked for, and how many have come. */
  #request: { line: number; firstRow: number; asked: number; given: number } | undefined;

  constructor(
    private readonly dump: Dump,
    private readonly first: Row,
    private readonly expectation: Expectation,
  ) {
    this.#swapped = isSwapped(dump);
    this.#prefix = addressPrefix(dump, first);
  }

  note(line: Line): void {
    for (const key of Object.keys(MARKS) as (keyof Between)[]) {
      // What is stopped after another command is that command's output.
      if (MARKS[key].test(line.text) && (key === "command" || !this.#between.command)) this.#between[key] = line;
    }
  }

  add(row: Row): void {
    if (this.#last) this.#addUpTo(this.#last, row);
    else this.#pieces.push({ start: 0, address: this.#addressOf(row) });
    const { command } = this.#between;
    if (command) {
      const asked = Number(EXAMINE.exec(command.text)?.[1] ?? 0);
      this.#request = { line: command.number, firstRow: row.line, asked, given: 0 };
    }
    if (this.#request) this.#request.given += row.groups.length;
    this.#last = row;
    this.#between = {};
  }

  finish(): Dumped {
    const { first, dump } = this;
    const last = this.#last as Row;
    this.#sink.add(last.line, this.#bytesOf(last));
    const joined = joinPieces(this.#sink.bytes, this.#pieces);
    this.#checkEnds(last);
    this.#checkNotStopped();
    const { command } = this.#between;
    if (command && EXAMINE.test(command.text) && isHeaderSized(joined.bytes) && !this.expectation.isVouchedFor) {
      throw new LineError(command.number, "cut off: nothing of what this command dumps is here");
    }
    return { ...joined, firstLine: first.line, lastLine: last.line, addresses: dump.style.addresses };
  }

  #addressOf({ address }: Row): bigint {
    return BigInt(this.#prefix + (address as string));
  }

  #bytesOf(row: Row): Uint8Array {
    const bytes = bytesOf(row, this.#swapped);
    if (row.text.length <= bytes.length + 1 || /^\.+$/.test(row.text.slice(bytes.length))) return bytes;
    throw new LineError(row.line, `unreadable: ${quote(row.text)} is too long for the text of ${bytes.length} bytes`);
  }

  #addUpTo(row: Row, next: Row): void {
    const { squeeze } = this.#between;
    const bytes = this.#bytesOf(row);
    const step = Number(this.#addressOf(next) - this.#addressOf(row));
    const gap = step - bytes.length;
    // The last word of a file is filled up with zeros.
    const isFilled = next.groups.length === 0 && step > 0 && gap < 0 && -2 * gap < (row.groups[0] as string).length;
    if (squeeze && gap >= 0 && bytes.length > 0) {
      // Only hexdump and od squeeze other rows than zeros.
      if (gap === 0 || step % bytes.length !== 0 || (this.dump.style !== HEXDUMP && !isZero(bytes))) {
        const cause = `a line is missing beside this ${squeeze.text}: the line above cannot fill the gap`;
        throw new LineError(squeeze.number, cause);
      }
      this.#sink.add(row.line, bytes, step / bytes.length);
    } else if (gap === 0 || (isFilled && isZero(bytes.subarray(step)))) {
      this.#sink.add(row.line, bytes.subarray(0, step));
    } else {
      this.#sink.add(row.line, bytes);
      this.#jump(row, next, gap);
    }
  }

  #jump(row: Row, next: Row, gap: number): void {
    const { style } = this.dump;
    const { command } = this.#between;
    const size = sizeOf(row);
    const address = `address ${next.address as string}`;
    const isMemory = style.addresses === "memory";
    let cause = `a line is missing or cut short: ${plural(gap, "byte")} before ${address}`;
    if (gap < 0 || size === 0) cause = `${address} does not follow line ${row.line}. ${ONE_DUMP}`;
    else if (isMemory && gap > 64) cause += `. ${ONE_DUMP}`;
    const error = new LineError(next.line, cause);
    if (!isMemory || this.#pieces.length > 1) throw this.#pieces[1]?.jump?.error ?? error;
    if (command) this.#checkNotStopped();
    const isAnnounced =
      command !== undefined || (size % WORD_SIZE === 0 && size < Math.max(sizeOf(this.first), sizeOf(next)));
    this.#pieces.push({ start: this.#sink.size, address: this.#addressOf(next), jump: { gap, isAnnounced, error } });
  }

  #checkNotStopped(): void {
    if (this.expectation.isVouchedFor || isZero(this.#sink.bytes.subarray(-UNUSED_ROOM))) return;
    const remedy = "Dump it again or, if every entry is there, say how many with --count N";
    const { stop } = this.#between;
    if (stop)
      throw new LineError(stop.number, `cut off: ${quote(stop.text)} shows that the dump was stopped. ${remedy}`);
    if (!this.#request || this.#request.given >= this.#request.asked) return;
    const { line, firstRow, asked, given } = this.#request;
    const cause = `cut off: this command asks for ${asked} values, but from line ${firstRow} on there are ${given}`;
    throw new LineError(line, `${cause}. ${remedy}`);
  }

  #checkEnds(last: Row): void {
    const { first, expectation } = this;
    const { style } = this.dump;
    const { squeeze } = this.#between;
    if (squeeze) {
      const cause = `cut off: no address follows the ${squeeze.text}, so the lines that it stands for are unknown`;
      throw new LineError(squeeze.number, cause);
    }
    if (style === XXD && first.text !== "" && last.text.length < textOf(this.#bytesOf(last)).length) {
      throw new LineError(last.line, "cut off: the line ends before its text column does");
    }
    if (expectation.isVouchedFor || style.addresses !== "offsets") return;
    if (!expectation.offsets.includes(Number(this.#addressOf(first)))) {
      const cause = `the dump starts at address ${first.address as string}, so the lines before it are missing`;
      throw new LineError(first.line, `${cause}. If it is meant to start there, say what it holds with --from`);
    }
    if (style === HEXDUMP && last.groups.length > 0) {
      const cause = "cut off: the closing line, which has only an address, is missing after this one";
      throw new LineError(last.line, `${cause}. If no data is missing, say what the dump holds with --from`);
    }
  }
}

/** Nothing if the text has no row. */
export function readAddressedDump(dump: Dump, expectation: Expectation): Dumped | undefined {
  const [first] = rowsOf(dump);
  if (!first) return undefined;
  const assembler = new Assembler(dump, first, expectation);
  for (const item of rowsAndLines(dump)) {
    if (isRow(item)) assembler.add(item);
    else assembler.note(item);
  }
  return assembler.finish();
}
