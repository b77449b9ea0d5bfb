import {
  ZX_KOID_KERNEL,
  ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED as PREVIOUSLY_REPORTED,
  ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED as SIGNALED,
  ZX_TIME_INFINITE,
} from "../../abi/constants";
import type { ReportEntry } from "../../abi/structs";

type Flagged = Pick<ReportEntry, "flags">;

export const isSignaled = (entry: Flagged): boolean => (entry.flags & SIGNALED) !== 0;
export const wasReported = (entry: Flagged): boolean => (entry.flags & PREVIOUSLY_REPORTED) !== 0;
export const unknownFlags = (entry: Pick<ReportEntry, "flags">): number =>
  (entry.flags & ~(SIGNALED | PREVIOUSLY_REPORTED)) >>> 0;
export const hasAck = (entry: ReportEntry): boolean => entry.last_ack_time !== ZX_TIME_INFINITE;
export const isDeadline = (source: { koid: bigint }): boolean => source.koid === ZX_KOID_KERNEL;

/** The earliest signal that is known to be unanswered, for an entry that is signaled. */
export function signaledSince(entry: ReportEntry): bigint {
  return hasAck(entry) ? entry.last_signal_time : entry.initial_signal_time;
}

/** Whether the entry holds the ack of its last signal. */
export function isAnswered(entry: ReportEntry): boolean {
  return !isSignaled(entry) && hasAck(entry) && entry.last_ack_time >= entry.last_signal_time;
}

/** The flags by name, with unknown bits in hexadecimal. */
export function flagNames(entry: Flagged): string {
  const names = isSignaled(entry) ? ["SIGNALED"] : [];
  if (wasReported(entry)) names.push("PREVIOUSLY_REPORTED");
  if (unknownFlags(entry) !== 0) names.push(`0x${unknownFlags(entry).toString(16)}`);
  return names.join("|");
}

/** After a reboot a koid may belong to another source, which its name then shows. */
export const sourceKey = ({ koid, name }: Pick<ReportEntry, "koid" | "name">): string => `${koid} ${name}`;

/** Software triggers it, with a timestamp of its own choice. */
export const isVirtual = (source: { name: string }): boolean => source.name.startsWith("VirtIRQ ");
