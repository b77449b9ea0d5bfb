// Follows each entry from report to report, so that one reported again is still one.
import { hasAck, isAnswered, isSignaled, signaledSince } from "../entry";
import type { ExactEntry } from "../exact-report";
import { keyOfKoid, type KoidKey } from "../int64";
import { laterOf } from "../../text/time";
import type { JudgedReport } from "./suspend";

/** An entry as it was last reported. */
export interface Activity {
  readonly entry: ExactEntry;
  readonly boot: number;
  /** The number and the time of the last report that held it. */
  readonly report: number;
  readonly reportTime: bigint;
  /** Whether that report is in part an estimate, as one made from a log is. */
  readonly isEstimated: boolean;
  /** How many reports in a row have shown it signaled with no ack between them. */
  readonly unacknowledgedIn: number;
  /** If it is signaled, the earliest signal that those reports show to be unanswered. */
  readonly since: bigint;
}

/** A source is forgotten once at least this many new ones have come since it was last reported. */
const REMEMBERED_SOURCES = 20_000;

export class ActivityLog {
  readonly #latest = new Map<KoidKey, Activity>();
  #boot = 1;
  #sweep = { atSize: REMEMBERED_SOURCES, olderThan: 0 };

  /** `finish` gets each entry once, when no later report can add to it. */
  constructor(private readonly finish: (activity: Activity) => void = () => undefined) {}

  /** The last sighting of this source on this boot, whether of the same entry or an earlier one. */
  latest(koid: bigint, boot: number): Activity | undefined {
    return boot === this.#boot ? this.#latest.get(keyOfKoid(koid)) : undefined;
  }

  /** `see` gets what is now known of each of the report's entries. */
  add(report: JudgedReport, see?: (activity: Activity) => void): void {
    if (report.boot !== this.#boot) this.flush();
    this.#boot = report.boot;
    for (const entry of report.entries) {
      const activity = this.#follow(entry, report);
      see?.(activity);
    }
    if (this.#latest.size >= this.#sweep.atSize) {
      this.flush(this.#sweep.olderThan);
      this.#sweep = { atSize: this.#latest.size + REMEMBERED_SOURCES, olderThan: report.number };
    }
  }

  #follow(entry: ExactEntry, { number, boot, header, continues, context }: JudgedReport): Activity {
    const key = keyOfKoid(entry.koid);
    const before = this.#latest.get(key);
    const isSame = before !== undefined && before.entry.initial_signal_time === entry.initial_signal_time;
    if (before && !isSame) this.finish(before);
    const streak = isSame && before.entry.last_ack_time === entry.last_ack_time ? before.unacknowledgedIn : 0;
    const reportTime = header.report_time;
    // A drain comes too soon after its suspend for a driver to have answered.
    const isDrain = continues && streak > 0 && reportTime - (before as Activity).reportTime < 1_000_000n;
    const unacknowledgedIn = isSignaled(entry) ? streak + (isDrain ? 0 : 1) : 0;
    const since = streak > 0 ? (before as Activity).since : signaledSince(entry);
    const isEstimated = context.estimated !== undefined;
    const activity = { entry, boot, report: number, reportTime, isEstimated, unacknowledgedIn, since };
    this.#latest.set(key, activity);
    return activity;
  }

  /** Finishes every entry, or those last seen before the given report. */
  flush(olderThan = Infinity): void {
    for (const [key, activity] of this.#latest) {
      if (activity.report >= olderThan) continue;
      this.#latest.delete(key);
      this.finish(activity);
    }
  }
}

/** From a signal to its ack. `to` is absent where no report holds the ack. */
interface Span {
  readonly from: bigint;
  readonly to: bigint | undefined;
}

/** The signal that the entry's last ack answered, if the entry holds its time. */
export function answeredSince(entry: ExactEntry): bigint | undefined {
  if (!hasAck(entry)) return undefined;
  if (isAnswered(entry)) return entry.last_signal_time;
  // With two signals and one of them open, the ack is that of the first.
  const first = entry.initial_signal_time;
  return entry.signal_count === 2 && entry.last_ack_time >= first ? first : undefined;
}

/** The times for which the entry proves that its source was signaled. Signals between the first and last have none. */
export function spansOf(entry: ExactEntry): Span[] {
  const { initial_signal_time: first, last_signal_time: last, last_ack_time: ack } = entry;
  if (!hasAck(entry)) return [{ from: first, to: undefined }];
  if (isAnswered(entry)) return [{ from: last, to: ack }];
  const open = { from: laterOf(last, ack), to: undefined };
  return answeredSince(entry) === undefined ? [open] : [{ from: first, to: ack }, open];
}
