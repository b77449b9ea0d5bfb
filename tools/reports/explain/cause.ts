import type { ReportEntry } from "../../../abi/structs";
import { isDeadline } from "../entry";
import { earlierOf, laterOf } from "../../text/time";
import type { Suspend } from "./roles";

/** Why a suspend ended. */
export interface Cause {
  /** `expired`: the deadline had passed before the call. `unknown`: no report shows the cause. */
  readonly outcome: "blocked" | "expired" | "woken" | "unknown";
  /** Every entry that blocked, or the one that woke the system. */
  readonly culprits: ReportEntry[];
  /** The other entries that fired during the suspend, earliest first. */
  readonly alsoFired: ReportEntry[];
  /** Nanoseconds from the start to the wake, or to the report if the wake is unknown. 0 if it never slept. */
  readonly slept: bigint;
}

/** When the entry first fired in this suspend. For one that had also fired before it, the best estimate. */
export function firedAt(entry: ReportEntry, { header }: Suspend): bigint {
  return entry.initial_signal_time >= header.suspend_start_time ? entry.initial_signal_time : entry.last_signal_time;
}

// A wake cancels the deadline timer, so a deadline that fired came first. No thread can trigger during the sleep.
function rankInTie(entry: ReportEntry): number {
  if (isDeadline(entry)) return 0;
  return entry.name.startsWith("VirtIRQ ") ? 2 : 1;
}

/** The cause is whatever blocked, or else the earliest that woke. */
export function causeOf(suspend: Suspend): Cause {
  const { suspend_start_time: start, report_time: end } = suspend.header;
  const fired = suspend.woke.toSorted(
    (a, b) => Number(firedAt(a, suspend) - firedAt(b, suspend)) || rankInTie(a) - rankInTie(b),
  );
  if (suspend.blocked.length > 0) return { outcome: "blocked", culprits: suspend.blocked, alsoFired: fired, slept: 0n };
  const waker = fired.find((entry) => !suspend.blameless.has(entry.koid));
  if (!waker) return { outcome: "unknown", culprits: [], alsoFired: fired, slept: laterOf(end - start, 0n) };
  const wake = firedAt(waker, suspend);
  return {
    outcome: isDeadline(waker) && wake === start ? "expired" : "woken",
    culprits: [waker],
    alsoFired: fired.filter((entry) => entry !== waker),
    slept: laterOf(earlierOf(wake, end) - start, 0n),
  };
}
