// Adds up what each source did and what it cost.
import { hasAck, isDeadline, isSignaled, sourceKey } from "../entry";
import type { ExactEntry } from "../exact-report";
import { earlierOf, laterOf } from "../../text/time";
import { type Activity, ActivityLog, spansOf } from "./activity";
import { type Burst, SignalHistory } from "./burst";
import { Account, type Blame, Ledger } from "./cost";
import type { Cause, JudgedReport, Source, Step } from "./suspend";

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
  /** Whether the first source would stay first, whatever caused the uncertain and the unexplained suspends. */
  certain: boolean;
  /** The costliest first. */
  sources: SourceSummary[];
  /** The entries of sources past the first 50,000, which are not listed. */
  unlistedEntries: number;
}

const MAX_SOURCES = 50_000;
/** Bursts are looked for in this many sources of a boot: the first to have a second entry. */
const MAX_HISTORIES = 2000;

/** A source's figures while they are added up. */
class Tally extends Account {
  label: string | undefined;
  woke = 0;
  blocked = 0;
  alsoFired = 0;
  suspected = 0;
  signals = 0;
  timeToAck: SourceSummary["timeToAck"];
  stuck: SourceSummary["stuck"];
  burst: Burst | undefined;
  firstEntry: { boot: number; time: bigint; signals: number } | undefined;
  history: SignalHistory | undefined;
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
    const identity = label === undefined ? { koid, name } : { koid, name, label };
    return { ...identity, awake, woke, blocked, alsoFired, suspected, signals, timeToAck, stuck, burst };
  }
}

