// Several files may tell of the same suspend. It counts once, by the best of their reports.
import { ZX_TIME_INFINITE } from "../../../abi/constants";
import { earlierOf, laterOf } from "../../text/time";
import type { ExactEntry, ExactReport } from "../exact-report";
import { type Boot, reportsOf } from "./boots";
import { ReportStore } from "./report-store";

/** A log's stamp is cut to the millisecond, and is taken a little after the start. */
export const STAMP_SLACK = 3_000_000n;

export const slackOf = (boot: Boot): bigint => boot.slack ?? STAMP_SLACK;

/** The start of its suspend, or its own time if it has none. */
export const startOf = ({ header }: ExactReport): bigint => earlierOf(header.suspend_start_time, header.report_time);

export const overlap = (a: ExactReport, b: ExactReport): bigint =>
  earlierOf(a.header.report_time, b.header.report_time) - laterOf(startOf(a), startOf(b));

export const isExact = ({ estimated }: ExactReport): boolean => !estimated?.includes("report_time");

/** An entry keeps its first signal for as long as it lives. */
const isSameEntry = (a: ExactEntry, b: ExactEntry | undefined): boolean =>
  a.koid === b?.koid && a.initial_signal_time === b.initial_signal_time;

/** `slack` is how far the times of the one that is estimated may be off. */
export function isSameSuspend(a: ExactReport, b: ExactReport, slack: bigint): boolean {
  if (isExact(a) && isExact(b)) {
    const isAtOnce =
      a.header.report_time === b.header.report_time && a.header.suspend_start_time === b.header.suspend_start_time;
    return (
      isAtOnce && a.entries.every((entry, index) => index >= b.entries.length || isSameEntry(entry, b.entries[index]))
    );
  }
  const [guess, other] = isExact(a) ? [b, a] : [a, b];
  if (other.header.suspend_start_time === ZX_TIME_INFINITE) return false;
  if (guess.logged && other.logged && guess.logged !== other.logged) return false;
  const isNear = (field: "report_time" | "suspend_start_time"): boolean => {
    const gap = guess.header[field] - other.header[field];
    return gap <= slack && -gap <= slack;
  };
  const others = new Map(other.entries.map((entry) => [entry.koid, entry]));
  const shared = guess.entries.filter((entry) => isSameEntry(entry, others.get(entry.koid)));
  if (shared.length === 0) {
    // Only the times are left where one of them lacks entries.
    const lacksSome = [guess, other].some(
      ({ header, entries }) => header.unreported_wake_report_entries > 0 || entries.length === 0,
    );
    return lacksSome && slack !== ZX_TIME_INFINITE && (isNear("suspend_start_time") || isNear("report_time"));
  }
  // A stuck source shows the same entry in one blocked attempt after another, but a wake is one signal's.
  if (guess.logged !== "woken")
    return (
      isNear("suspend_start_time") &&
      (!isExact(other) || shared.some((entry) => entry.initial_signal_time <= other.header.report_time))
    );
  const { suspend_start_time: start, report_time: end } = other.header;
  const isWithin = ({ koid, last_signal_time: time }: ExactEntry): boolean =>
    isExact(other) ? time >= start && time <= end : time === others.get(koid)?.last_signal_time;
  return shared.some(isWithin) || (slack === STAMP_SLACK && isNear("report_time"));
}

/** The kernel's word outranks an estimate, more entries outrank fewer, and a stamp with more digits one with fewer. */
function better(a: ExactReport, b: ExactReport, prefersB: boolean): ExactReport {
  const lead =
    (b.estimated?.length ?? 0) - (a.estimated?.length ?? 0) ||
    a.entries.length - b.entries.length ||
    Number(b.untimed ?? 0) - Number(a.untimed ?? 0);
  const [best, other] = lead > 0 || (lead === 0 && !prefersB) ? [a, b] : [b, a];
  // Inspect and a trace may have lost the very entry that the log has.
  if (isExact(best) && best.estimated?.includes("unreported_wake_report_entries")) {
    const koids = new Set(best.entries.map(({ koid }) => koid));
    const found = other.entries
      .filter(({ koid }) => !koids.has(koid))
      .slice(0, best.header.unreported_wake_report_entries);
    best.entries = best.entries.concat(found);
    best.header.unreported_wake_report_entries -= found.length;
  }
  return best;
}

