// Whether bytes look like a report. This only tells forms apart: `check` holds reports to the rules.
import { viewOf } from "../../../abi/bytes";
import { ZX_MAX_NAME_LEN, ZX_TIME_INFINITE } from "../../../abi/constants";
import { decodeName } from "../../../abi/name";
import { decodeReport, ENTRY_SIZE, HEADER_SIZE, readEntry, readHeader } from "../../../abi/report-codec";
import { type ReportEntry, type ReportHeader, zx_wake_source_report_entry_t as entryType } from "../../../abi/structs";
import { hasAck, isSignaled, unknownFlags } from "../entry";
import { isExactName, nameBytes } from "../exact-report";
import { plural, printable } from "../../text/printable";
import { entryOffset } from "../layout";
import { isZero } from "./input";

export const ENTRIES_ALONE =
  "these are entries without a header. Dump the header too, and give it as the file, with these as --entries FILE";

/** Far more than any device has: 36 years since boot, and 16 million sources or signals. */
const LATEST_TIME = 1n << 60n;
const LARGEST_COUNT = 1 << 24;

const countTrue = (signs: boolean[]): number => signs.filter(Boolean).length;

/** Whether a name field, or the start of one, holds printable text and then only zeros. */
export function isCleanName(field: Uint8Array): boolean {
  const name = decodeName(field);
  return name !== "" && printable(name) === name && isExactName(field, name);
}

/** Whether the koid's bytes spell four or more characters, as they do when a name has slid into its place. */
function spellsText(koid: bigint): boolean {
  for (let rest = koid; rest > 0n; rest >>= 8n) if ((rest & 0xffn) < 0x20n || (rest & 0xffn) > 0x7en) return false;
  return koid > 0xff_ffffn;
}

/** A real entry may be odd in one way or two. One read at the wrong offset, or from other data, is odd all over. */
function entryOddities(entry: ReportEntry, name: Uint8Array, reportTime: bigint): number {
  const { initial_signal_time: first, last_signal_time: last, last_ack_time: ack } = entry;
  return countTrue([
    spellsText(entry.koid),
    !isZero(name) && !isCleanName(name),
    first > last || last > reportTime || (hasAck(entry) && (ack < first || ack > reportTime)),
    entry.signal_count === 0 || unknownFlags(entry) !== 0,
  ]);
}

function headerOddities(header: ReportHeader): number {
  const { report_time: end, suspend_start_time: start, total_wake_sources: sources } = header;
  const unreported = header.unreported_wake_report_entries;
  return countTrue([
    end < 0n || end > LATEST_TIME,
    start !== ZX_TIME_INFINITE && (start < 0n || start > end || start > LATEST_TIME),
    sources === 0 || sources >= LARGEST_COUNT,
    unreported > sources || unreported >= LARGEST_COUNT,
  ]);
}

/** Whether nothing at all is odd, which bytes that have slid or been swapped hardly ever achieve. */
export function isFlawless(raw: Uint8Array): boolean {
  const { header, entries } = decodeReport(raw);
  const isSound = (entry: ReportEntry, index: number): boolean =>
    entryOddities(entry, nameBytes(raw, index), header.report_time) === 0 &&
    entry.koid < LATEST_TIME &&
    entry.signal_count < LARGEST_COUNT &&
    (entry.signal_count > 1 || entry.initial_signal_time === entry.last_signal_time) &&
    (isSignaled(entry) || (hasAck(entry) && entry.last_ack_time >= entry.last_signal_time));
  return headerOddities(header) === 0 && entries.every(isSound);
}

/** Whether the bytes start with an entry that has a name, which no header can look like. */
export function startsWithEntry(bytes: Uint8Array): boolean {
  if (bytes.length < ENTRY_SIZE) return false;
  const name = bytes.subarray(entryType.offsets.name, entryType.offsets.name + ZX_MAX_NAME_LEN);
  const entry = readEntry(viewOf(bytes), 0);
  return (
    entry.koid !== 0n &&
    isCleanName(name) &&
    !startsWithHeader(bytes) &&
    entryOddities(entry, name, ZX_TIME_INFINITE) < 2
  );
}

/** Read as a header, an entry has its name for a start time, which is then later than its koid. */
export function startsWithHeader(bytes: Uint8Array): boolean {
  return bytes.length >= HEADER_SIZE && headerOddities(readHeader(viewOf(bytes), 0)) === 0;
}

/** Why these bytes are not to be believed as a raw report. A count from the user settles how many entries are real. */
export function doubtAbout(raw: Uint8Array, isCounted: boolean): string | undefined {
  if (isZero(raw.subarray(0, HEADER_SIZE))) return "the header is all zeros, as if no report had been written";
  const { header, entries } = decodeReport(raw);
  const isGarbled = (entry: ReportEntry, index: number): boolean =>
    entryOddities(entry, nameBytes(raw, index), header.report_time) >= 3;
  // Sound entries vouch for a header that breaks some rules.
  if (headerOddities(header) >= (entries.length > 0 ? 3 : 2) && !entries.some(isGarbled))
    return "the header looks like other data";
  const seen = new Map<bigint, number>();
  for (const [index, entry] of entries.entries()) {
    if (entry.koid === 0n) return `entry ${index + 1} has koid 0`;
    if (isGarbled(entry, index)) return `entry ${index + 1} looks like other data`;
    const afterKoid = raw.subarray(entryOffset(index) + entryType.offsets.name, entryOffset(index + 1));
    if (isZero(afterKoid)) return `entry ${index + 1} has a koid and nothing else`;
    const twin = seen.get(entry.koid);
    if (twin !== undefined && !isCounted) return `entries ${twin + 1} and ${index + 1} both have koid ${entry.koid}`;
    seen.set(entry.koid, index);
  }
  if (entries.length <= header.total_wake_sources || isCounted) return undefined;
  return `it has ${plural(entries.length, "entry", "entries")} but ${plural(header.total_wake_sources, "wake source")}`;
}
