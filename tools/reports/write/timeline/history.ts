// Turns a history into marks, one step at a time.
import { InputError } from "../../../text/input-error";
import { earlierOf, laterOf } from "../../../text/time";
import { sourceKey } from "../../entry";
import { type Activity, ActivityLog, spansOf } from "../../explain/activity";
import { paragraphFor } from "../../explain/answer";
import { firedAt } from "../../explain/cause";
import type { Recording } from "../../explain/recording";
import { Summarizer } from "../../explain/summary";
import type { Source, Step, Suspend, UnreportedSuspend } from "../../explain/suspend";
import { headline, remarks } from "../summary-text";
import { MAX_RANKED, type Ranking, rankingOf } from "./lanes";
import type { Boot, Mark } from "./marks";
import type { Caption } from "./symbols";

const MAX_BOOTS = 10_000;
/** With more steps than this, an old signal may lengthen a boot's axis by only a tenth. */
const FEW_STEPS = 12;

interface Extent {
  readonly index: number;
  readonly first: bigint;
  last: bigint;
  firstSignal: bigint;
  steps: number;
}

function hasSlept(step: Step): boolean {
  if (step.kind === "missing") return step.truth?.outcome === "woken";
  return step.kind === "suspend" && (step.outcome === "woken" || step.slept > 0n);
}

/** When a step began and ended. Of a suspend without a report, only the kernel can tell that. */
export function timesOf(step: Step): readonly [start: bigint, end: bigint] | undefined {
  if (step.kind === "missing") {
    const { start, end } = step.truth ?? {};
    return start === undefined || end === undefined ? undefined : [start, end];
  }
  const { header } = step.kind === "suspend" ? step : step.reports[0];
  return [earlierOf(header.suspend_start_time, header.report_time), header.report_time];
}

/** Nanoseconds from the start to the wake. */
export function sleepOf(step: Suspend | UnreportedSuspend): number {
  if (step.kind === "suspend") return Number(step.slept);
  const { start, wokenAt } = step.truth ?? {};
  return start === undefined || wokenAt === undefined ? 0 : Number(wokenAt - start);
}

export function captionOf(step: Suspend | UnreportedSuspend): Caption {
  return { answer: paragraphFor(step).split("\n", 1).join(""), slept: sleepOf(step) };
}

function shownPart({ first, last, firstSignal, steps }: Extent): Boot {
  const lead = steps > FEW_STEPS ? (last - first) / 10n : laterOf(first, 0n);
  return { from: Number(laterOf(firstSignal, first - lead)), to: Number(last) };
}

export class History {
  /** The culprit, in a sentence. */
  readonly answer: string;
  /** The lines that go under it. */
  readonly remarks: string[];
  readonly ranking: Ranking;
  readonly counts: Record<"reports" | "suspends" | "sources" | "entries", number>;
  readonly boots: Boot[];
  readonly #extents = new Map<number, Extent>();
  readonly #ranks: Map<string, number>;
  #entries = 0;
  #hasEstimates = false;
  #firstAnswer: string | undefined;