/** Walks the reports of one boot. */
class Cursor {
  next: ExactReport | undefined;
  #hasBegun = false;
  readonly #reports: Iterator<ExactReport, undefined>;

  constructor(boot: Boot) {
    this.#reports = reportsOf(boot);
    this.next = this.#reports.next().value;
  }

  /** Whether the file tells of all the time from the last report that was taken to the next. */
  get covers(): boolean {
    return this.#hasBegun && this.next !== undefined && !this.next.gap;
  }

  take(): ExactReport {
    const report = this.next as ExactReport;
    this.next = this.#reports.next().value;
    this.#hasBegun = true;
    return report;
  }
}

/** The reports of both, in the order of time. */
function* interleave(first: Boot, second: Boot, marksGaps: boolean): Generator<ExactReport> {
  const slack = laterOf(slackOf(first), slackOf(second));
  const [these, those] = [new Cursor(first), new Cursor(second)];
  for (let isFirst = true; these.next ?? those.next; isFirst = false) {
    const [a, b] = [these.next, those.next];
    const followsGap = marksGaps && !isFirst && !these.covers && !those.covers;
    let report: ExactReport;
    if (a && b && isSameSuspend(a, b, slack)) {
      const prefersB = slackOf(second) === slackOf(first) ? startOf(b) > startOf(a) : slackOf(second) < slackOf(first);
      report = better(these.take(), those.take(), prefersB);
    } else {
      report = (a && (!b || a.header.report_time <= b.header.report_time) ? these : those).take();
    }
    if (followsGap) report.gap = true;
    else if (report.gap) delete report.gap;
    yield report;
  }
}

/** Whether the kernel's own times show two suspends at once, which one boot cannot have. */
export function contradict(first: Boot, second: Boot): boolean {
  const [these, those] = [new Cursor(first), new Cursor(second)];
  while (these.next && those.next) {
    const [a, b] = [these.next, those.next];
    if (!a.estimated && !b.estimated && overlap(a, b) > 0n && !isSameSuspend(a, b, 0n)) return true;
    (a.header.report_time <= b.header.report_time ? these : those).take();
  }
  return false;
}

/** Stores reports of one boot. An estimate gives way to the report before it, so that time never seems to go back. */
function append(store: ReportStore, reports: Iterable<ExactReport>): void {
  let floor = store.length > 0 ? store.at(store.length - 1).header.report_time : 0n;
  for (const report of reports) {
    const { header } = report;
    if (!isExact(report)) {
      header.suspend_start_time = laterOf(header.suspend_start_time, floor);
      header.report_time = laterOf(header.report_time, floor);
    }
    floor = header.report_time;
    store.push(report);
  }
}

function mergePair(first: Boot, second: Boot, marksGaps: boolean): Boot {
  const store = new ReportStore();
  append(store, interleave(first, second, marksGaps));
  const slack = laterOf(slackOf(first), slackOf(second));
  return { store, start: 0, end: store.length, slack };
}

/** One boot, from what several files tell of it. */
export function mergeBoots(parts: readonly Boot[]): Boot {
  const sizeOf = ({ start, end }: Boot): number => end - start;
  // A program that saves each report as a file of its own leaves nothing out between them.
  const marksGaps = parts.some((part) => sizeOf(part) > (part.isUnbroken ? 0 : 1));
  // Merged in pairs, a report is copied once for each doubling of the number of files. The best timed go first.
  let merged = parts.filter((part) => sizeOf(part) > 0).sort((a, b) => Number(slackOf(a) - slackOf(b)));
  while (merged.length > 1) {
    merged = merged.flatMap((part, at, all) =>
      at % 2 === 1 ? [] : at + 1 < all.length ? mergePair(part, all[at + 1] as Boot, marksGaps) : part,
    );
  }
  const names = new Map(parts.flatMap((part) => [...(part.names ?? [])]));
  const resumes = parts.flatMap((part) => part.resumes ?? []).sort((a, b) => Number(a - b));
  const era = parts.find((part) => part.era)?.era;
  return {
    ...((merged[0] ?? parts[0]) as Boot),
    names,
    resumes,
    isUnbroken: parts.every((part) => part.isUnbroken),
    ...(era && { era }),
  };
}
