import { encodeReport, type ReportEntry, type ReportHeader, ZX_TIME_INFINITE } from "../../../index";
import { Recording } from "../../../tools/reports/explain/recording";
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

export const written = (records, format, { labels, only }: { labels?; only?: number } = {}) =>
  Buffer.concat([...formatChunks(new Recording(records, labels, only), format)]);