  constructor(private readonly recording: Recording) {
    const summarizer = new Summarizer();
    for (const step of recording) {
      summarizer.add(step);
      this.#measure(step);
    }
    // The summary is not kept: with 50,000 sources, it would crowd a small heap while the history is walked again.
    const summary = summarizer.finish();
    const { reports, suspends, sources } = summary;
    this.answer = (suspends === 1 ? this.#firstAnswer : undefined) ?? headline(summary);
    this.remarks = remarks(summary);
    this.ranking = rankingOf(summary);
    this.counts = { reports, suspends, sources: sources.length, entries: this.#entries };
    this.#ranks = new Map(sources.slice(0, MAX_RANKED).map((source, rank) => [sourceKey(source), rank]));
    this.boots = [...this.#extents.values()].map(shownPart);
  }

  /** What to add to a legend's note. */
  get caveat(): string {
    return this.#hasEstimates ? " The times at which suspends began are estimates." : "";
  }

  /** Sources that are not ranked share the rank after the last. */
  rankOf(source: Source): number {
    return this.#ranks.get(sourceKey(source)) ?? this.#ranks.size;
  }

  indexOfBoot(boot: number): number {
    return this.#extents.get(boot)?.index ?? 0;
  }

  /** Every mark, roughly in the order of time. Each step comes just before its own marks. */
  *walk(): Generator<Mark | { readonly step: Step }> {
    const ready: Mark[] = [];
    const log = new ActivityLog((activity) => ready.push(...this.#signalMarks(activity)));
    let awake: { boot: number; from: bigint; to: bigint } | undefined;
    const endAwake = (): void => {
      if (awake && awake.to > awake.from) ready.push(this.#mark("awake", awake.boot, awake.from, awake.to));
    };
    for (const step of this.recording) {
      yield { step };
      const [start, end] = timesOf(step) ?? [];
      if (start === undefined || end === undefined) continue;
      if (awake?.boot !== step.boot || step.reports[0]?.context.gap) {
        endAwake();
        awake = { boot: step.boot, from: start, to: start };
      }
      if (hasSlept(step)) {
        awake.to = start;
        endAwake();
        awake.from = end;
      }
      awake.to = end;
      if (step.kind !== "report") yield* this.#suspendMarks(step, start, end);
      for (const report of step.reports) {
        awake.to = report.header.report_time;
        log.add(report);
        yield* ready.splice(0);
      }
    }
    endAwake();
    log.flush();
    yield* ready;
  }

  #measure(step: Step): void {
    const [start, end] = timesOf(step) ?? [];
    if (start === undefined || end === undefined) return;
    let extent = this.#extents.get(step.boot);
    if (!extent) {
      const index = this.#extents.size;
      if (index === MAX_BOOTS) throw new InputError(`a timeline shows at most ${MAX_BOOTS} boots: use --summary`);
      this.#extents.set(step.boot, (extent = { index, first: start, last: end, firstSignal: start, steps: 0 }));
    }
    extent.steps++;
    extent.last = laterOf(extent.last, end);
    if (step.kind === "suspend") this.#firstAnswer ??= captionOf(step).answer;
    for (const { header, entries, context } of step.reports) {
      extent.last = laterOf(extent.last, header.report_time);
      for (const entry of entries) extent.firstSignal = earlierOf(extent.firstSignal, entry.initial_signal_time);
      this.#entries += entries.length;
      this.#hasEstimates ||= context.estimated?.includes("suspend_start_time") ?? false;
    }
  }

  #mark(kind: Mark["kind"], boot: number, from: bigint, to: bigint, source?: Source, suspend?: number): Mark {
    const [time, length] = [Number(from), Math.max(Number(to - from), 0)];
    return { kind, boot: this.indexOfBoot(boot), time, length, rank: source && this.rankOf(source), suspend };
  }

  *#suspendMarks(suspend: Suspend | UnreportedSuspend, start: bigint, end: bigint): Generator<Mark> {
    const { boot, number } = suspend;
    const slept = hasSlept(suspend);
    yield this.#mark(slept ? "asleep" : "refused", boot, start, slept ? end : start, undefined, number);
    if (suspend.kind === "missing") {
      const time = start + BigInt(sleepOf(suspend));
      const kind = slept ? "woke" : "blocked";
      for (const source of suspend.truth?.culprits ?? []) yield this.#mark(kind, boot, time, time, source, number);
      return;
    }
    const { outcome, certain, culprits, suspects } = suspend;
    const unknownAt = slept ? end : start;
    if (outcome === "unknown") yield this.#mark("suspect", boot, unknownAt, unknownAt, undefined, number);
    const kind = certain ? (slept ? "woke" : "blocked") : "suspect";
    for (const entry of new Set([...culprits, ...suspects])) {
      const time = slept ? laterOf(firedAt(entry, suspend), start) : start;
      yield this.#mark(kind, boot, time, time, entry, number);
    }
  }

  *#signalMarks({ entry, boot, reportTime }: Activity): Generator<Mark> {
    const spans = spansOf(entry);
    const first = entry.initial_signal_time;
    if (spans[0]?.from !== first) yield this.#mark("signal", boot, first, first, entry);
    for (const { from, to } of spans) {
      yield this.#mark(to === undefined ? "unacknowledged" : "signaled", boot, from, to ?? reportTime, entry);
    }
  }
}
