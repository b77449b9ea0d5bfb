// Makes reports of the suspends in a log. The log has no headers, so their times are worked out from its stamps.
import { ZX_TIME_INFINITE } from "../../../../abi/constants";
import { earlierOf, laterOf } from "../../../text/time";
import { hasAck, isDeadline, isSignaled, isVirtual } from "../../entry";
import { type ExactEntry, type ExactReport, HEADER_FIELDS } from "../../exact-report";
import { addLabels, type Boot } from "../boots";
import { bootTimeOf, clockTimeOf, isTimeOfDay, type LogLine } from "../log-prefix";
import { ReportStore } from "../report-store";
import type { LoggedSuspend, LogListener } from "./log-parser";
import { Notices } from "./notices";

const MILLISECOND = 1_000_000n;
const SECOND = 1000n * MILLISECOND;
const MINUTE = 60n * SECOND;
const DAY = 1440n * MINUTE;
/** Another clock is set by a wake, and is off by the time from that to the kernel's heading. */
const OTHER_CLOCK_SLACK = 250n * MILLISECOND;
/** The lines that follow a report within this time are about that report, and say nothing of the time awake. */
const OWN_LINES_TIME = 5n * MILLISECOND;
const MAX_WAITING = 10_000;
const MAX_NAMES = 10_000;
const MAX_RESUMES = 1000;

const latestTime = (entry: ExactEntry): bigint =>
  hasAck(entry) ? laterOf(entry.last_signal_time, entry.last_ack_time) : entry.last_signal_time;

/** The times that the kernel itself took, where there are any. A virtual source's are its driver's word. */
function trustedTimes({ entries }: LoggedSuspend): bigint[] {
  const physical = entries.filter((entry) => !isVirtual(entry));
  return (physical.length > 0 ? physical : entries).map(latestTime).filter((time) => time !== ZX_TIME_INFINITE);
}

/** Whether its stamps are boot times. Those of a clock that stops in a suspend are soon behind the entries. */
function isStamped({ heading, entries }: LoggedSuspend): boolean {
  const time = bootTimeOf(heading);
  return time !== undefined && entries.every((entry) => isVirtual(entry) || entry.last_signal_time < time + SECOND);
}

export class LogHistory implements LogListener {
  readonly boots: Boot[] = [];
  readonly #store = new ReportStore();
  #boot = this.#newBoot();
  #lastTime = 0n;
  #lastReport: ExactReport | undefined;
  /** A reading of the clock that stamps the lines, if that is not boot time, and the boot time that goes with it. */
  #setting: { readonly clock: bigint; readonly boot: bigint } | undefined;
  /** Blocked attempts, which cannot set that clock, until a wake does. */
  #waiting: LoggedSuspend[] = [];
  #guessedStarts = 0;
  readonly #notices: Notices;

  /** With `onReport`, each report is made at once and passed to it. */
  constructor(
    private readonly notify: (message: string) => void,
    private readonly onReport?: (report: ExactReport) => void,
  ) {
    this.#notices = new Notices(notify, onReport ? Infinity : undefined);
  }

