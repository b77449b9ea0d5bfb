import {
  ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED as REPORTED,
  ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED as SIGNALED,
  ZX_TIME_INFINITE,
} from "../abi/constants";
import type { ReportEntry } from "../abi/structs";
import { Link } from "./list";
import type { Profile } from "./profile";

const MAX_SIGNAL_COUNT = 2 ** 32 - 1;

/** Reported and acknowledged: there is nothing left to tell. */
const isSpent = (entry: ReportEntry): boolean => entry.flags === REPORTED;

function recordSignal(entry: ReportEntry, time: bigint, profile: Profile): void {
  if (isSpent(entry)) {
    entry.initial_signal_time = time;
    entry.last_ack_time = ZX_TIME_INFINITE;
    entry.signal_count = 0;
    entry.flags = 0;
  }
  entry.last_signal_time = time;
  entry.flags |= SIGNALED;
  if (entry.signal_count < MAX_SIGNAL_COUNT) entry.signal_count++;
  else if (profile.signalCountWraps) entry.signal_count = 0;
}

function recordAck(entry: ReportEntry, time: bigint, triggerHeld: boolean): void {
  entry.last_ack_time = time;
  entry.flags &= triggerHeld ? ~REPORTED : ~SIGNALED;
}

/** One wake source and its entry, kept as a report shows it. Its size never grows. */
export class WakeSource {
  entry: ReportEntry;
  /** While a report that has read this source may still fail: what the entry would be had it not been read. */
  unread: ReportEntry | undefined;
  /** Its place in the order of reporting. */
  place: Link<WakeSource> = new Link(this);
  /** Its place among the listed sources that are not signaled. */
  readonly quietPlace: Link<WakeSource> = new Link(this);

  constructor(koid: bigint, name: string) {
    this.entry = {
      koid,
      name,
      initial_signal_time: 0n,
      last_signal_time: 0n,
      last_ack_time: 0n,
      signal_count: 0,
      flags: REPORTED,
    };
  }

  get isSignaled(): boolean {
    return (this.entry.flags & SIGNALED) !== 0;
  }

  get isSpent(): boolean {
    return isSpent(this.entry);
  }

  signal(time: bigint, profile: Profile): void {
    recordSignal(this.entry, time, profile);
    if (this.unread) recordSignal(this.unread, time, profile);
  }

  ack(time: bigint, triggerHeld: boolean): void {
    recordAck(this.entry, time, triggerHeld);
    if (!this.unread) return;
    recordAck(this.unread, time, triggerHeld);
    if (isSpent(this.unread)) this.unread = undefined;
  }

  markReported(): void {
    this.entry.flags |= REPORTED;
  }
}
