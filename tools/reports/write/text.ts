import { flagNames } from "../entry";
import { answerFor, answerForPending, shortName } from "../explain/answer";
import type { JudgedReport, Labels, Recording } from "../explain/recording";
import type { Suspend } from "../explain/roles";
import { summarize } from "../explain/summary";
import { plural, printable } from "../../text/printable";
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

function paragraph(title: string, lines: readonly string[], notes: readonly string[] = []): string {
  return `${title}: ${[...lines, ...notes.map(printable)].join("\n  ")}\n`;
}

function* answers(recording: Recording): Generator<string> {
  const { labels } = recording;
  // An answer waits for the reports that continue its suspend, since they may hold the cause.
  let open: { suspend: Suspend; notes: string[] } | undefined;
  function* close(): Generator<string> {
    if (open) yield paragraph(`Suspend ${open.suspend.number}`, answerFor(open.suspend, labels), open.notes);
    open = undefined;
  }
  for (const step of recording.steps()) {
    if ("bytes" in step && step.suspend) {
      if (step.suspend !== open?.suspend) yield* close();
      open ??= { suspend: step.suspend, notes: [] };
      for (const note of step.notes ?? []) open.notes.push(note);
      continue;
    }
    yield* close();
    yield "bytes" in step
      ? paragraph(`Report ${step.number}`, answerForPending(step, labels), step.notes)
      : paragraph(`Suspend ${step.suspendNumber}`, [`no report, because ${printable(step.because)}`], step.notes);
  }
  yield* close();
}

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

function entryTable({ entries, roles }: JudgedReport, labels: Labels): Iterable<string> {
  return table(ENTRY_COLUMNS, entries, (entry, index) => [
    roles[index] as string,
    shortName(entry, labels),
    String(entry.koid),
    formatInstant(entry.initial_signal_time),
    formatInstant(entry.last_signal_time),
    formatInstant(entry.last_ack_time),
    String(entry.signal_count),
    flagNames(entry),
  ]);
}

/** A summary if one is wanted and there are several reports, the answer for each suspend, and a table for each report. */
export function* writeText(recording: Recording): Generator<string> {
  if (recording.wantsSummary) {
    const [, second] = recording.raw();
    if (second) yield* summaryText(summarize(recording), recording.labels);
  }
  let isEmpty = true;
  for (const answer of answers(recording)) {
    isEmpty = false;
    yield answer;
  }
  if (isEmpty) yield "No suspends and no reports.\n";
  for (const report of recording.reports()) {
    yield heading(report);
    if (report.entries.length > 0) yield* entryTable(report, recording.labels);
  }
}