  suspend(suspend: LoggedSuspend): void {
    if (isStamped(suspend)) {
      this.#release();
      this.#add(suspend, bootTimeOf);
      return;
    }
    if (this.#provesReboot(suspend)) this.reboot();
    const [clock, times] = [clockTimeOf(suspend.heading), trustedTimes(suspend)];
    const setsClock = suspend.outcome === "woken" && times.length > 0;
    if (setsClock && clock !== undefined) this.#setting = { clock, boot: times.reduce(laterOf) };
    this.#waiting.push(suspend);
    if (this.#setting || clock === undefined || this.onReport || this.#waiting.length === MAX_WAITING) this.#release();
  }

  driver(koid: bigint, name: string, time: bigint | undefined): void {
    const boot = this.#boot;
    if ((boot.names ??= new Map()).size < MAX_NAMES) boot.names.set(koid, name);
    if (time !== undefined && boot.start === boot.end && (boot.resumes ??= []).length < MAX_RESUMES)
      boot.resumes.push(time);
  }

  reboot(): void {
    this.#release();
    if (this.#boot.start === this.#boot.end && !this.#boot.names) return;
    this.#boot = this.#newBoot();
    [this.#lastTime, this.#lastReport, this.#setting] = [0n, undefined, undefined];
  }

  notice(line: number, message: string): void {
    this.#notices.add(`line ${line}: ${message}`);
  }

  end(): void {
    this.#release();
    this.#notices.end();
    if (this.#guessedStarts === 0) return;
    const which = `${this.#guessedStarts} of the ${this.#store.length} suspends`;
    this.notify(`no stamped line shows the start of ${which}, so the times asleep and awake are not sure`);
  }

  #newBoot(): Boot {
    const boot = { store: this.#store, start: this.#store.length, end: this.#store.length, isUnbroken: true };
    this.boots.push(boot);
    return boot;
  }

  /** A source that fired before the last suspend's own did, and has been signaled since, was in that one's list. */
  #provesReboot({ outcome, entries }: LoggedSuspend): boolean {
    const before = this.#waiting.at(-1)?.entries ?? this.#lastReport?.entries ?? [];
    const times = before.filter((entry) => !isVirtual(entry)).map((entry) => entry.last_signal_time);
    if (times.length === 0) return false;
    const [latest, listed] = [times.reduce(laterOf), new Map(before.map((entry) => [entry.koid, entry]))];
    const isWhole = !this.#lastReport?.header.unreported_wake_report_entries;
    return entries.some((entry) => {
      if (isVirtual(entry) || entry.last_signal_time + SECOND >= latest) return false;
      const old = listed.get(entry.koid);
      if (outcome === "woken") return true;
      return old ? entry.last_signal_time < old.last_signal_time : isWhole && isSignaled(entry) && !hasAck(entry);
    });
  }

  #release(): void {
    for (const suspend of this.#waiting.splice(0)) {
      const clock = clockTimeOf(suspend.heading);
      const isSet = clock !== undefined && this.#setting !== undefined;
      this.#boot.slack = laterOf(this.#boot.slack ?? 0n, isSet ? OTHER_CLOCK_SLACK : ZX_TIME_INFINITE);
      const boot = trustedTimes(suspend).reduce(laterOf, this.#lastTime);
      if (clock !== undefined) this.#setting ??= { clock, boot };
      const setting = this.#setting;
      this.#add(suspend, (line) => {
        const time = clockTimeOf(line);
        if (time === undefined || !setting) return undefined;
        const guess = setting.boot + time - setting.clock;
        if (!isTimeOfDay(line)) return guess;
        // A suspend that slept lies before its wake, and a blocked attempt after the signals that it lists.
        const dayStart = suspend.outcome === "woken" ? boot + MINUTE - DAY : boot - MINUTE;
        return dayStart + ((((guess - dayStart) % DAY) + DAY) % DAY);
      });
    }
  }

  /** A stamp is cut short, so the times of the entries, which are exact, may put a bound on it. */
  #add(suspend: LoggedSuspend, timeOf: (line: LogLine) => bigint | undefined): void {
    const { outcome, entries, lost, first, heading, last } = suspend;
    const stamp = timeOf(last) ?? timeOf(heading);
    const times =
      stamp === undefined ? trustedTimes(suspend) : entries.map(latestTime).filter((time) => time < stamp + SECOND);
    const end = earlierOf(times.reduce(laterOf, laterOf(this.#lastTime, stamp ?? 0n)), ZX_TIME_INFINITE - 1n);
    let start = first && timeOf(first);
    let isUntimed = stamp === undefined;
    if (outcome === "blocked") {
      const since = entries.filter(isSignaled).map((entry) => entry.initial_signal_time);
      start = laterOf(start ?? timeOf(heading) ?? end, since.reduce(earlierOf, end));
      if (isUntimed) this.#guessedStarts++;
    } else if (start === undefined) {
      const wake = entries.map((entry) => entry.last_signal_time).reduce(earlierOf, end);
      const showsAwake = (time: bigint): boolean => time + MILLISECOND < wake && time > this.#lastTime + OWN_LINES_TIME;
      const lastAwake = isStamped(suspend) ? suspend.stampsBefore.findLast(showsAwake) : undefined;
      start = lastAwake ?? (this.#lastReport ? this.#lastTime : wake - 1n);
      isUntimed = lastAwake === undefined;
      this.#guessedStarts++;
    }
    const header = {
      report_time: end,
      suspend_start_time: earlierOf(laterOf(start, this.#lastTime), end),
      // The deadline is always a source.
      total_wake_sources: entries.length + lost + (entries.some(isDeadline) ? 0 : 1),
      unreported_wake_report_entries: lost,
    };
    const report: ExactReport = { header, entries, estimated: [...HEADER_FIELDS], logged: outcome };
    if (isUntimed) report.untimed = true;
    const boot = this.#boot;
    if (boot.start === boot.end && boot.start > 0) report.rebooted = true;
    this.#store.push(report);
    [boot.end, boot.resumes, this.#lastTime, this.#lastReport] = [this.#store.length, undefined, end, report];
    if (!this.onReport) return;
    addLabels(report, boot.names);
    this.onReport(report);
  }
}
