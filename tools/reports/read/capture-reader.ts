// Reads a capture, or several joined with `cat`. Any of them may be cut off, which `--salvage` gets past.
import { viewOf } from "../../../abi/bytes";
import { ZX_MAX_NAME_LEN } from "../../../abi/constants";
import { ENTRY_SIZE, readEntry, readHeader } from "../../../abi/report-codec";
import { zx_wake_source_report_entry_t as entryType } from "../../../abi/structs";
import { plural } from "../../text/printable";
import { type ExactEntry, type ExactReport, isExactName, toHex } from "../exact-report";
import * as layout from "../layout";
import { CaptureCursor, looksLikeCapture, WINDOW_SIZE } from "./capture";
import { type Input, refusal, startsWith } from "./input";
import type { ReadContext, Reader } from "./reader";

const { CAPTURE_MAGIC, CAPTURE_PREAMBLE_SIZE, COUNTED_HEADER_SIZE } = layout;
const NAME_AT = entryType.offsets.name;

/** For each byte, its place in the magic, or -1. The magic has no byte twice. */
const PLACE_IN_MAGIC = new Int8Array(256).fill(-1);
CAPTURE_MAGIC.forEach((byte, place) => (PLACE_IN_MAGIC[byte] = place));

function isPreamble(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== CAPTURE_MAGIC[0] || at + CAPTURE_PREAMBLE_SIZE > bytes.length) return false;
  // The entry size tells a preamble from a source that is named like the magic.
  return (
    startsWith(bytes.subarray(at), CAPTURE_MAGIC) &&
    viewOf(bytes).getUint32(at + layout.CAPTURE_ENTRY_SIZE_AT, true) === ENTRY_SIZE
  );
}

/** Looks at one byte in each stretch as long as the magic, since one of those falls inside every magic. */
function preamblesIn(bytes: Uint8Array): number[] {
  const found: number[] = [];
  for (let at = 0, step = CAPTURE_MAGIC.length; at < bytes.length; at += step) {
    const place = PLACE_IN_MAGIC[bytes[at] as number] as number;
    if (place >= 0 && place <= at && isPreamble(bytes, at - place)) found.push(at - place);
  }
  return found;
}

/** Where each of the joined captures ends. The counts cannot tell: a record that is cut would swallow a preamble. */
function* captureEnds(input: Input): Generator<number> {
  for (let start = 1; start < input.size; start += WINDOW_SIZE) {
    for (const at of preamblesIn(input.read(start, WINDOW_SIZE + CAPTURE_PREAMBLE_SIZE - 1))) yield start + at;
  }
  yield input.size;
}

/** Checks every record, and gives the stretches of the file that hold the whole ones. */
function wholeStretches(input: Input, { salvage, notify }: ReadContext): [start: number, end: number][] {
  const stretches: [number, number][] = [];
  let [captureEnd, stretchStart, cuts, lost] = [0, 0, 0, 0];
  let firstCause: string | undefined;
  const cursor: CaptureCursor = new CaptureCursor(input, (cause) => {
    if (cursor.offset > stretchStart) stretches.push([stretchStart, cursor.offset]);
    firstCause ??= cause;
    cuts++;
    lost += captureEnd - cursor.offset;
    stretchStart = captureEnd;
  });
  for (const end of captureEnds(input)) {
    const start = captureEnd;
    captureEnd = end;
    cursor.enter(start, end);
    while (cursor.advance());
  }
  if (firstCause !== undefined) {
    const whole = plural(cursor.number, "whole report");
    if (cursor.number === 0) throw refusal(input, firstCause);
    if (!salvage) throw refusal(input, `${firstCause}. To read the ${whole} in this file, add --salvage`);
    const others = cuts > 1 ? `, and it is cut in ${plural(cuts - 1, "more place")}` : "";
    notify(input, `${firstCause}${others}. Read ${whole}, and left ${plural(lost, "byte")}`);
  }
  if (stretchStart < input.size) stretches.push([stretchStart, input.size]);
  return stretches;
}

/** Whether only zeros follow the first `length` bytes of the name field at `at`. */
function isZeroFilled(view: DataView, at: number, length: number): boolean {
  if (length === ZX_MAX_NAME_LEN) return true;
  let word = length & ~3;
  let rest = view.getInt32(at + word, true) >>> (8 * (length - word));
  for (word += 4; word < ZX_MAX_NAME_LEN; word += 4) rest |= view.getInt32(at + word, true);
  return rest === 0;
}

/** Decodes a record where it lies. */
function readRecord(view: DataView, start: number, count: number): ExactReport {
  const entries = Array<ExactEntry>(count);
  for (let index = 0, at = start + COUNTED_HEADER_SIZE; index < count; index++, at += ENTRY_SIZE) {
    const entry: ExactEntry = readEntry(view, at);
    if (!isZeroFilled(view, at + NAME_AT, entry.name.length) || entry.name.includes("\ufffd")) {
      const field = new Uint8Array(view.buffer, view.byteOffset + at + NAME_AT, ZX_MAX_NAME_LEN);
      if (!isExactName(field, entry.name)) entry.name_hex = toHex(field);
    }
    entries[index] = entry;
  }
  return { header: readHeader(view, start), entries };
}

export const captureReader: Reader = {
  form: "capture",
  recognises: ({ bytes }) => looksLikeCapture(bytes),
  read(input, context) {
    const stretches = wholeStretches(input, context);
    return {
      *[Symbol.iterator]() {
        const cursor = new CaptureCursor(input, (cause) => {
          throw refusal(input, `it changed while being read: ${cause}`);
        });
        for (const [start, end] of stretches) {
          cursor.enter(start, end);
          while (cursor.advance()) {
            const at = cursor.load();
            yield readRecord(cursor.view, at, cursor.count);
          }
        }
      },
    };
  },
};
