import { decodeReport, type Report } from "../../../abi/report-codec";
import { InputError } from "../../text/input-error";
import { plural } from "../../text/printable";
import { type Judgement, RoleJudge } from "./roles";

/** A raw report, with what only the program that made it can know. */
export interface AnnotatedReport {
  readonly bytes: Uint8Array;
  /** Lines to print under the suspend's answer. */
  readonly notes?: readonly string[];
  /** Koids that must not be blamed for the wake. */
  readonly blameless?: readonly bigint[];
}

/** A suspend that made no report. It keeps its place in the numbering. */
export interface MissingReport {
  /** Completes "no report, because …". */
  readonly because: string;
  readonly notes?: readonly string[];
}

export type Recorded = Uint8Array | AnnotatedReport | MissingReport;

/** The user's name for each koid. */
export type Labels = ReadonlyMap<bigint, string>;

export interface JudgedReport extends Report, Judgement, AnnotatedReport {
  /** Counted from 1. */
  readonly number: number;
}

interface NumberedGap extends MissingReport {
  readonly suspendNumber: number;
}

export interface RecordingOptions {
  readonly labels?: Labels | undefined;
  /** Picks one report by its number. The others still give it its roles. */
  readonly only?: number | undefined;
  /** Whether the text of several reports starts with a summary. */
  readonly summary?: boolean | undefined;
}

const annotated = (record: Recorded): AnnotatedReport | MissingReport =>
  ArrayBuffer.isView(record) ? { bytes: record } : record;

/** A sequence of reports that a format may walk as often as it needs, so that none has to hold them in memory. */
export class Recording {
  readonly #records: Iterable<Recorded>;
  readonly labels: Labels;
  readonly only: number | undefined;
  readonly wantsSummary: boolean;

  constructor(records: Iterable<Recorded>, { labels = new Map(), only, summary = false }: RecordingOptions = {}) {
    this.labels = labels;
    this.only = only;
    this.wantsSummary = summary;
    // An iterator can be walked only once.
    this.#records = "next" in records ? [...records] : records;
  }

  *raw(): Generator<Uint8Array> {
    let number = 0;
    for (const record of this.#records) {
      const item = annotated(record);
      if ("bytes" in item && this.#wants(++number)) yield item.bytes;
      if (number === this.only) return;
    }
    this.#requireChosen(number);
  }

  /** Reports, and suspends without one. A `Suspend` is complete once a step of another has come, or the end. */
  *steps(): Generator<JudgedReport | NumberedGap> {
    const judge = new RoleJudge();
    let number = 0;
    for (const record of this.#records) {
      const item = annotated(record);
      if (!("bytes" in item)) {
        const suspendNumber = judge.skipSuspend();
        if (this.only === undefined) yield { ...item, suspendNumber };
        continue;
      }
      const { bytes, notes, blameless } = item;
      const report = decodeReport(bytes);
      const { roles, suspend, continues, boot } = judge.judge(report, blameless);
      const { header, entries } = report;
      if (this.#wants(++number)) yield { number, bytes, notes, header, entries, roles, suspend, continues, boot };
      else if (number > (this.only as number) && !continues) return;
    }
    this.#requireChosen(number);
  }

  *reports(): Generator<JudgedReport> {
    for (const step of this.steps()) if ("bytes" in step) yield step;
  }

  #wants(number: number): boolean {
    return this.only === undefined || number === this.only;
  }

  #requireChosen(count: number): void {
    if (this.only === undefined || (Number.isInteger(this.only) && this.only >= 1 && this.only <= count)) return;
    throw new InputError(`there is no report ${this.only}: found ${plural(count, "report")}, counted from 1`);
  }
}
