// The hot codecs: DataView code at the offsets that the declarations give, about 20 times faster than restructure.
import { checkObject } from "./aggregates";
import { asUint8Array, type Bytes, viewOf } from "./bytes";
import { describeValue } from "./c-type";
import { writeName } from "./name";
import { readName } from "./read-name";
import type { ReportEntry, ReportHeader } from "./structs";
import { zx_wake_source_report_entry_t as entryType, zx_wake_source_report_header_t as headerType } from "./structs";

/** What one call of `zx_system_suspend_enter` reported. */
export interface Report {
  header: ReportHeader;
  entries: ReportEntry[];
}

export const HEADER_SIZE = headerType.size;
export const ENTRY_SIZE = entryType.size;
const HEADER = headerType.offsets;
const ENTRY = entryType.offsets;

export function readHeader(view: DataView, at: number): ReportHeader {
  return {
    report_time: view.getBigInt64(at + HEADER.report_time, true),
    suspend_start_time: view.getBigInt64(at + HEADER.suspend_start_time, true),
    total_wake_sources: view.getUint32(at + HEADER.total_wake_sources, true),
    unreported_wake_report_entries: view.getUint32(at + HEADER.unreported_wake_report_entries, true),
  };
}

export function readEntry(view: DataView, at: number): ReportEntry {
  return {
    koid: view.getBigUint64(at + ENTRY.koid, true),
    name: readName(view, at + ENTRY.name),
    initial_signal_time: view.getBigInt64(at + ENTRY.initial_signal_time, true),
    last_signal_time: view.getBigInt64(at + ENTRY.last_signal_time, true),
    last_ack_time: view.getBigInt64(at + ENTRY.last_ack_time, true),
    signal_count: view.getUint32(at + ENTRY.signal_count, true),
    flags: view.getUint32(at + ENTRY.flags, true),
  };
}

/** The header must fit. */
export function writeHeader(view: DataView, at: number, header: ReportHeader): void {
  view.setBigInt64(at + HEADER.report_time, header.report_time, true);
  view.setBigInt64(at + HEADER.suspend_start_time, header.suspend_start_time, true);
  view.setUint32(at + HEADER.total_wake_sources, header.total_wake_sources, true);
  view.setUint32(at + HEADER.unreported_wake_report_entries, header.unreported_wake_report_entries, true);
}

/** The entry must fit, and its slot be all zeros. */
function writeEntry(view: DataView, at: number, entry: ReportEntry): void {
  view.setBigUint64(at + ENTRY.koid, entry.koid, true);
  writeName(view, at + ENTRY.name, entry.name);
  view.setBigInt64(at + ENTRY.initial_signal_time, entry.initial_signal_time, true);
  view.setBigInt64(at + ENTRY.last_signal_time, entry.last_signal_time, true);
  view.setBigInt64(at + ENTRY.last_ack_time, entry.last_ack_time, true);
  view.setUint32(at + ENTRY.signal_count, entry.signal_count, true);
  view.setUint32(at + ENTRY.flags, entry.flags, true);
}

const isUint32 = (value: unknown): boolean => typeof value === "number" && value >>> 0 === value;
const isInt64 = (value: unknown): boolean => typeof value === "bigint" && BigInt.asIntN(64, value) === value;
const isUint64 = (value: unknown): boolean => typeof value === "bigint" && BigInt.asUintN(64, value) === value;

function headerFits(header: ReportHeader): boolean {
  return (
    isInt64(header.report_time) &&
    isInt64(header.suspend_start_time) &&
    isUint32(header.total_wake_sources) &&
    isUint32(header.unreported_wake_report_entries)
  );
}

/** `writeName` judges the text of the name. */
function entryFits(entry: ReportEntry): boolean {
  return (
    isUint64(entry.koid) &&
    typeof entry.name === "string" &&
    isInt64(entry.initial_signal_time) &&
    isInt64(entry.last_signal_time) &&
    isInt64(entry.last_ack_time) &&
    isUint32(entry.signal_count) &&
    isUint32(entry.flags)
  );
}

/** Decodes a raw report: a header, then whole entries. Any other length is a `RangeError`. */
export function decodeReport(source: Bytes): Report {
  const bytes = asUint8Array(source);
  if (bytes.length % ENTRY_SIZE !== HEADER_SIZE) {
    throw new RangeError(
      `a report is a ${HEADER_SIZE}-byte header and whole ${ENTRY_SIZE}-byte entries, not ${bytes.length} bytes`,
    );
  }
  const view = viewOf(bytes);
  const entries: ReportEntry[] = [];
  for (let at = HEADER_SIZE; at < bytes.length; at += ENTRY_SIZE) entries.push(readEntry(view, at));
  return { header: readHeader(view, 0), entries };
}

/** The slow way, which throws an error that names the field that does not fit. */
function checkReport(report: Report): void {
  const { header, entries } = checkObject(report, "the report");
  headerType.check(header, "header");
  if (!Array.isArray(entries)) throw new TypeError(`entries must be an array, not ${describeValue(entries)}`);
  for (const [index, entry] of entries.entries()) entryType.check(entry, `entries[${index}]`);
}

/** Encodes a raw report. A value that does not fit is a `RangeError` naming the field. */
export function encodeReport(report: Report): Uint8Array {
  try {
    const { header, entries } = report;
    if (!headerFits(header) || !Array.isArray(entries)) checkReport(report);
    const bytes = new Uint8Array(HEADER_SIZE + ENTRY_SIZE * entries.length);
    const view = new DataView(bytes.buffer);
    writeHeader(view, 0, header);
    let at = HEADER_SIZE;
    for (const entry of entries) {
      if (!entryFits(entry)) checkReport(report);
      writeEntry(view, at, entry);
      at += ENTRY_SIZE;
    }
    return bytes;
  } catch (error) {
    // A bad name or a missing object has thrown without saying where it is.
    checkReport(report);
    throw error;
  }
}
