// This folder makes the page of `--format html`, whose script is in viewer/. This is all that the page shows, as plain
// data: the command puts it in the page, and the page makes it again from a file that is dropped on it.
import { InputError } from "../../../text/input-error";
import { formatInstant } from "../../../text/time";
import { flagNames } from "../../entry";
import { paragraphFor } from "../../explain/answer";
import { fullName } from "../../explain/names";
import type { Recording } from "../../explain/recording";
import { reasonForRole } from "../../explain/role-reason";
import type { JudgedReport, Role, Step } from "../../explain/suspend";
import { History, sleepOf, timesOf } from "../timeline/history";
import type { Ranking } from "../timeline/lanes";
import type { Boot, Mark } from "../timeline/marks";

const MAX_REPORTS = 250_000;
const MAX_ENTRIES = 1_000_000;
/** Of one suspend: the lines of its answer, the entries that played a part, and the other entries. */
const MAX_SHOWN = 200;

export interface Overview {
  readonly answer: string;
  readonly remarks: string[];
  readonly caveat: string;
  readonly ranking: Ranking;
  readonly boots: Boot[];
}

/** Instants are seconds since boot, exact to the nanosecond. */
export interface EntryRow {
  readonly role: Role;
  /** Whether it may be the cause of a suspend that is in doubt. */
  readonly suspected: boolean;
  readonly reason: string;
  readonly name: string;
  readonly report: number;
  readonly firstSignal: string;
  readonly lastSignal: string;
  readonly lastAck: string;
  readonly signals: number;
  readonly flags: string;
}

/** A suspend, or a report that belongs to none. */
export interface StepRow {
  /** "Suspend 3" or "Report 7". */
  readonly title: string;
  /** The answer, then what else there is to say. */
  readonly lines: [string, ...string[]];
  /** Where it lies on the timeline. A suspend without a report may have no place. */
  readonly place?: Pick<Mark, "boot" | "time" | "length"> | undefined;
  readonly suspend?: { readonly number: number; readonly slept: number } | undefined;
  /** Its start and its report, exactly. */
  readonly instants: string;
  /** The ranks of the sources that its reports hold. */
  readonly sources: number[];
  readonly entries: EntryRow[];
  readonly omittedEntries: number;
}

/** The overview comes first. */
export type Item = { readonly overview: Overview } | { readonly row: StepRow } | Mark;

function entryRow(report: JudgedReport, index: number, suspected: boolean): EntryRow {
  const entry = report.entries[index] as JudgedReport["entries"][number];
  return {
    role: report.roles[index] as Role,
    suspected,
    reason: reasonForRole(report, index),
    name: fullName(entry),
    report: report.number,
    firstSignal: formatInstant(entry.initial_signal_time),
    lastSignal: formatInstant(entry.last_signal_time),
    lastAck: formatInstant(entry.last_ack_time),
    signals: entry.signal_count,
    flags: flagNames(entry),
  };
}

function instantsOf(step: Step): string {
  if (step.kind === "missing") return "";
  if (step.kind === "report") return `Made at ${formatInstant(step.reports[0].header.report_time)} s since boot.`;
  const { header, context } = step;
  const at = (field: "suspend_start_time" | "report_time"): string =>
    `${context.estimated?.includes(field) ? "about " : ""}${formatInstant(header[field])} s`;
  return `Began at ${at("suspend_start_time")} and reported at ${at("report_time")} since boot.`;
}

function stepRow(step: Step, history: History): StepRow {
  const sources = new Set<number>();
  const [involved, others]: [EntryRow[], EntryRow[]] = [[], []];
  const suspects = new Set(step.kind === "suspend" ? step.suspects.map(({ koid }) => koid) : []);
  let omittedEntries = 0;
  for (const report of step.reports) {
    for (const [index, entry] of report.entries.entries()) {
      sources.add(history.rankOf(entry));
      const [role, suspected] = [report.roles[index], suspects.has(entry.koid)];
      const list = suspected || role === "blocked" || role === "woke" ? involved : others;
      if (list.length < MAX_SHOWN) list.push(entryRow(report, index, suspected));
      else omittedEntries++;
    }
  }
  const [first, ...rest] = paragraphFor(step).trimEnd().split("\n  ", MAX_SHOWN) as StepRow["lines"];
  const colon = first.indexOf(": ");
  const [start, end] = timesOf(step) ?? [];
  const isPlaced = start !== undefined && end !== undefined;
  return {
    title: first.slice(0, colon),
    lines: [first.slice(colon + 2), ...rest],
    place: isPlaced
      ? { boot: history.indexOfBoot(step.boot), time: Number(start), length: Number(end - start) }
      : undefined,
    suspend: step.kind === "report" ? undefined : { number: step.number, slept: sleepOf(step) },
    instants: instantsOf(step),
    sources: [...sources],
    entries: [...involved, ...others],
    omittedEntries,
  };
}

/** The limits are checked at once, and the rest is made as it is walked. */
export function contentOf(recording: Recording): { overview: Overview; items: Iterable<Item> } {
  const history = new History(recording);
  const { counts, answer, remarks, caveat, ranking, boots } = history;
  if (counts.reports > MAX_REPORTS || counts.entries > MAX_ENTRIES) {
    const limit = `a page holds at most ${MAX_REPORTS} reports and ${MAX_ENTRIES} entries`;
    throw new InputError(`${limit}: narrow it with --since and --until, or use --format svg`);
  }
  const overview = { answer, remarks, caveat, ranking, boots };
  function* items(): Generator<Item> {
    yield { overview };
    for (const item of history.walk()) yield "step" in item ? { row: stepRow(item.step, history) } : item;
  }
  return { overview, items: items() };
}
