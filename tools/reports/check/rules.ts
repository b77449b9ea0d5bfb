// The invariants of RFC-0272. Each rule gives what is wrong with its field, or nothing.
import { ZX_KOID_INVALID, ZX_TIME_INFINITE } from "../../../abi/constants";
import type { Report } from "../../../abi/report-codec";
import type { ReportEntry, ReportHeader } from "../../../abi/structs";
import { hasAck, isDeadline, isSignaled, unknownFlags, wasReported } from "../entry";
import type { Activity } from "../explain/activity";
import { plural, quote } from "../../text/printable";

export type Field = keyof ReportHeader | keyof ReportEntry;
type Breach = readonly [field: Field, message: string] | false | undefined;
type Rules<Subject extends unknown[]> = Record<string, (...subject: Subject) => Breach>;

const TIMES = ["initial_signal_time", "last_signal_time", "last_ack_time"] as const;

const time = (value: bigint): string => (value === ZX_TIME_INFINITE ? "infinite" : String(value));

/** The header fields that a rule rests on. It is not applied to a report in which one of them is an estimate. */
export const PREMISES: Record<string, readonly (keyof ReportHeader)[]> = {
  "report-time": ["report_time"],
  "start-time": ["report_time", "suspend_start_time"],
  "source-count": ["total_wake_sources"],
  "unreported-count": ["total_wake_sources", "unreported_wake_report_entries"],
  "before-report": ["report_time"],
  // These two mark entries from the log, which the kernel prints before it acknowledges the deadline.
  "deadline-is-acked": ["report_time", "unreported_wake_report_entries"],
};

export const HEADER_RULES: Rules<[Report]> = {
  "report-time": ({ header: { report_time: end } }) =>
    (end < 0n || end === ZX_TIME_INFINITE) && ["report_time", `is ${time(end)}, which is no time since boot`],

  "start-time": ({ header: { report_time: end, suspend_start_time: start } }) => {
    if (start < 0n) return ["suspend_start_time", `is ${start}, which is before boot`];
    return start !== ZX_TIME_INFINITE && start > end && ["suspend_start_time", `is ${start}, after report_time ${end}`];
  },

  "source-count": ({ header: { total_wake_sources: total }, entries }) => {
    const others = entries.filter((entry) => !isDeadline(entry)).length;
    const message = `is ${total}, too few for the deadline source and ${plural(others, "other")} in this report`;
    return total <= others && ["total_wake_sources", message];
  },

  "unreported-count": ({ header: { total_wake_sources: total, unreported_wake_report_entries: left }, entries }) =>
    left > Math.max(0, total - entries.length) && [
      "unreported_wake_report_entries",
      `is ${left}, but the report has ${entries.length} of only ${plural(total, "source")}`,
    ],
};

