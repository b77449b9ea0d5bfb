import { encodeReport, type ReportEntry, type ReportHeader, ZX_TIME_INFINITE } from "../../../index";
import { Recording } from "../../../tools/reports/explain/recording";
import { InputError } from "../../../tools/text/input-error";
import { inputOf } from "../../../tools/reports/read/input";
import { encodeExact } from "../../../tools/reports/exact-report";
import { openFile } from "../../../tools/reports/read/open";
import { formatChunks } from "../../../tools/reports/write/formats";

export const NEVER = ZX_TIME_INFINITE;
export const [US, MS, S] = [1000n, 1_000_000n, 1_000_000_000n];
export const [SIGNALED, REPORTED] = [1, 2];

/** An entry of one signal at `time`, not yet acknowledged. Its koid is 1000 more than its vector. */
export function signaled(vector: number, time: bigint, more: Partial<ReportEntry> = {}): ReportEntry {
  const times = { initial_signal_time: time, last_signal_time: time, last_ack_time: NEVER };
  return { koid: BigInt(1000 + vector), name: `IRQ ${vector}`, ...times, signal_count: 1, flags: SIGNALED, ...more };
}

export const acked = (vector: number, time: bigint, ack: bigint, more: Partial<ReportEntry> = {}) =>
  signaled(vector, time, { last_ack_time: ack, flags: 0, ...more });

export const deadline = (time: bigint, more: Partial<ReportEntry> = {}) =>
  acked(0, time, time, { koid: 1n, name: "suspend timeout", ...more });

export function raw(start: bigint, end: bigint, entries: ReportEntry[], more: Partial<ReportHeader> = {}) {
  const counts = { total_wake_sources: Math.max(8, entries.length + 1), unreported_wake_report_entries: 0 };
  return encodeReport({ header: { report_time: end, suspend_start_time: start, ...counts, ...more }, entries });
}

export const left = (count: number) => ({ unreported_wake_report_entries: count });

export const written = (records, format, options?) =>
  Buffer.concat([...formatChunks(new Recording(records, options), format, options)]);

/** Bytes in the holder layout, built from the format's description and not by the code under test. */
export function holder(report: Uint8Array, room = 0, fill = 0) {
  const count = Buffer.alloc(8);
  count.writeUInt32LE((report.length - 24) / 72);
  return Buffer.concat([report.subarray(0, 24), count, report.subarray(24), Buffer.alloc(72 * room, fill)]);
}

export const capture = (reports: Uint8Array[]) =>
  Buffer.concat([Buffer.from("ZXWAKE\r\n\x01\0\0\0\x48\0\0\0", "latin1"), ...reports.map((one) => holder(one))]);

export const padded = (bytes: Uint8Array, zeros: number) => Buffer.concat([bytes, Buffer.alloc(zeros)]);

/** The raw reports in `content`, in hexadecimal. */
export function read(content: Uint8Array | string, { entries, ...options }: Record<string, unknown> = {}) {
  const input = (name, bytes) => inputOf(name, Buffer.from(bytes));
  const second = entries === undefined ? undefined : input("entries", entries);
  return [...openFile(input("file", content), { ...options, entries: second })].map(encodeExact).map(hex);
}

/** The same, or the message of the refusal. Any other error is thrown. */
export function attempt(content: Uint8Array | string, options?) {
  try {
    return read(content, options);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

export const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");

export const typical = raw(5_004_000n, 2_006_005_000n, [
  acked(30, 2_001_000n, 3_002_000n, { name: "VirtIRQ 1030" }),
  signaled(32, 2_005_004_000n),
  signaled(45, 7_000n, { last_signal_time: 2_005_900_000n, last_ack_time: 9_000n, signal_count: 3 }),
]);
export const deadlineFirst = raw(S, 3n * S + MS, [deadline(3n * S), signaled(32, 3n * S + US)]);
