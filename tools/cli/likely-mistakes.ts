// Notices about options that are valid, but did nothing or something else than the user will have meant.
import { extname } from "node:path";
import type { Labels } from "../reports/explain/labels";
import { type Recorded, Recording } from "../reports/explain/recording";
import { type Format, FORMATS } from "../reports/write/format-names";
import { roughDuration } from "../reports/write/summary-text";
import { printable } from "../text/printable";
import { earlierOf, laterOf } from "../text/time";

/** Learns which of the user's labels are never asked for. */
export class LabelWatch {
  readonly #unused: Set<bigint | string>;

  constructor(userLabels: Labels | undefined) {
    this.#unused = new Set(userLabels?.keys());
  }

  /** A copy of the labels that reports each use. */
  over(labels: Labels | undefined): Labels | undefined {
    if (!labels) return undefined;
    const get = (key: bigint | string): string | undefined => {
      this.#unused.delete(key);
      return labels.get(key);
    };
    return Object.assign(new Map(labels), { get });
  }

  notices(): string[] {
    const advice = 'Its key must be the koid or the exact name of a source in the reports, as in "IRQ 212=modem"';
    return [...this.#unused].map((key) => `the label for "${printable(String(key))}" was not used. ${advice}`);
  }
}

/** `recording` has been walked, and is made from `records`. */
export function emptyWindow({ hasSteps, selection }: Recording, records: Iterable<Recorded>): string | undefined {
  if (hasSteps || (selection.since ?? selection.until) === undefined) return undefined;
  let [from, to]: (bigint | undefined)[] = [];
  for (const { header } of new Recording(records).reports()) {
    const start = earlierOf(header.suspend_start_time, header.report_time);
    [from, to] = [earlierOf(from ?? start, start), laterOf(to ?? start, start)];
  }
  if (from === undefined || to === undefined) return undefined;
  return `no suspend starts in that window. They start from ${roughDuration(from)} to ${roughDuration(to)} after boot`;
}

/** The name of the output does not choose its format. */
export function misleadingName({ format, output }: { format: Format; output?: string }): string | undefined {
  if (format !== "text" || output === undefined) return undefined;
  const extension = extname(output).slice(1).toLowerCase();
  const meant = extension === "zxwake" ? "capture" : FORMATS.find((name) => name === extension);
  if (meant === undefined || meant === "text") return undefined;
  return `${printable(output)} holds plain text. For the format that its name suggests, add --format ${meant}`;
}
