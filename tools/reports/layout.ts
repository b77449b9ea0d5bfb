// How reports lie in files. A raw report is the form in which they pass between readers and writers.
import { ENTRY_SIZE, HEADER_SIZE } from "../../abi/report-codec";

export const CAPTURE_MAGIC = new TextEncoder().encode("ZXWAKE\r\n");
export const CAPTURE_VERSION = 1;
export const CAPTURE_VERSION_AT = CAPTURE_MAGIC.length;
export const CAPTURE_ENTRY_SIZE_AT = CAPTURE_VERSION_AT + 4;
export const CAPTURE_PREAMBLE_SIZE = CAPTURE_ENTRY_SIZE_AT + 4;

/** A holder, and each record of a capture, has a u32 count and four more bytes between header and entries. */
export const COUNT_AT = HEADER_SIZE;
export const PADDING_AT = COUNT_AT + 4;
export const COUNTED_HEADER_SIZE = PADDING_AT + 4;

export const JSON_VERSION = 1;

export const FXT_MAGIC = Uint8Array.of(0x10, 0x00, 0x04, 0x46, 0x78, 0x54, 0x16, 0x00);

/** Where an entry starts in a raw report; so also the size of a raw report with that many entries. */
export const entryOffset = (index: number): number => HEADER_SIZE + ENTRY_SIZE * index;
export const entryCount = (raw: Uint8Array): number => (raw.length - HEADER_SIZE) / ENTRY_SIZE;

export function joinReport(header: Uint8Array, entries: Uint8Array): Uint8Array {
  const raw = new Uint8Array(HEADER_SIZE + entries.length);
  raw.set(header.subarray(0, HEADER_SIZE));
  raw.set(entries, HEADER_SIZE);
  return raw;
}
