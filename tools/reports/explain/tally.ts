// What one source did and what it cost.
import { laterOf } from "../../text/time";
import { isDeadline } from "../entry";
import type { ExactEntry } from "../exact-report";
import { type Activity, answeredSince } from "./activity";
import type { Burst } from "./burst";
import { Account, type Blame } from "./cost";

/** What one source did over many reports. Times are nanoseconds. */
export interface SourceSummary {
  readonly koid: bigint;
  readonly name: string;
  /** The name of its driver, or the user's. Absent if it has none. */
  label?: string;
  /** The time awake that it is charged with. */
  awake: bigint;
  /** The suspends that it ended, that it prevented, and in which it fired without being the cause. */
  woke: number;
  blocked: number;
  alsoFired: number;
  /** The suspends whose cause is in doubt, and may be this source. The likeliest has them in `woke` or `blocked` too. */
  suspected: number;
  signals: number;
  /** The times from a signal to its ack that the reports hold. */
  timeToAck: { samples: number; total: bigint; longest: bigint } | undefined;
  /** Its longest wait for an ack that spans two reports or more. It lasted at least `duration`. */
  stuck: { reports: number; duration: bigint; lastReport: number } | undefined;
  /** A time in which it fired far more often than in the rest of that boot. */
  burst: Burst | undefined;
}

/** A source's figures while they are added up. */
export class Tally extends Account {
  label: string | undefined;
  woke = 0;
  blocked = 0;
  alsoFired = 0;
  suspected = 0;
  signals = 0;
  timeToAck: SourceSummary["timeToAck"];
  stuck: SourceSummary["stuck"];
  burst: Burst | undefined;
  /** The blame for a suspend that it surely caused, alone. */
  readonly soleBlame: Blame = { culprits: [this], otherSuspects: undefined };

  constructor(
    readonly koid: bigint,
    readonly name: string,
  ) {
    super();
  }

  get summary(): SourceSummary {
    const { koid, name, label, awake, woke, blocked, alsoFired, suspected, signals, timeToAck, stuck, burst } = this;
    const summary = { koid, name, awake, woke, blocked, alsoFired, suspected, signals, timeToAck, stuck, burst };
    return label === undefined ? summary : Object.assign({ koid, name, label }, summary);
  }

  addEntry(entry: ExactEntry): void {
    this.signals += entry.signal_count;
    const from = answeredSince(entry);
    if (from === undefined || isDeadline(entry)) return;
    const time = entry.last_ack_time - from;
    const times = (this.timeToAck ??= { samples: 0, total: 0n, longest: 0n });
    times.samples++;
    times.total += time;
    times.longest = laterOf(times.longest, time);
  }

  noteStuck({ report, reportTime, since, unacknowledgedIn: reports }: Activity): void {
    const duration = reportTime - since;
    if (!this.stuck || duration >= this.stuck.duration) this.stuck = { reports, duration, lastReport: report };
  }
}

export function costliestFirst(a: Tally, b: Tally): number {
  return (
    Number(b.awake - a.awake) ||
    b.woke + b.blocked - (a.woke + a.blocked) ||
    b.signals - a.signals ||
    Number((b.timeToAck?.longest ?? 0n) - (a.timeToAck?.longest ?? 0n)) ||
    Number(a.koid - b.koid)
  );
}
