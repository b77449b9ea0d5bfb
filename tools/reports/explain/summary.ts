// Walks the steps, divides their time into asleep and awake, and adds up the whole.
import type { ReportHeader } from "../../../abi/structs";
import { earlierOf, laterOf } from "../../text/time";
import { isDeadline, isSignaled } from "../entry";
import { type Activity, ActivityLog, answeredSince } from "./activity";
import { type Blame, Ledger } from "./cost";
import type { Cause, JudgedReport, Source, Step } from "./suspend";
import { Tallies } from "./tallies";
import type { SourceSummary, Tally } from "./tally";

/** Many reports in figures. Times are nanoseconds. */
export interface Summary {
  reports: number;
  suspends: number;
  /** The suspends whose cause no report shows. */
  unexplained: number;
  /** The suspends that have a likeliest cause, which the reports do not prove. */
  uncertain: number;
  /** The reports whose header is in part an estimate. */
  estimated: number;
  boots: number;
  /** From the start of each suspend to its report. */
  suspended: bigint;
  /** The rest of the time from the first suspend or report of each boot to its last report. */
  awake: bigint;
  /** The part of `awake` that is charged to no source. */
  unattributed: bigint;
  /** The time that no file covers. It is part of neither `suspended` nor `awake`. */
  unrecorded: bigint;
  /** Whether the first source would stay first, whatever caused the uncertain and the unexplained suspends. */
  certain: boolean;
  /** The costliest first. */
  sources: SourceSummary[];
  /** The entries of sources past the first 50,000, which are not listed. */
  unlistedEntries: number;
}

function staysFirst([first, ...others]: Tally[], unattributed: bigint): boolean {
  if (!first || (first.awake === 0n && first.suspected > 0)) return false;
  const lead = first.awake - first.doubtful - unattributed;
  return lead >= 0n && others.every(({ awake, possible }) => awake + possible <= lead);
}

/** Takes the steps one at a time, and holds none of them. */
export class Summarizer {
  readonly #totals = { reports: 0, suspends: 0, unexplained: 0, uncertain: 0, estimated: 0, boots: 0 };
  #suspended = 0n;
  #unrecorded = 0n;
  readonly #tallies = new Tallies();
  readonly #log = new ActivityLog(({ entry }) => this.#tallies.addEntry(entry));
  readonly #ledger = new Ledger();
  #boot = 0;
  /** Since then the record has had no reboot and no gap. */
  #recordStart = 0n;
  #lastReportTime = 0n;
  /** From then until the current stretch began, the system was not awake. */
  #asleepSince = 0n;
  /** When the current stretch awake began, and who answers for it. */
  #awakeSince = 0n;
  #blame = this.#tallies.nobody.soleBlame;

  add(step: Step): void {
    const first = step.reports[0];
    if (first?.context.gap && step.boot === this.#boot) this.#skipGap(first.header);
    if (step.kind === "suspend") {
      const { suspend_start_time: start, report_time: end } = step.header;
      // Where the start is not known, no time before it is charged to anyone.
      const isUntimed = step.context.untimed && step.boot === this.#boot;
      this.#addSuspend(step, earlierOf(isUntimed ? this.#awakeSince : start, end), end, this.#blameFor(step));
    } else if (step.kind === "report") {
      this.#enterBoot(step.boot, step.reports[0].header.report_time);
      this.#asleepSince = this.#awakeSince;
      this.#addReport(step.reports[0]);
      if (!this.#ledger.isFull) return;
      this.#endStretch(this.#lastReportTime);
      this.#ledger.settle(this.#awakeSince);
    } else if (step.truth?.outcome && step.truth.start !== undefined && step.truth.end !== undefined) {
      const { outcome, culprits, start, end } = step.truth;
      this.#addSuspend(
        step,
        start,
        end,
        this.#blameFor({ outcome, culprits, alsoFired: [], suspects: [], certain: true }),
      );
    }
  }

  /** Call it once, after the last step. */
  finish(): Summary {
    this.#endBoot();
    const tallies = this.#tallies.ranked();
    const unattributed = this.#tallies.nobody.awake;
    return {
      ...this.#totals,
      suspended: this.#suspended,
      awake: tallies.reduce((sum, { awake }) => sum + awake, unattributed),
      unattributed,
      unrecorded: this.#unrecorded,
      certain: staysFirst(tallies, unattributed),
      sources: tallies.map(({ summary }) => summary),
      unlistedEntries: this.#tallies.unlistedEntries,
    };
  }

  /** Counts the suspend for each source that played a part in it. */
  #blameFor(
    cause: Pick<Cause, "outcome" | "certain"> & Record<"culprits" | "alsoFired" | "suspects", readonly Source[]>,
  ): Blame {
    this.#totals.suspends++;
    const tallies = this.#tallies;
    for (const source of cause.alsoFired) tallies.of(source).alsoFired++;
    const count = cause.outcome === "woken" ? "woke" : "blocked";
    if (cause.certain && cause.culprits.length === 1) {
      const tally = tallies.of(cause.culprits[0] as Source);
      if (count === "woke") tally.woke++;
      else tally.blocked++;
      return tally.soleBlame;
    }
    const culprits = cause.culprits.map((source) => tallies.of(source));
    for (const tally of culprits) tally[count]++;
    if (culprits.length === 0) {
      this.#totals.unexplained++;
      return this.#tallies.nobody.soleBlame;
    }
    if (cause.certain) return { culprits, otherSuspects: undefined };
    this.#totals.uncertain++;
    const suspects = cause.suspects.map((source) => tallies.of(source));
    for (const tally of suspects) tally.suspected++;
    return { culprits, otherSuspects: suspects.slice(culprits.length) };
  }

