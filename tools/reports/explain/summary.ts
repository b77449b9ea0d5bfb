import type { ReportEntry } from "../../../abi/structs";
import { isDeadline, signaledSince, sourceKey } from "../entry";
import { earlierOf, laterOf } from "../../text/time";
import { type Activity, ActivityLog, spansOf } from "./activity";
import type { Recording } from "./recording";
import type { Suspend } from "./suspend";

/** What one source did over many reports. Times are nanoseconds. */
export interface SourceSummary {
  readonly koid: bigint;
  readonly name: string;
  /** The suspends that it ended, that it prevented, and in which it fired without being the cause. */
  woke: number;
  blocked: number;
  alsoFired: number;
  signals: number;
  /** The times from a signal to its ack that the reports hold. */
  timeToAck: { samples: number; total: bigint; longest: bigint } | undefined;
  /** Its longest run of reports without an ack, if that is two or more, and how long it had waited by the last. */
  stuck: { reports: number; duration: bigint; lastReport: number } | undefined;
}

/** Many reports in figures. Times are nanoseconds. */
export interface Summary {
  reports: number;
  suspends: number;
  /** The suspends whose cause no report shows. */
  unexplained: number;
  boots: number;
  /** From the start of each suspend to its report. */
  suspended: bigint;
  /** The rest of the time from the first suspend or report of each boot to its last report. */
  awake: bigint;
  /** Worst first. */
  sources: SourceSummary[];
  /** The entries of sources past the first 50,000, which are not listed. */
  unlistedEntries: number;
}

const MAX_SOURCES = 50_000;

const disturbances = (source: SourceSummary): number => source.woke + source.blocked;

function worstFirst(a: SourceSummary, b: SourceSummary): number {
  const slower = Number((b.timeToAck?.longest ?? 0n) - (a.timeToAck?.longest ?? 0n));
  return disturbances(b) - disturbances(a) || b.signals - a.signals || slower || Number(a.koid - b.koid);
}

function addActivity(source: SourceSummary, entry: ReportEntry): void {
  source.signals += entry.signal_count;
  for (const { from, to } of isDeadline(entry) ? [] : spansOf(entry)) {
    if (to === undefined) continue;
    const times = (source.timeToAck ??= { samples: 0, total: 0n, longest: 0n });
    times.samples++;
    times.total += to - from;
    times.longest = laterOf(times.longest, to - from);
  }
}

function noteStuck(source: SourceSummary, { entry, report, reportTime, unacknowledgedIn: reports }: Activity): void {
  if (reports <= (source.stuck?.reports ?? 1)) return;
  source.stuck = { reports, duration: reportTime - signaledSince(entry), lastReport: report };
}

export function summarize(recording: Recording): Summary {
  const summary: Summary = {
    ...{ reports: 0, suspends: 0, unexplained: 0, boots: 0 },
    ...{ suspended: 0n, awake: 0n, sources: [], unlistedEntries: 0 },
  };
  const sources = new Map<string, SourceSummary>();
  function sourceOf(entry: ReportEntry): SourceSummary | undefined {
    const { koid, name } = entry;
    const key = sourceKey(entry);
    let source = sources.get(key);
    if (!source && sources.size < MAX_SOURCES) {
      source = { koid, name, woke: 0, blocked: 0, alsoFired: 0, signals: 0, timeToAck: undefined, stuck: undefined };
      sources.set(key, source);
    }
    return source;
  }
  function tally(entries: ReportEntry[], figure: "woke" | "blocked" | "alsoFired"): void {
    for (const source of entries.map(sourceOf)) if (source) source[figure]++;
  }
  function addSuspend(suspend: Suspend): void {
    const { outcome, culprits, alsoFired } = suspend;
    summary.suspends++;
    if (outcome === "unknown") summary.unexplained++;
    tally(culprits, outcome === "woken" ? "woke" : "blocked");
    tally(alsoFired, "alsoFired");
  }
  const log = new ActivityLog(({ entry }) => {
    const source = sourceOf(entry);
    if (source) addActivity(source, entry);
    else summary.unlistedEntries++;
  });

  let open: Suspend | undefined;
  let clock = 0n;
  for (const report of recording.reports()) {
    const end = report.header.report_time;
    const start = earlierOf(report.header.suspend_start_time, end);
    if (report.boot !== summary.boots) [summary.boots, clock] = [report.boot, start];
    summary.reports++;
    summary.suspended += end - start;
    summary.awake += start - clock;
    clock = end;
    if (open && open !== report.suspend) addSuspend(open);
    open = report.suspend;
    log.add(report);
    for (const entry of report.entries) {
      const activity = log.latest(entry.koid, report.boot) as Activity;
      const source = activity.unacknowledgedIn > 1 && sourceOf(entry);
      if (source) noteStuck(source, activity);
    }
  }
  if (open) addSuspend(open);
  log.flush();
  summary.sources = [...sources.values()].sort(worstFirst);
  return summary;
}
