import { flagNames } from "../entry";
import { paragraphFor } from "../explain/answer";
import { shortName } from "../explain/names";
import type { Recording } from "../explain/recording";
import { summarize } from "../explain/summary";
import type { JudgedReport } from "../explain/suspend";
import type { WriteOptions } from "./options";
import { plural } from "../../text/printable";
import { formatInstant } from "../../text/time";
import { summaryText } from "./summary-text";
import { type Column, table } from "./table";

const ENTRY_COLUMNS: Column[] = [
  ["role", "left"],
  ["source", "left"],
  ["koid", "right"],
  ["first signal", "right"],
  ["last signal", "right"],
  ["last ack", "right"],
  ["signals", "right"],
  ["flags", "left"],
];

function heading({ number, header, entries, suspend, continues }: JudgedReport): string {
  let origin = "no suspend";
  if (suspend && continues) origin = `continues suspend ${suspend.number}`;
  else if (suspend) origin = `suspend ${suspend.number} began at ${formatInstant(header.suspend_start_time)} s`;
  const counts = [
    plural(entries.length, "entry", "entries"),
    `${header.unreported_wake_report_entries} unreported`,
    plural(header.total_wake_sources, "wake source"),
  ];
  return `\nReport ${number} at ${formatInstant(header.report_time)} s (${origin}): ${counts.join(", ")}\n`;
}

function entryTable({ entries, roles }: JudgedReport): Iterable<string> {
  return table(ENTRY_COLUMNS, entries, (entry, index) => [
    roles[index] as string,
    shortName(entry),
    String(entry.koid),
    formatInstant(entry.initial_signal_time),
    formatInstant(entry.last_signal_time),
    formatInstant(entry.last_ack_time),
    String(entry.signal_count),
    flagNames(entry),
  ]);
}

/** A summary if one is wanted and there are several reports, the answer for each suspend, and a table for each report. */
export function* writeText(recording: Recording, { summary: place }: WriteOptions): Generator<string> {
  const summary = place === "first" ? summarize(recording) : undefined;
  if (summary && summary.reports > 1) {
    yield* summaryText(summary, "whole");
    yield "\n";
  }
  let isEmpty = true;
  for (const step of recording) {
    isEmpty = false;
    yield paragraphFor(step);
  }
  const { since, until } = recording.selection;
  if (isEmpty) yield `No suspends and no reports${(since ?? until) === undefined ? "" : " in that window of time"}.\n`;
  for (const report of recording.reports()) {
    yield heading(report);
    if (report.entries.length > 0) yield* entryTable(report);
  }
}
