// Checks what the library's callers pass, and makes the list from it.
import { decodeExact, encodeExact, type ExactEntry, type ExactReport } from "../exact-report";
import { Recording } from "./recording";

/** Reports in the order that they were made, as objects or as raw bytes. */
export type Reports = Iterable<ExactReport | Uint8Array>;

/** Which suspends to keep, and what to call their sources. These are the flags `--label`, `--since` and `--until`. */
export interface SelectOptions {
  /** Your own name for each source, by its koid or by the kernel's name for it, such as "IRQ 212". */
  readonly labels?: ReadonlyMap<bigint | string, string>;
  /** Keeps the suspends that start at or after this many nanoseconds since boot. */
  readonly since?: bigint;
  /** Keeps the suspends that start at or before this many nanoseconds since boot. */
  readonly until?: bigint;
}

/** A copy that is known to fit the structs, and has no other keys than a reader's. */
function checked(report: ExactReport | Uint8Array): ExactReport {
  if (ArrayBuffer.isView(report)) return decodeExact(report);
  const copy = decodeExact(encodeExact(report));
  for (const [index, { label }] of report.entries.entries()) {
    if (label === undefined) continue;
    if (typeof label !== "string") throw new TypeError(`entries[${index}].label must be a string`);
    (copy.entries[index] as ExactEntry).label = label;
  }
  const { estimated, logged, untimed, rebooted, gap } = report;
  if (estimated) copy.estimated = estimated;
  if (logged) copy.logged = logged;
  if (untimed) copy.untimed = untimed;
  if (rebooted) copy.rebooted = rebooted;
  if (gap) copy.gap = gap;
  return copy;
}

export function recordingOf(reports: Reports, { labels, since, until }: SelectOptions = {}): Recording {
  if (ArrayBuffer.isView(reports) || !(Symbol.iterator in Object(reports)) || typeof reports === "string") {
    throw new TypeError("expected a list of reports, such as [report] or the result of readReports");
  }
  if (labels !== undefined && typeof labels.get !== "function") throw new TypeError("labels must be a Map");
  for (const [name, time] of Object.entries({ since, until })) {
    if (time !== undefined && typeof time !== "bigint") throw new TypeError(`${name} must be a bigint of nanoseconds`);
  }
  if (since !== undefined && until !== undefined && since > until) throw new RangeError("since is later than until");
  // An iterator can be walked only once.
  const list = "next" in reports ? [...reports] : reports;
  const records = {
    *[Symbol.iterator]() {
      for (const report of list) yield checked(report);
    },
  };
  return new Recording(records, { labels, since, until });
}