function costliestFirst(a: Tally, b: Tally): number {
  return (
    Number(b.awake - a.awake) ||
    b.woke + b.blocked - (a.woke + a.blocked) ||
    b.signals - a.signals ||
    Number((b.timeToAck?.longest ?? 0n) - (a.timeToAck?.longest ?? 0n)) ||
    Number(a.koid - b.koid)
  );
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
  #unlistedEntries = 0;
  readonly #sources = new Map<string, Tally>();
  /** The source that last had each koid, which spares most entries the making of a key. */
  readonly #byKoid = new Map<bigint, Tally>();
  /** Stands for an unknown cause, and for the sources that are not listed. */
  readonly #nobody = new Tally(0n, "");
  readonly #log = new ActivityLog(({ entry }) => this.#addEntry(entry));
  readonly #ledger = new Ledger();
  #withHistory: Tally[] = [];
  #boot = 0;
  #bootStart = 0n;
  #lastReportTime = 0n;
  /** When the current stretch awake began, and who answers for it. */
  #awakeSince = 0n;
  #blame = this.#nobody.soleBlame;

  add(step: Step): void {
    if (step.kind === "suspend") {
      const { suspend_start_time: start, report_time: end } = step.header;
      this.#addSuspend(step, earlierOf(start, end), end, this.#blameFor(step));
    } else if (step.kind === "report") {
      this.#enterBoot(step.boot, step.reports[0].header.report_time);
      this.#addReport(step.reports[0], this.#awakeSince);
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
    const tallies = [...this.#sources.values()].sort(costliestFirst);
    const unattributed = this.#nobody.awake;
    return {
      ...this.#totals,
      suspended: this.#suspended,
      awake: tallies.reduce((sum, { awake }) => sum + awake, unattributed),
      unattributed,
      certain: staysFirst(tallies, unattributed),
      sources: tallies.map(({ summary }) => summary),
      unlistedEntries: this.#unlistedEntries,
    };
  }

  #tallyOf(source: Source): Tally {
    const { koid, name, label } = source;
    let tally = this.#byKoid.get(koid);
    if (tally?.name !== name) {
      const key = sourceKey(source);
      tally = this.#sources.get(key);
      if (!tally && this.#sources.size === MAX_SOURCES) return this.#nobody;
      if (!tally) this.#sources.set(key, (tally = new Tally(koid, name)));
      this.#byKoid.set(koid, tally);
    }
    if (label !== undefined) tally.label = label;
    return tally;
  }

  /** Counts the suspend for each source that played a part in it. */
  #blameFor(
    cause: Pick<Cause, "outcome" | "certain"> & Record<"culprits" | "alsoFired" | "suspects", readonly Source[]>,
  ): Blame {
    this.#totals.suspends++;
    for (const source of cause.alsoFired) this.#tallyOf(source).alsoFired++;
    const culprits = cause.culprits.map((source) => this.#tallyOf(source));
    for (const tally of culprits) {
      if (cause.outcome === "woken") tally.woke++;
      else tally.blocked++;
    }
    if (culprits.length === 0) {
      this.#totals.unexplained++;
      return this.#nobody.soleBlame;
    }
    if (cause.certain) return { culprits, otherSuspects: undefined };
    this.#totals.uncertain++;
    const suspects = cause.suspects.map((source) => this.#tallyOf(source));
    for (const tally of suspects) tally.suspected++;
    return { culprits, otherSuspects: suspects.slice(culprits.length) };
  }

  #addSuspend({ boot, reports }: Step, start: bigint, end: bigint, blame: Blame): void {
    this.#enterBoot(boot, start);
    this.#endStretch(start);
    this.#suspended += end - start;
    this.#lastReportTime = this.#awakeSince = end;
    this.#blame = blame;
    for (const report of reports) this.#addReport(report, start);
    // An entry that was left out may yet show who was signaled.
    const isWhole = reports[reports.length - 1]?.header.unreported_wake_report_entries === 0;
    if (isWhole || this.#ledger.isFull) this.#ledger.settle(end);
  }

  #endStretch(time: bigint): void {
    if (time <= this.#awakeSince) return;
    this.#ledger.addStretch(this.#awakeSince, time, this.#blame);
    this.#awakeSince = time;
  }

  /** From `asleepSince` until the current stretch began, the system was not awake. */
  #addReport(report: JudgedReport, asleepSince: bigint): void {
    this.#totals.reports++;
    if (report.context.estimated?.length) this.#totals.estimated++;
    const time = (this.#lastReportTime = report.header.report_time);
    for (const activity of this.#log.add(report)) {
      const { entry, since } = activity;
      if (isDeadline(entry)) continue;
      if (isSignaled(entry) && (since < asleepSince || time > this.#awakeSince)) {
        this.#ledger.addSpan(this.#tallyOf(entry), since, time);
      }
      if (hasAck(entry)) {
        for (const { from, to } of spansOf(entry)) {
          if (to !== undefined) this.#ledger.addSpan(this.#tallyOf(entry), from, earlierOf(to, time));
        }
      }
      if (activity.unacknowledgedIn > 1) this.#noteStuck(activity);
    }
  }

  #noteStuck({ entry, report, reportTime, since, unacknowledgedIn: reports }: Activity): void {
    const tally = this.#tallyOf(entry);
    const duration = reportTime - since;
    if (!tally.stuck || duration >= tally.stuck.duration) tally.stuck = { reports, duration, lastReport: report };
  }

  /** Counts an entry once, however often it was reported. */
  #addEntry(entry: ExactEntry): void {
    const tally = this.#tallyOf(entry);
    if (tally === this.#nobody) return void this.#unlistedEntries++;
    tally.signals += entry.signal_count;
    this.#addToHistory(tally, entry);
    if (isDeadline(entry) || !hasAck(entry)) return;
    for (const { from, to } of spansOf(entry)) {
      if (to === undefined) continue;
      const times = (tally.timeToAck ??= { samples: 0, total: 0n, longest: 0n });
      times.samples++;
      times.total += to - from;
      times.longest = laterOf(times.longest, to - from);
    }
  }

  #addToHistory(tally: Tally, { initial_signal_time: time, signal_count: signals }: ExactEntry): void {
    if (!tally.history) {
      if (tally.firstEntry?.boot !== this.#boot) return void (tally.firstEntry = { boot: this.#boot, time, signals });
      if (this.#withHistory.length === MAX_HISTORIES) return;
      this.#withHistory.push(tally);
      tally.history = new SignalHistory();
      tally.history.add(tally.firstEntry.time, tally.firstEntry.signals);
    }
    tally.history.add(time, signals);
  }

  #enterBoot(boot: number, time: bigint): void {
    if (boot === this.#boot) return;
    this.#endBoot();
    this.#totals.boots++;
    this.#boot = boot;
    this.#bootStart = this.#lastReportTime = this.#awakeSince = time;
    this.#blame = this.#nobody.soleBlame;
  }

  #endBoot(): void {
    this.#endStretch(this.#lastReportTime);
    this.#ledger.settle(this.#awakeSince);
    this.#log.flush();
    for (const tally of this.#withHistory) {
      const burst = tally.history?.burst(this.#boot, this.#bootStart, this.#lastReportTime);
      if (burst && burst.signals > (tally.burst?.signals ?? 0)) tally.burst = burst;
      tally.history = undefined;
    }
    this.#withHistory = [];
  }
}

export function summarize(steps: Iterable<Step>): Summary {
  const summarizer = new Summarizer();
  for (const step of steps) summarizer.add(step);
  return summarizer.finish();
}