/** `twin` is the number of an earlier entry of the report with the same koid. */
export const ENTRY_RULES: Rules<[entry: ReportEntry, header: ReportHeader, twin: number | undefined]> = {
  "valid-koid": ({ koid }) => koid === ZX_KOID_INVALID && ["koid", "is 0, which is no object"],

  "unique-koid": (_, __, twin) => twin !== undefined && ["koid", `is also that of entry ${twin}`],

  "after-boot": ({ initial_signal_time: first }) =>
    first < 0n && ["initial_signal_time", `is ${first}, which is before boot`],

  "signal-order": ({ initial_signal_time: first, last_signal_time: last }) =>
    last < first && ["last_signal_time", `is ${last}, before initial_signal_time ${time(first)}`],

  "ack-order": ({ initial_signal_time: first, last_ack_time: ack }) =>
    ack < first && ["last_ack_time", `is ${ack}, before initial_signal_time ${time(first)}`],

  "before-report": (entry, { report_time: end }) => {
    const field = TIMES.find((name) => entry[name] > end && (name !== "last_ack_time" || hasAck(entry)));
    return field && [field, `is ${time(entry[field])}, after report_time ${end}`];
  },

  "signal-count": ({ signal_count: count }) => count === 0 && ["signal_count", "is 0, but an entry needs a signal"],

  "single-signal": ({ signal_count: count, initial_signal_time: first, last_signal_time: last }) =>
    count === 1 && last > first && ["signal_count", `is 1, but the signal times ${first} and ${time(last)} differ`],

  "known-flags": (entry) =>
    unknownFlags(entry) !== 0 && ["flags", `has the unknown bits 0x${unknownFlags(entry).toString(16)}`],

  "reported-is-signaled": (entry) =>
    wasReported(entry) && !isSignaled(entry) && ["flags", "has PREVIOUSLY_REPORTED without SIGNALED"],

  "unsignaled-is-acked": (entry) => {
    const { initial_signal_time: first, last_signal_time: last, last_ack_time: ack } = entry;
    if (isSignaled(entry)) return false;
    if (!hasAck(entry)) return ["last_ack_time", "is infinite, but flags lacks SIGNALED"];
    const message = `is ${ack}, before last_signal_time ${time(last)}, but flags lacks SIGNALED`;
    return ack >= first && ack < last && ["last_ack_time", message];
  },

  // With more signals, the ack may have let a held one through.
  "acked-is-unsignaled": (entry) =>
    isSignaled(entry) &&
    hasAck(entry) &&
    entry.signal_count === 1 && [
      "flags",
      `has SIGNALED, but the only signal was acknowledged at ${entry.last_ack_time}`,
    ],

  "deadline-is-acked": (entry) =>
    isDeadline(entry) &&
    isSignaled(entry) && ["flags", "has SIGNALED, but the kernel acknowledges the deadline itself"],
};

/**
 * These compare two sightings of one entry, so reports that are missing between them do no harm. An estimated one may
 * come from the log, which prints an entry without reporting it.
 */
export const SEQUEL_RULES: Rules<[entry: ReportEntry, before: Activity]> = {
  "same-name": ({ name }, { entry: old, report }) =>
    name !== old.name && ["name", `is ${quote(name)}, but was ${quote(old.name)} in report ${report}`],

  "count-grows": ({ signal_count: count, last_signal_time: last }, { entry: old, report }) => {
    if (count < old.signal_count)
      return ["signal_count", `is ${count}, but was ${old.signal_count} in report ${report}`];
    const isStalled = count === old.signal_count && last > old.last_signal_time && count !== 0xffff_ffff;
    return isStalled && ["signal_count", `is still ${count}, but there was a signal since report ${report}`];
  },

  "times-advance": (entry, { entry: old, report }) => {
    const was = (field: Field & `last_${string}`): Breach => [
      field,
      `is ${time(entry[field])}, but was ${time(old[field])} in report ${report}`,
    ];
    if (entry.last_signal_time < old.last_signal_time) return was("last_signal_time");
    return hasAck(old) && (!hasAck(entry) || entry.last_ack_time < old.last_ack_time) && was("last_ack_time");
  },

  // An ack that lets a held signal through clears the flag, and may share its instant with the earlier report.
  "marked-as-reported": (entry, { entry: old, report, reportTime, isEstimated }) =>
    !isEstimated &&
    isSignaled(old) &&
    isSignaled(entry) &&
    !wasReported(entry) &&
    entry.last_ack_time === old.last_ack_time &&
    (!hasAck(old) || old.last_ack_time < reportTime) && [
      "flags",
      `lacks PREVIOUSLY_REPORTED, but report ${report} held this entry and no ack came since`,
    ],

  "gone-when-done": (entry, { entry: old, report, isEstimated }) =>
    !isEstimated &&
    (!isSignaled(old) || (!isSignaled(entry) && entry.signal_count === 1)) && [
      "initial_signal_time",
      `is that of an entry in report ${report}, which was gone once both reported and acknowledged`,
    ],
};
