// What `decode` and `check` do, as functions.
import { type Finding, findings } from "./check/check";
import { answerFor } from "./explain/answer";
import { recordingOf, type Reports, type SelectOptions } from "./explain/library-options";
import { summarize, type Summary } from "./explain/summary";
import type { Cause } from "./explain/suspend";
import { type Format, FORMATS, isBinary } from "./write/format-names";
import { formatChunks } from "./write/formats";

export type { Reports };

/** How reports are put into words. */
export interface FormatOptions extends SelectOptions {
  /** Writes only the summary, as `--summary` does. The format must be text or JSON. */
  readonly summary?: boolean;
  /** Another night to compare the summary with, as `--baseline` does. It gets the labels, but not the window. */
  readonly baseline?: Reports;
}

/** Why one suspend ended, as data and in words. */
export interface Explanation extends Cause {
  /** The same for people, as `decode` prints it. The wording may change. */
  readonly text: string;
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw new RangeError(`${name} must be one of ${choices.join(", ")}`);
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
export function checkReports(reports: Reports, options?: Pick<SelectOptions, "since" | "until">): Finding[] {
  return [...findings(recordingOf(reports, options))];
}

/** The bytes that `decode --format` writes, a chunk at a time, for output that is too large to hold. */
export function streamReports(reports: Reports, format: Format, options?: FormatOptions): Iterable<Uint8Array> {
  checkChoice("format", format, FORMATS);
  return formatChunks(recordingOf(reports, options), format, {
    summary: options?.summary ? "only" : "first",
    baseline: options?.baseline && recordingOf(options.baseline, { labels: options.labels }),
  });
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
