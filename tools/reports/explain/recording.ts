// The one list that every output is made from.
import { decodeExact } from "../exact-report";
import { InputError } from "../../text/input-error";
import { plural } from "../../text/printable";
import { Judge } from "./judge";
import type { Labels } from "./labels";
import type { AnnotatedReport, JudgedReport, MissingReport, PackedReport, Step } from "./suspend";

/** What the list is made from. A `Uint8Array` is a raw report. */
export type Recorded = AnnotatedReport | PackedReport | MissingReport | Uint8Array;

/** Which steps to keep, and what to call their sources. Those left out still count for numbers and roles. */
export interface Selection {
  readonly labels?: Labels | undefined;
  /** Keeps the suspends that start at or after this boot time. */
  readonly since?: bigint | undefined;
  /** Keeps the suspends that start at or before this boot time. */
  readonly until?: bigint | undefined;
  /** Picks one report by its number. */
  readonly only?: number | undefined;
}

/** A suspend without a report has no time, and so lies in no window. */
export function isInWindow(step: Step, { since, until }: Selection): boolean {
  if (since === undefined && until === undefined) return true;
  if (step.kind === "missing") return false;
  const time = step.kind === "suspend" ? step.header.suspend_start_time : step.reports[0].header.report_time;
  return time >= (since ?? time) && time <= (until ?? time);
}

/** The steps of a history. They are judged as they are walked, so that a million need not fit in memory. */
export class Recording implements Iterable<Step> {
  /** Whether a walk has met a step in the window. */
  hasSteps = false;
  readonly #records: Iterable<Recorded>;

  constructor(
    records: Iterable<Recorded>,
    readonly selection: Selection = {},
  ) {
    // An iterator can be walked only once.
    this.#records = "next" in records ? [...records] : records;
  }

  [Symbol.iterator](): Iterator<Step> {
    const { only } = this.selection;
    return only === undefined ? this.#steps() : this.#picked(only);
  }

  *reports(): Generator<JudgedReport> {
    for (const step of this) for (const report of step.reports) yield report;
  }

  *#steps(): Generator<Step> {
    const ready: Step[] = [];
    const judge = new Judge((step) => {
      if (!isInWindow(step, this.selection)) return;
      this.hasSteps = true;
      ready.push(step);
    }, this.selection.labels);
    for (const record of this.#records) {
      if (ArrayBuffer.isView(record)) judge.add(decodeExact(record));
      else if ("header" in record) judge.add(record);
      else if ("bytes" in record) judge.add({ ...decodeExact(record.bytes), notes: record.notes, truth: record.truth });
      else judge.addMissing(record);
      // A report may close the suspend before it as well as its own.
      if (ready.length > 1) yield* ready.splice(0);
      else if (ready.length > 0) yield ready.pop() as Step;
    }
    judge.end();
    yield* ready;
  }

  *#picked(only: number): Generator<Step> {
    let count = 0;
    for (const step of this.#steps()) {
      count += step.reports.length;
      const report = step.reports.find(({ number }) => number === only);
      if (!report) continue;
      yield step.kind === "suspend" ? { ...step, reports: [report] } : step;
      return;
    }
    const { since, until } = this.selection;
    if ((since ?? until) !== undefined) throw new InputError(`there is no report ${only} in that window of time`);
    throw new InputError(`there is no report ${only}: found ${plural(count, "report")}, counted from 1`);
  }
}