  #addSuspend({ boot, reports }: Step, start: bigint, end: bigint, blame: Blame): void {
    this.#enterBoot(boot, start);
    this.#endStretch(start);
    this.#suspended += end - start;
    this.#lastReportTime = this.#awakeSince = end;
    this.#blame = blame;
    this.#asleepSince = start;
    for (const report of reports) this.#addReport(report);
    // An entry that was left out may yet show who was signaled.
    const isWhole = reports[reports.length - 1]?.header.unreported_wake_report_entries === 0;
    if (isWhole || this.#ledger.isFull) this.#ledger.settle(end);
  }

  #endStretch(time: bigint): void {
    if (time <= this.#awakeSince) return;
    this.#ledger.addStretch(this.#awakeSince, time, this.#blame);
    this.#awakeSince = time;
  }

  #addReport(report: JudgedReport): void {
    this.#totals.reports++;
    if (report.context.estimated?.length) this.#totals.estimated++;
    this.#lastReportTime = report.header.report_time;
    this.#log.add(report, this.#addActivity);
  }

  readonly #addActivity = (activity: Activity): void => {
    const { entry, since, reportTime: time } = activity;
    if (isDeadline(entry)) return;
    if (isSignaled(entry) && (since < this.#asleepSince || time > this.#awakeSince)) {
      this.#ledger.addSpan(this.#tallies.of(entry), since, time);
    }
    const from = answeredSince(entry);
    if (from !== undefined) this.#ledger.addSpan(this.#tallies.of(entry), from, earlierOf(entry.last_ack_time, time));
    if (activity.unacknowledgedIn > 1) this.#tallies.of(entry).noteStuck(activity);
  };

  #enterBoot(boot: number, time: bigint): void {
    if (boot === this.#boot) return;
    this.#endBoot();
    this.#totals.boots++;
    this.#boot = boot;
    this.#startRecord(time);
  }

  #endBoot(): void {
    this.#log.flush();
    this.#endRecord();
  }

  /** The system may have slept through a gap or not, so nobody is charged for it. */
  #skipGap({ suspend_start_time: start, report_time: end }: ReportHeader): void {
    const time = laterOf(earlierOf(start, end), this.#lastReportTime);
    this.#unrecorded += time - this.#lastReportTime;
    this.#endRecord();
    this.#startRecord(time);
  }

  #startRecord(time: bigint): void {
    this.#recordStart = this.#lastReportTime = this.#awakeSince = time;
    this.#blame = this.#tallies.nobody.soleBlame;
  }

  #endRecord(): void {
    this.#endStretch(this.#lastReportTime);
    this.#ledger.settle(this.#awakeSince);
    this.#tallies.findBursts(this.#boot, this.#recordStart, this.#lastReportTime);
  }
}

export function summarize(steps: Iterable<Step>): Summary {
  const summarizer = new Summarizer();
  for (const step of steps) summarizer.add(step);
  return summarizer.finish();
}
