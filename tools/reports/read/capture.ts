// Walks the records of a capture, or of several that were joined into one file.
import { viewOf } from "../../../abi/bytes";
import { ENTRY_SIZE } from "../../../abi/report-codec";
import { zx_wake_source_report_header_t as headerType } from "../../../abi/structs";
import * as layout from "../layout";
import { cutOff, type Input, isZero, MAX_ENTRIES, refusal, startsWith, tooManyEntries } from "./input";

export const WINDOW_SIZE = 1 << 18;
const { CAPTURE_MAGIC, CAPTURE_PREAMBLE_SIZE, COUNT_AT, COUNTED_HEADER_SIZE, PADDING_AT } = layout;
const MAGIC_LETTERS = CAPTURE_MAGIC.subarray(0, -"\r\n".length);
const MAGIC_WORD = viewOf(CAPTURE_MAGIC).getUint32(0, true);
const SOURCES_AT = headerType.offsets.total_wake_sources;

/** Whether these first bytes are meant as a capture, even a damaged one. */
export const looksLikeCapture = (head: Uint8Array): boolean =>
  startsWith(head, MAGIC_LETTERS) || (head.length > 0 && startsWith(MAGIC_LETTERS, head));

/** What is wrong with a whole preamble that starts at `offset`. */
function preambleFault(preamble: Uint8Array, offset: number): string | undefined {
  if (!startsWith(preamble, CAPTURE_MAGIC)) {
    return `offset ${offset + MAGIC_LETTERS.length}: the capture's line ends were changed; copy it as binary`;
  }
  const which = offset === 0 ? "this capture" : `the capture at offset ${offset}`;
  const version = viewOf(preamble).getUint32(layout.CAPTURE_VERSION_AT, true);
  if (version !== layout.CAPTURE_VERSION) {
    return `${which} is version ${version}, and this release reads ${layout.CAPTURE_VERSION}`;
  }
  const entrySize = viewOf(preamble).getUint32(layout.CAPTURE_ENTRY_SIZE_AT, true);
  return entrySize === ENTRY_SIZE ? undefined : `in ${which} the entry size is ${entrySize}, not ${ENTRY_SIZE}`;
}

/** Each count is held against the size of the file before anything rests on it. */
export class CaptureCursor {
  /** Where the current record starts, how many entries it has, and its number from 1. */
  offset = 0;
  count = 0;
  number = 0;
  /** The bytes that `load` has read. */
  view = viewOf(new Uint8Array(0));
  readonly #input: Input;
  readonly #onCut: (cause: string) => void;
  #next = 0;
  #end: number;
  #window: Uint8Array = new Uint8Array(0);
  #windowStart = 0;

  /** With `onCut`, each walk starts with `enter`, and ends at a record that is cut off, with `offset` pointing at it. */
  constructor(input: Input, onCut?: (cause: string) => void) {
    this.#input = input;
    this.#end = input.size;
    this.#onCut =
      onCut ??
      ((cause): never => {
        throw refusal(input, cause);
      });
    if (!looksLikeCapture(input.read(0, CAPTURE_PREAMBLE_SIZE))) {
      throw refusal(input, "not a capture: it does not start with ZXWAKE");
    }
    if (!onCut) this.#skipPreamble();
  }

  /** Confines the walk to these bytes, which start with a preamble. */
  enter(start: number, end: number): void {
    this.offset = this.#next = start;
    this.#end = end;
    this.#skipPreamble();
  }

  /** Moves to the next record, if there is one. */
  advance(): boolean {
    while (this.#next < this.#end) {
      const offset = (this.offset = this.#next);
      const left = this.#end - offset;
      const at = this.#load(Math.min(left, COUNTED_HEADER_SIZE));
      const isOdd =
        left < COUNTED_HEADER_SIZE ||
        this.view.getUint32(at, true) === MAGIC_WORD ||
        this.view.getUint32(at + SOURCES_AT, true) === 0;
      if (isOdd && this.#skipOther(this.#window.subarray(at, at + Math.min(left, COUNTED_HEADER_SIZE)))) continue;
      this.count = this.view.getUint32(at + COUNT_AT, true);
      if (this.view.getUint32(at + PADDING_AT, true) !== 0) {
        throw this.#damaged(PADDING_AT, "the word after its count is not zero");
      }
      const size = COUNTED_HEADER_SIZE + ENTRY_SIZE * this.count;
      if (left < size) {
        this.#cut(`report ${this.number + 1}`, size);
        break;
      }
      if (this.count > MAX_ENTRIES) throw this.#damaged(COUNT_AT, tooManyEntries(this.count));
      this.#next = offset + size;
      this.number++;
      return true;
    }
    return false;
  }

  /** Reads the whole of the current record, and gives its place in `view`. */
  load(): number {
    return this.#load(this.#next - this.offset);
  }

  #load(length: number): number {
    const at = this.offset - this.#windowStart;
    if (at >= 0 && at + length <= this.#window.length) return at;
    this.#window = this.#input.read(this.offset, Math.max(length, WINDOW_SIZE));
    this.view = viewOf(this.#window);
    this.#windowStart = this.offset;
    return 0;
  }

  /** Gets past what stands where a whole header should, if anything does. */
  #skipOther(header: Uint8Array): boolean {
    if (startsWith(header, MAGIC_LETTERS)) this.#skipPreamble();
    else if (header.length === COUNTED_HEADER_SIZE && isZero(header)) this.#skipUnusedRoom();
    else if (header.length === COUNTED_HEADER_SIZE) return false;
    else this.#cut(`the header of report ${this.number + 1}`, COUNTED_HEADER_SIZE);
    return true;
  }

  #skipPreamble(): void {
    if (this.#end - this.offset < CAPTURE_PREAMBLE_SIZE) {
      this.#cut("the capture's preamble", CAPTURE_PREAMBLE_SIZE);
      return;
    }
    const at = this.#load(CAPTURE_PREAMBLE_SIZE);
    const fault = preambleFault(this.#window.subarray(at, at + CAPTURE_PREAMBLE_SIZE), this.offset);
    if (fault) throw refusal(this.#input, fault);
    this.#next = this.offset + CAPTURE_PREAMBLE_SIZE;
  }

  /** No header is all zeros, so they must last until the end, or until another capture. */
  #skipUnusedRoom(): void {
    for (; this.#next < this.#end; this.#next += WINDOW_SIZE) {
      const bytes = this.#input.read(this.#next, Math.min(WINDOW_SIZE, this.#end - this.#next));
      const used = bytes.findIndex((byte) => byte !== 0);
      if (used < 0) continue;
      this.#next += used;
      if (startsWith(this.#input.read(this.#next, CAPTURE_PREAMBLE_SIZE), MAGIC_LETTERS)) return;
      throw this.#damaged(0, `it is all zeros, but there is more data at offset ${this.#next}`);
    }
  }

  #cut(part: string, size: number): void {
    const cause = cutOff(this.#end, part, this.offset, size);
    this.#onCut(this.#end < this.#input.size ? `${cause}, and another capture follows` : cause);
    this.#next = this.#end;
  }

  #damaged(at: number, cause: string): Error {
    return refusal(this.#input, `offset ${this.offset + at}: report ${this.number + 1} is damaged: ${cause}`);
  }
}
