// What one entry proves about one suspend. An entry keeps only its first and last signal and its last ack, so it may
// fit several histories.
import type { ReportHeader } from "../../../abi/structs";
import { hasAck, isDeadline, isSignaled, isVirtual } from "../entry";
import type { ExactEntry } from "../exact-report";
import { earlierOf, laterOf } from "../../text/time";
import type { Role, Suspend } from "./suspend";

export type Proof = "yes" | "no" | "maybe";

export interface Evidence {
  readonly entry: ExactEntry;
  /** Whether its source was signaled when the suspend began. */
  readonly blocked: Proof;
  /** Whether it fired between the start and the report. */
  readonly fired: Proof;
  /** The bounds of its first signal in that time. */
  readonly earliest: bigint;
  readonly latest: bigint;
}

type Attempt = Pick<Suspend, "header" | "context">;

/** An attempt that is turned away returns sooner than this. */
const LONGEST_REFUSAL = 1_000_000n;

/** Whether the system began to suspend, as far as the log or the time that the call took can tell. */
export function wasEntered({ header, context }: Attempt): Proof {
  if (context.logged) return context.logged === "woken" ? "yes" : "no";
  const duration = header.report_time - header.suspend_start_time;
  if (duration >= LONGEST_REFUSAL) return "yes";
  return duration > 0n ? "maybe" : "no";
}

/** Whether the entry stands for signals whose times it does not hold. A count of 0 has wrapped. */
export const hidesSignals = ({ signal_count: count }: ExactEntry): boolean => count > 2 || count === 0;

function wasSignaledAt(start: bigint, entry: ExactEntry): Proof {
  const { initial_signal_time: first, last_signal_time: last, last_ack_time: ack } = entry;
  if (first > start) return "no";
  if (ack < start && !isSignaled(entry)) return "no";
  // What shares an instant with the start may lie on either side of it.
  if (first === start || (ack === start && !isSignaled(entry))) return "maybe";
  if (!hasAck(entry) || last < start) return "yes";
  if (hidesSignals(entry) || last === start || ack === start) return "maybe";
  // Of two signals, the second came after the start. While that one is open, the ack is that of the first.
  if (ack < start) return "no";
  return isSignaled(entry) ? "yes" : "maybe";
}

function fromTimes(header: ReportHeader, entry: ExactEntry, blocked: Proof, isDrain: boolean): Evidence {
  const { suspend_start_time: start, report_time: end } = header;
  const { initial_signal_time: first, last_signal_time: last } = entry;
  const time = first >= start ? first : last;
  // The deadline fires at most once in a suspend.
  const isHidden = first < start && last >= start && hidesSignals(entry) && !isDeadline(entry);
  let fired: Proof = time >= start ? "yes" : "no";
  if (time === start && entry.last_ack_time === start && !isDeadline(entry)) fired = "maybe";
  if (isDrain && time >= end) fired = isHidden || time === end ? "maybe" : "no";
  const latest = isDrain ? earlierOf(time, end) : time;
  return { entry, blocked, fired, earliest: isHidden ? start : latest, latest };
}

/** The log lists only what played a part. Its start is an estimate, so a first signal that has an ack may precede it. */
function fromWakeLog({ suspend_start_time: start }: ReportHeader, entry: ExactEntry): Evidence {
  const { initial_signal_time: first, last_signal_time: last } = entry;
  const latest = !hasAck(entry) || (first >= start && !isDeadline(entry)) ? first : last;
  const isExact = latest === first || isDeadline(entry) || !hidesSignals(entry);
  return { entry, blocked: "no", fired: "yes", earliest: isExact ? latest : earlierOf(start, latest), latest };
}

/** `isDrain`: the entry comes from a later report, and may have changed since the suspend. */
export function evidenceOf(attempt: Attempt, entered: Proof, entry: ExactEntry, isDrain: boolean): Evidence {
  const { header, context } = attempt;
  if (context.logged === "woken") return fromWakeLog(header, entry);
  if (isDeadline(entry))
    return fromTimes(header, entry, "no", isDrain && entry.last_signal_time !== header.report_time);
  let blocked = wasSignaledAt(header.suspend_start_time, entry);
  if (context.logged === "blocked") {
    blocked = isSignaled(entry) || blocked === "yes" ? "yes" : "maybe";
  } else if (entered === "yes") {
    if (blocked === "maybe") blocked = "no";
    else if (blocked === "yes" && isVirtual(entry)) return backdated(header, entry);
  } else if (entered === "no" && !isDrain && isSignaled(entry)) {
    blocked = "yes";
  }
  return fromTimes(header, entry, blocked, isDrain);
}

/** A virtual trigger brings its own timestamp. This one says that it blocked a suspend that took its time. */
function backdated({ suspend_start_time: start, report_time: end }: ReportHeader, entry: ExactEntry): Evidence {
  return { entry, blocked: "maybe", fired: "maybe", earliest: start, latest: laterOf(start, end) };
}

/** Narrows the evidence by what the same entry held in a report before the suspend. */
export function withEarlierSighting(evidence: Evidence, old: ExactEntry, start: bigint): Evidence {
  const { entry } = evidence;
  const ack = entry.last_ack_time;
  const isSame = old.initial_signal_time === entry.initial_signal_time;
  if (!isSame || !isSignaled(old) || old.last_signal_time >= start) return evidence;
  // It was signaled then, and has had no ack since.
  if (ack === old.last_ack_time && ack < start && evidence.blocked === "maybe") return { ...evidence, blocked: "yes" };
  // A reported entry outlives its ack only if a further signal came before that ack.
  const before = old.signal_count === 1 && ack < start ? 2 : old.signal_count;
  const isOnlySignal = entry.signal_count === before + 1;
  return isOnlySignal && evidence.fired === "yes" ? { ...evidence, earliest: evidence.latest } : evidence;
}

/** The role that the entry has by itself. */
export function roleOf({ blocked, fired }: Evidence, entered: Proof): Role {
  if (blocked === "yes" || (blocked === "maybe" && (entered === "no" || fired === "no"))) return "blocked";
  return fired === "yes" ? "woke" : "earlier";
}
