// A report as the events of Fuchsia's suspend driver. What the driver would not know follows in further arguments.
import { ZX_TIME_INFINITE } from "../../../abi/constants";
import { zx_wake_source_report_entry_t as entryType } from "../../../abi/structs";
import { type ExactEntry, HEADER_FIELDS } from "../exact-report";
import { answerFor } from "../explain/answer";
import type { JudgedReport, Role } from "../explain/suspend";
import type { EventKind, Track, TraceWriter } from "./fxt-records";

const SUSPEND: EventKind = { name: "generic-suspend:suspend", keys: [] };
const REPORT: EventKind = { name: "generic-suspend:wake-report", keys: [...HEADER_FIELDS, "entry_count"] };
const SOURCE: EventKind = {
  name: "generic-suspend:wake-source",
  keys: [...Object.keys(entryType.offsets), "suspend_start_time", "signaled_during_suspend"],
};

const extended = ({ name, keys }: EventKind, ...more: string[]): EventKind => ({ name, keys: [...keys, ...more] });
const DOUBTFUL_SUSPEND = extended(SUSPEND, "certain", "answer");
const REPORT_IN_CONTEXT = extended(REPORT, "rebooted", "gap", "estimated", "logged", "untimed");
const LABELLED_SOURCE = extended(SOURCE, "label", "name_hex");
const ODDLY_NAMED_SOURCE = extended(SOURCE, "name_hex");

/** A trace has no place for a time before boot, or for an infinite one. */
export const isOnTimeline = (time: bigint): boolean => time >= 0n && time !== ZX_TIME_INFINITE;

/** An entry of a drain may have had signals since the suspend, which do not count. */
function firedDuring({ suspend, continues }: JudgedReport, entry: ExactEntry, role: Role): boolean {
  if (!suspend || role === "pending") return false;
  const { suspend_start_time: start, report_time: end } = suspend.header;
  return role === "woke" || (entry.last_signal_time >= start && (!continues || entry.last_signal_time < end));
}

function writeSuspend(trace: TraceWriter, track: Track, { header, suspend }: JudgedReport, end: bigint): void {
  const start = header.suspend_start_time;
  if (!suspend || !isOnTimeline(start) || start > end) return;
  if (suspend.certain) trace.begin(track, SUSPEND, start);
  else trace.begin(track, DOUBTFUL_SUSPEND, start).bool(false).string(answerFor(suspend).join("; "));
  trace.end(end);
}

function writeHeader(trace: TraceWriter, track: Track, { header, entries, context }: JudgedReport, time: bigint): void {
  const { rebooted, gap, estimated, logged, untimed } = context;
  const hasContext = (rebooted ?? gap ?? estimated ?? logged) !== undefined;
  trace.begin(track, hasContext ? REPORT_IN_CONTEXT : REPORT, time);
  trace.int64(header.report_time).int64(header.suspend_start_time);
  trace.uint32(header.total_wake_sources).uint32(header.unreported_wake_report_entries).uint32(entries.length);
  if (hasContext) trace.bool(rebooted === true).bool(gap === true);
  if (estimated ?? logged) trace.string(estimated?.join(",") ?? "");
  if (logged) trace.string(logged);
  if (logged && untimed) trace.bool(true);
  trace.end();
}

function kindOf({ label, name_hex: hex }: ExactEntry): EventKind {
  if (label !== undefined) return LABELLED_SOURCE;
  return hex === undefined ? SOURCE : ODDLY_NAMED_SOURCE;
}

export function writeReport(trace: TraceWriter, track: Track, report: JudgedReport): void {
  const { header, entries, roles } = report;
  const time = isOnTimeline(header.report_time) ? header.report_time : 0n;
  writeSuspend(trace, track, report, time);
  writeHeader(trace, track, report, time);
  for (let index = 0; index < entries.length; index++) {
    const entry = entries[index] as ExactEntry;
    trace.begin(track, kindOf(entry), time).koid(entry.koid).string(entry.name);
    trace.int64(entry.initial_signal_time).int64(entry.last_signal_time).int64(entry.last_ack_time);
    trace.uint32(entry.signal_count).uint32(entry.flags);
    trace.int64(header.suspend_start_time).bool(firedDuring(report, entry, roles[index] as Role));
    if (entry.label !== undefined) trace.string(entry.label);
    if (entry.name_hex !== undefined) trace.string(entry.name_hex);
    trace.end();
  }
}
