// Writes text straight into bytes. For a long file that is several times faster than joining strings and encoding them.
import { viewOf } from "../../../abi/bytes";
import { ZX_TIME_INFINITE } from "../../../abi/constants";
import { formatInstant } from "../../text/time";
import { asSafeNumber } from "../int64";

export const CHUNK_SIZE = 1 << 17;

/** ASCII that is written often, packed four characters to a word. */
export interface Phrase {
  readonly words: readonly number[];
  readonly length: number;
}

export function phrase(text: string): Phrase {
  const words: number[] = [];
  for (let at = text.length - 1; at >= 0; at--) words[at >> 2] = ((words[at >> 2] ?? 0) << 8) | text.charCodeAt(at);
  return { words: Array.from(words), length: text.length };
}

const BILLION = 1e9;
const FOUR_SPACES = 0x2020_2020;
const INFINITE = phrase(String(ZX_TIME_INFINITE));
const encoder = new TextEncoder();

/** The three digits of each number below 1000, packed into a word. */
const GROUPS = new Int32Array(1000).map(
  (_, group) => 0x30_3030 + Math.floor(group / 100) + ((Math.floor(group / 10) % 10) << 8) + ((group % 10) << 16),
);

/** Writes the last `width` digits of a group so that they stop at `end`. It may spill past that. */
function writeGroup(view: DataView, end: number, group: number, width: number): void {
  view.setInt32(end - width, (GROUPS[group] as number) >> (8 * (3 - width)), true);
}

/** Of a whole number below a billion. */
function shortWidth(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  return value < 1e6 ? (value < 1e5 ? 5 : 6) : value < 1e7 ? 7 : value < 1e8 ? 8 : 9;
}

export const widthOfNumber = (value: number): number =>
  value < BILLION ? shortWidth(value) : 9 + shortWidth(Math.floor(value / BILLION));

export function widthOfBigint(value: bigint): number {
  const safe = asSafeNumber(value);
  return safe < 0 ? String(value).length : widthOfNumber(safe);
}

export function widthOfInstant(time: bigint): number {
  const safe = asSafeNumber(time);
  return safe < 0 ? formatInstant(time).length : shortWidth(Math.floor(safe / BILLION)) + ".000000000".length;
}

export class TextBuffer {
  #bytes = new Uint8Array(CHUNK_SIZE + 4096);
  #view = viewOf(this.#bytes);
  #size = 0;

  /** Whether it holds enough to be worth a write. */
  get isFull(): boolean {
    return this.#size >= CHUNK_SIZE;
  }

  /** The bytes since the last call. */
  take(): Uint8Array {
    const bytes = this.#bytes.slice(0, this.#size);
    this.#size = 0;
    return bytes;
  }

  phrase({ words, length }: Phrase): this {
    const start = this.#claim(length);
    const view = this.#view;
    for (let index = 0; index < words.length; index++) view.setInt32(start + 4 * index, words[index] as number, true);
    return this;
  }

  /** One ASCII character. */
  char(character: string): this {
    const at = this.#claim(1);
    this.#bytes[at] = character.charCodeAt(0);
    return this;
  }

  text(text: string): this {
    const start = this.#claim(text.length);
    const bytes = this.#bytes;
    let bits = 0;
    for (let at = 0; at < text.length; at++) bits |= bytes[start + at] = text.charCodeAt(at);
    if (bits < 0x80) return this;
    this.#size = start;
    return this.longText(text);
  }

  /** The same, and faster past a line or so. */
  longText(text: string): this {
    const start = this.#claim(3 * text.length);
    this.#size = start + encoder.encodeInto(text, this.#bytes.subarray(start)).written;
    return this;
  }

  spaces(count: number): this {
    for (let at = this.#claim(count); at < this.#size; at += 4) this.#view.setInt32(at, FOUR_SPACES);
    return this;
  }

  /** A whole number from 0 to 2⁵³ − 1. */
  number(value: number): this {
    if (value < BILLION) return this.#digits(value | 0, shortWidth(value));
    const billions = Math.floor(value / BILLION);
    return this.#digits(billions | 0, shortWidth(billions)).#digits((value - billions * BILLION) | 0, 9);
  }

  /** A 64-bit value. */
  bigint(value: bigint): this {
    const safe = asSafeNumber(value);
    if (safe >= 0) return this.number(safe);
    return value === ZX_TIME_INFINITE ? this.phrase(INFINITE) : this.text(String(value));
  }

  /** As `formatInstant` gives it. */
  instant(time: bigint): this {
    const safe = asSafeNumber(time);
    if (safe < 0) return this.text(formatInstant(time));
    const seconds = Math.floor(safe / BILLION);
    this.#digits(seconds | 0, shortWidth(seconds)).char(".");
    return this.#digits((safe - seconds * BILLION) | 0, 9);
  }

  /** At most nine, with leading zeros up to `width`. */
  #digits(value: number, width: number): this {
    const end = this.#claim(width) + width;
    const view = this.#view;
    const thousands = (value / 1000) | 0;
    if (width > 3) {
      const millions = (value / 1_000_000) | 0;
      if (width > 6) writeGroup(view, end - 6, millions, width - 6);
      writeGroup(view, end - 3, thousands - 1000 * millions, Math.min(width - 3, 3));
    }
    writeGroup(view, end, value - 1000 * thousands, Math.min(width, 3));
    return this;
  }

  /** Where the next `length` bytes go. A word may be written past their end. */
  #claim(length: number): number {
    const start = this.#size;
    this.#size = start + length;
    if (this.#size + 4 > this.#bytes.length) this.#grow();
    return start;
  }

  #grow(): void {
    const larger = new Uint8Array(2 * this.#size);
    larger.set(this.#bytes);
    [this.#bytes, this.#view] = [larger, viewOf(larger)];
  }
}
