// What a timeline shows, and where each instant lies on it.
import { ZX_TIME_INFINITE } from "../../../abi/constants";
import type { ReportEntry } from "../../../abi/structs";
import { sourceKey } from "../entry";
import { type Activity, ActivityLog, spansOf } from "../explain/activity";
import type { Recording } from "../explain/recording";
import type { Suspend } from "../explain/suspend";
import { InputError } from "../../text/input-error";

const MAX_REPORTS = 5000;
const MAX_ENTRIES = 50_000;

export interface Instant {
  readonly boot: number;
  readonly time: bigint;
}

interface Timeline {
  readonly suspends: (readonly [boot: number, suspend: Suspend])[];
  readonly activities: Activity[];
  /** One entry of each source, in the order of the rows. */
  readonly sources: ReportEntry[];
  /** Every instant at which something is drawn, in order. */
  readonly instants: Instant[];
}

const instantKey = (boot: number, time: bigint): string => `${boot} ${time}`;

export function timelineOf(recording: Recording): Timeline {
  const suspends = new Map<Suspend, number>();
  const activities: Activity[] = [];
  const sources = new Map<string, ReportEntry>();
  const instants = new Map<string, Instant>();
  const mark = (boot: number, ...times: (bigint | undefined)[]): void => {
    for (const time of times) if (time !== undefined) instants.set(instantKey(boot, time), { boot, time });
  };
  const log = new ActivityLog((activity) => activities.push(activity));
  let [reports, entries] = [0, 0];
  for (const report of recording.reports()) {
    if (++reports > MAX_REPORTS || (entries += report.entries.length) > MAX_ENTRIES) {
      const limit = `an SVG shows at most ${MAX_REPORTS} reports and ${MAX_ENTRIES} entries`;
      throw new InputError(`${limit}: use --format fxt, or pick one report with --report N`);
    }
    const { boot, header, suspend } = report;
    log.add(report);
    mark(boot, header.report_time);
    if (suspend) suspends.set(suspend, boot);
    for (const entry of report.entries) {
      sources.set(sourceKey(entry), entry);
      mark(boot, entry.initial_signal_time, entry.last_signal_time);
      for (const { from, to } of spansOf(entry)) mark(boot, from, to);
    }
  }
  log.flush();
  for (const [{ header, culprits, alsoFired }, boot] of suspends) {
    mark(boot, header.suspend_start_time, header.report_time);
    // When one report is picked, the cause may be in another.
    for (const entry of [...culprits, ...alsoFired]) {
      sources.set(sourceKey(entry), entry);
      mark(boot, entry.initial_signal_time, entry.last_signal_time);
    }
  }
  return {
    suspends: [...suspends].map(([suspend, boot]) => [boot, suspend]),
    activities,
    sources: [...sources.values()].sort((a, b) => Number(a.koid - b.koid)),
    instants: [...instants.values()].sort((a, b) => a.boot - b.boot || Number(a.time - b.time)),
  };
}

const LEAST_WIDTH = 640;
/** Each sleep gets this much besides its share, so that it shows however busy the rest is. */
const SLEEP_WIDTH = 32;
const REBOOT_WEIGHT = 12;

/**
 * Places instants in order, with gaps that grow with the logarithm of their length: on a linear axis a millisecond
 * would vanish beside an hour.
 */
export class TimeAxis {
  readonly width: number;
  readonly #places = new Map<string, number>();

  constructor({ instants, suspends }: Timeline, left: number) {
    const indexes = new Map(instants.map(({ boot, time }, index) => [instantKey(boot, time), index]));
    const weights = instants.slice(1).map(({ boot, time }, at) => {
      const before = instants[at] as Instant;
      if (boot !== before.boot || time === ZX_TIME_INFINITE) return REBOOT_WEIGHT;
      return 1 + Math.log10(1 + Number(time - before.time) / 1000) ** 1.5;
    });
    const extras = new Map<number, number>();
    for (const [boot, { header }] of suspends) {
      const first = indexes.get(instantKey(boot, header.suspend_start_time)) as number;
      const end = indexes.get(instantKey(boot, header.report_time)) as number;
      let longest = first;
      for (let at = first; at < end; at++) if ((weights[at] as number) > (weights[longest] as number)) longest = at;
      if (end > first) extras.set(longest, SLEEP_WIDTH);
    }
    const reserved = SLEEP_WIDTH * extras.size;
    this.width = Math.max(LEAST_WIDTH, reserved + 64 * suspends.length + 2 * weights.length);
    const scale = (this.width - reserved) / weights.reduce((sum, weight) => sum + weight, 0);
    let x = left;
    for (const [at, { boot, time }] of instants.entries()) {
      this.#places.set(instantKey(boot, time), Math.round(10 * x) / 10);
      x += scale * (weights[at] ?? 0) + (extras.get(at) ?? 0);
    }
  }

  /** The instant must be one of the timeline's. */
  x(boot: number, time: bigint): number {
    return this.#places.get(instantKey(boot, time)) as number;
  }
}
