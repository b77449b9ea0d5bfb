import { viewOf } from "../../../abi/bytes";
import { ENTRY_SIZE } from "../../../abi/report-codec";
import * as layout from "../layout";
import { cutOff, type Input, isZero, MAX_ENTRIES, refusal, startsWith, tooManyEntries } from "./input";

const WINDOW_SIZE = 1 << 18;
const MAGIC_LETTERS = layout.CAPTURE_MAGIC.subarray(0, -"\r\n".length);

/** Whether these first bytes are meant as a capture, even a damaged one. */
export const looksLikeCapture = (head: Uint8Array): boolean =>
  startsWith(head, MAGIC_LETTERS) || (head.length > 0 && startsWith(MAGIC_LETTERS, head));

function checkPreamble(input: Input): void {
  const preamble = input.read(0, layout.CAPTURE_PREAMBLE_SIZE);
  if (!looksLikeCapture(preamble)) throw refusal(input, "not a capture: it does not start with ZXWAKE");
  if (preamble.length < layout.CAPTURE_PREAMBLE_SIZE) {
    throw refusal(input, cutOff(input.size, "the capture's preamble", 0, layout.CAPTURE_PREAMBLE_SIZE));
  }
  if (!startsWith(preamble, layout.CAPTURE_MAGIC)) {
    throw refusal(input, `offset ${MAGIC_LETTERS.length}: the capture's line ends were changed; copy it as binary`);
  }
  const version = viewOf(preamble).getUint32(layout.CAPTURE_VERSION_AT, true);
  if (version !== layout.CAPTURE_VERSION) {
    throw refusal(input, `this capture is version ${version}, and this release reads ${layout.CAPTURE_VERSION}`);
  }
  const entrySize = viewOf(preamble).getUint32(layout.CAPTURE_ENTRY_SIZE_AT, true);
  if (entrySize !== ENTRY_SIZE) throw refusal(input, `this capture's entry size is ${entrySize}, not ${ENTRY_SIZE}`);
}

/** Where the zeros at the end of the input begin. */
function endOfContent(input: Input): number {
  for (let end = input.size, step = 2 * ENTRY_SIZE; end > 0; end -= step, step = WINDOW_SIZE) {
    const start = Math.max(0, end - step);
    const bytes = input.read(start, end - start);
    if (!isZero(bytes)) return start + bytes.findLastIndex((byte) => byte !== 0) + 1;
  }
  return 0;
}

/** Walks the records of a capture. Each count is held against the size of the file before anything rests on it. */
export class CaptureCursor {
  /** Where the current record starts, and how many entries it has. */
  offset = 0;
  count = 0;
  readonly #input: Input;
  readonly #contentEnd: number;
  #next = layout.CAPTURE_PREAMBLE_SIZE;
  #number = 0;
  #window: Uint8Array = new Uint8Array(0);
  #view = viewOf(this.#window);
  #windowStart = 0;

  constructor(input: Input) {
    checkPreamble(input);
    this.#input = input;
    this.#contentEnd = endOfContent(input);
  }

  /** Moves to the next record, if there is one. */
  advance(): boolean {
    const offset = this.#next;
    const left = this.#input.size - offset;
    // No header is all zeros, so that is unused room. Fewer zeros could be the start of a header.
    if (left === 0 || (offset >= this.#contentEnd && left >= layout.COUNTED_HEADER_SIZE)) return false;
    this.offset = offset;
    this.#number++;
    if (left < layout.COUNTED_HEADER_SIZE) throw this.#cut("the header of ", layout.COUNTED_HEADER_SIZE);
    const at = this.#load(layout.COUNTED_HEADER_SIZE);
    this.count = this.#view.getUint32(at + layout.COUNT_AT, true);
    if (this.#view.getUint32(at + layout.PADDING_AT, true) !== 0) {
      throw this.#damaged(layout.PADDING_AT, "the word after its count is not zero");
    }
    const size = layout.COUNTED_HEADER_SIZE + ENTRY_SIZE * this.count;
    if (left < size) throw this.#cut("", size);
    if (this.count > MAX_ENTRIES) throw this.#damaged(layout.COUNT_AT, tooManyEntries(this.count));
    this.#next = offset + size;
    return true;
  }

  /** The current record as a raw report. */
  report(): Uint8Array {
    const size = this.#next - this.offset;
    const at = this.#load(size);
    return layout.withoutCount(this.#window.subarray(at, at + size));
  }

  #load(length: number): number {
    if (this.offset + length > this.#windowStart + this.#window.length) {
      this.#window = this.#input.read(this.offset, Math.max(length, WINDOW_SIZE));
      this.#view = viewOf(this.#window);
      this.#windowStart = this.offset;
    }
    return this.offset - this.#windowStart;
  }

  #cut(part: string, size: number): Error {
    return refusal(this.#input, cutOff(this.#input.size, `${part}report ${this.#number}`, this.offset, size));
  }

  #damaged(at: number, cause: string): Error {
    return refusal(this.#input, `offset ${this.offset + at}: report ${this.#number} is damaged: ${cause}`);
  }
}

/** Checks the whole capture now, and reads its reports each time that the result is walked. */
export function readCapture(input: Input): Iterable<Uint8Array> {
  for (const cursor = new CaptureCursor(input); cursor.advance(););
  return {
    *[Symbol.iterator]() {
      for (const cursor = new CaptureCursor(input); cursor.advance();) yield cursor.report();
    },
  };
}
