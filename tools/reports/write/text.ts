import type { ExactEntry } from "../exact-report";
import { paragraphFor } from "../explain/answer";
import type { Recording } from "../explain/recording";
import { summarize } from "../explain/summary";
import type { JudgedReport, Role } from "../explain/suspend";
import { EntryTable } from "./entry-table";
import type { WriteOptions } from "./options";
import { summaryText } from "./summary-text";
import { phrase, TextBuffer } from "./text-buffer";

const HEADING = {
  report: phrase("\nReport "),
  at: phrase(" at "),
  own: phrase(" s (suspend "),
  began: phrase(" began at "),
  entry: phrase(" entry, "),
  entries: phrase(" entries, "),
  unreported: phrase(" unreported, "),
  sources: phrase(" wake source"),
};

function writeHeading(out: TextBuffer, { number, header, entries, suspend, continues, context }: JudgedReport): void {
  out.phrase(HEADING.report).number(number).phrase(HEADING.at).instant(header.report_time);
  if (!suspend) out.text(" s (no suspend): ");
  else if (continues) out.text(` s (continues suspend ${suspend.number}): `);
  else
    out
      .phrase(HEADING.own)
      .number(suspend.number)
      .phrase(HEADING.began)
      .instant(header.suspend_start_time)
      .text(" s): ");
  out.number(entries.length).phrase(entries.length === 1 ? HEADING.entry : HEADING.entries);
  out.number(header.unreported_wake_report_entries).phrase(HEADING.unreported);
  out.number(header.total_wake_sources).phrase(HEADING.sources);
  if (header.total_wake_sources !== 1) out.text("s");
  out.text(context.estimated?.length ? "; the header is an estimate\n" : "\n");
}

/** A summary if one is wanted and there are several reports, the answer for each suspend, and a table for each report. */
export function* writeText(recording: Recording, { summary: place }: WriteOptions): Generator<Uint8Array> {
  const out = new TextBuffer();
  const summary = place === "first" ? summarize(recording) : undefined;
  if (summary && summary.reports > 1) {
    for (const line of summaryText(summary, "whole")) if (out.text(line).isFull) yield out.take();
    out.char("\n");
  }
  let isEmpty = true;
  let paragraphs = "";
  for (const step of recording) {
    isEmpty = false;
    paragraphs += paragraphFor(step);
    if (paragraphs.length < 4096) continue;
    if (out.longText(paragraphs).isFull) yield out.take();
    paragraphs = "";
  }
  out.longText(paragraphs);
  const { since, until } = recording.selection;
  if (isEmpty)
    out.text(`No suspends and no reports${(since ?? until) === undefined ? "" : " in that window of time"}.\n`);
  const table = new EntryTable(out);
  for (const { reports } of recording) {
    for (const report of reports) {
      const { entries, roles } = report;
      writeHeading(out, report);
      if (entries.length > 0) table.begin(report);
      for (let index = 0; index < entries.length; index++) {
        table.row(entries[index] as ExactEntry, roles[index] as Role);
        if (out.isFull) yield out.take();
      }
      if (out.isFull) yield out.take();
    }
  }
  yield out.take();
}
