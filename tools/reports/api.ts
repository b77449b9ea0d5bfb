// What `decode` and `check` do, as functions.
import { asUint8Array, type Bytes } from "../../abi/bytes";
import { type Finding, findings } from "./check/check";
import { decodeExact, type ExactReport } from "./exact-report";
import { answerFor } from "./explain/answer";
import { recordingOf, type Reports, type SelectOptions } from "./explain/library-options";
import { summarize, type Summary } from "./explain/summary";
import type { Cause } from "./explain/suspend";
import { type Form, FORMS } from "./read/forms";
import { type Input, inputOf } from "./read/input";
import { openReports } from "./read/open";
import { type Format, FORMATS, isBinary } from "./write/format-names";
import { formatChunks } from "./write/formats";

export type { Reports };

/** What the content of a file cannot always tell. These are `decode`'s flags of the same names. */
export interface ReadOptions {
  /** The form of the bytes, which are then taken as they are. */
  readonly from?: Form;
  /** How many entries of a buffer are real. */
  readonly count?: number;
  /** The entries, if the first argument holds only the header. */
  readonly entries?: Bytes | string;
}

/** How reports are put into words. */
export type FormatOptions = SelectOptions;

/** Why one suspend ended, as data and in words. */
export interface Explanation extends Cause {
  /** The same for people, as `decode` prints it. The wording may change. */
  readonly text: string;
}

function mapped<From, To>(items: Iterable<From>, convert: (item: From) => To): Iterable<To> {
  return {
    *[Symbol.iterator]() {
      for (const item of items) yield convert(item);
    },
  };
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw new RangeError(`${name} must be one of ${choices.join(", ")}`);
}

function toInput(name: string, content: Bytes | string): Input {
  return inputOf(name, typeof content === "string" ? new TextEncoder().encode(content) : asUint8Array(content));
}

/**
 * Reads a raw report, a holder, a capture, JSON reports, or a dump of any of them. Throws an `InputError` at once
 * if any part is in doubt. The reports are decoded as the result is walked, which it can be many times.
 */
export function readReports(
  content: Bytes | string,
  { from, count, entries }: ReadOptions = {},
): Iterable<ExactReport> {
  if (from !== undefined) checkChoice("from", from, FORMS);
  if (count !== undefined && !(Number.isInteger(count) && count >= 0)) throw new RangeError("count must be 0 or more");
  const second = entries === undefined ? undefined : toInput("entries", entries);
  return mapped(openReports(toInput("input", content), { from, count, entries: second }), decodeExact);
}

/** Says why each suspend ended. A report that drains what a suspend left out counts towards that suspend. */
export function explainReports(reports: Reports, options?: SelectOptions): Explanation[] {
  const explanations: Explanation[] = [];
  for (const step of recordingOf(reports, options)) {
    if (step.kind !== "suspend") continue;
    const { outcome, culprits, alsoFired, slept, certain, suspects } = step;
    explanations.push({ outcome, culprits, alsoFired, slept, certain, suspects, text: answerFor(step).join("\n") });
  }
  return explanations;
}

/** Adds up what each source did, worst first. An entry that is reported again counts once. */
export function summarizeReports(reports: Reports, options?: SelectOptions): Summary {
  return summarize(recordingOf(reports, options));
}

/** Holds reports to the invariants of RFC-0272, each by itself and from one to the next. */
export function checkReports(reports: Reports): Finding[] {
  return [...findings(recordingOf(reports))];
}

/** The bytes that `decode --format` writes, a chunk at a time, for output that is too large to hold. */
export function streamReports(reports: Reports, format: Format, options?: FormatOptions): Iterable<Uint8Array> {
  checkChoice("format", format, FORMATS);
  return formatChunks(recordingOf(reports, options), format, { summary: "first" });
}

/** What `decode --format` writes: a string for a text format. */
export function formatReports(
  reports: Reports,
  format: "text" | "json" | "csv" | "svg" | "html",
  options?: FormatOptions,
): string;
/** What `decode --format` writes: bytes for a binary format. */
export function formatReports(reports: Reports, format: "raw" | "capture" | "fxt", options?: FormatOptions): Uint8Array;
/** What `decode --format` writes. */
export function formatReports(reports: Reports, format: Format, options?: FormatOptions): string | Uint8Array;
export function formatReports(reports: Reports, format: Format, options?: FormatOptions): string | Uint8Array {
  const chunks = [...streamReports(reports, format, options)];
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return isBinary(format) ? bytes : new TextDecoder().decode(bytes);
}
