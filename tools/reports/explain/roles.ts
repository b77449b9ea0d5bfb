import { ZX_TIME_INFINITE, ZX_TIME_INFINITE_PAST } from "../../../abi/constants";
import type { Report } from "../../../abi/report-codec";
import type { ReportEntry, ReportHeader } from "../../../abi/structs";
import { hasAck, isSignaled } from "../entry";

/** The part that an entry played: it kept the system awake, fired during the suspend, neither, or there was none. */
export type Role = "blocked" | "woke" | "earlier" | "pending";

/** One attempt to suspend. It grows as reports that continue it are judged. */
export interface Suspend {
  /** Counted from 1. */
  readonly number: number;
  /** The header of the report that the suspend itself made. */
  readonly header: ReportHeader;
  /** The entries in each role, each source once, in the order reported. */
  readonly blocked: ReportEntry[];
  readonly woke: ReportEntry[];
  readonly earlier: ReportEntry[];
  /** Koids that are known not to have caused the wake. */
  readonly blameless: Set<bigint>;
  /** How many of the entries that did not fit no later report has shown. */
  unseen: number;
}

export interface Judgement {
  /** The role of each entry, in order. */
  readonly roles: Role[];
  /** The suspend that the report made or continues. */
  readonly suspend: Suspend | undefined;
  /** Whether the report drains what an earlier one left out. */
  readonly continues: boolean;
  /** Counted from 1. Time that runs backwards starts the next. */
  readonly boot: number;
}

function roleIn(
  { suspend_start_time: start, report_time: end }: ReportHeader,
  entry: ReportEntry,
): keyof Suspend & Role {
  const neverAcknowledged = entry.initial_signal_time < start && !hasAck(entry);
  const stillHeld = entry.last_signal_time < start && (isSignaled(entry) || entry.last_ack_time >= start);
  if (neverAcknowledged || stillHeld || (isSignaled(entry) && end === start)) return "blocked";
  return entry.last_signal_time >= start ? "woke" : "earlier";
}

/** Gives entries their roles. Show it every report in order, since one may continue the one before. */
export class RoleJudge {
  #suspends = 0;
  #boot = 1;
  #lastTime = ZX_TIME_INFINITE_PAST;
  #lastResume = ZX_TIME_INFINITE_PAST;
  /** The suspend that the next report may continue, and the koids that it has shown. */
  #unfinished: { suspend: Suspend; koids: Set<bigint> } | undefined;

  /** Counts a suspend that made no report, and returns its number. */
  skipSuspend(): number {
    this.#unfinished = undefined;
    return ++this.#suspends;
  }

  judge({ header, entries }: Report, blameless: Iterable<bigint> = []): Judgement {
    // Suspends take turns, but another thread may ask for a report while one is under way.
    if (header.report_time < this.#lastTime || header.suspend_start_time < this.#lastResume) {
      this.#boot++;
      this.#lastResume = ZX_TIME_INFINITE_PAST;
      this.#unfinished = undefined;
    }
    this.#lastTime = header.report_time;
    const continues = header.suspend_start_time === ZX_TIME_INFINITE;
    const open = continues ? this.#unfinished : { suspend: this.#begin(header), koids: new Set<bigint>() };
    if (!open) return { roles: entries.map(() => "pending"), suspend: undefined, continues: false, boot: this.#boot };

    const { suspend, koids } = open;
    for (const koid of blameless) suspend.blameless.add(koid);
    const roles = entries.map((entry): Role => {
      if (continues && entry.initial_signal_time > suspend.header.report_time) return "pending";
      const role = roleIn(suspend.header, entry);
      if (!koids.has(entry.koid)) {
        koids.add(entry.koid);
        suspend[role].push(entry);
        if (continues) suspend.unseen = Math.max(0, suspend.unseen - 1);
      }
      return role;
    });
    const drained = header.unreported_wake_report_entries === 0;
    if (drained) suspend.unseen = 0;
    this.#unfinished = drained ? undefined : open;
    return { roles, suspend, continues, boot: this.#boot };
  }

  #begin(header: ReportHeader): Suspend {
    this.#lastResume = header.report_time;
    const unseen = header.unreported_wake_report_entries;
    return { number: ++this.#suspends, header, blocked: [], woke: [], earlier: [], blameless: new Set(), unseen };
  }
}
