import type { ReportHeader } from "../../../abi/structs";
import { UNPRINTABLE } from "../../text/printable";
import type { ExactEntry } from "../exact-report";
import type { Recording } from "../explain/recording";
import type { Cause, JudgedReport, Role } from "../explain/suspend";
import { JSON_VERSION } from "../layout";
import { remember } from "../remember";
import { phrase, TextBuffer } from "./text-buffer";

const escapeUnits = (text: string): string =>
  text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A JSON string that is also harmless in a terminal. */
export const jsonString = (text: string): string => JSON.stringify(text).replace(UNPRINTABLE, escapeUnits);

const nameJson = remember(jsonString);

/** Each is what stands before a value. 64-bit values are strings, so their quotes are here too. */
const BEFORE = {
  reportTime: phrase('\n    {\n      "header": { "report_time": "'),
  startTime: phrase('", "suspend_start_time": "'),
  sources: phrase('", "total_wake_sources": '),
  unreported: phrase(', "unreported_wake_report_entries": '),
  entries: phrase(' },\n      "entries": ['),
  koid: phrase('\n        { "koid": "'),
  name: phrase('", "name": '),
  firstSignal: phrase(', "initial_signal_time": "'),
  lastSignal: phrase('", "last_signal_time": "'),
  lastAck: phrase('", "last_ack_time": "'),
  count: phrase('", "signal_count": '),
  flags: phrase(', "flags": '),
  role: phrase(', "role": "'),
  suspend: phrase(',\n      "suspend": '),
  outcome: phrase(', "cause": { "outcome": "'),
  certainCulprits: phrase('", "certain": true, "culprits": ['),
  likeliestCulprits: phrase('", "certain": false, "culprits": ['),
  suspects: phrase('], "suspects": ['),
};
const END = { entries: phrase("\n      ]"), cause: phrase("] }"), report: phrase("\n    }") };

function writeEntry(out: TextBuffer, entry: ExactEntry, role: Role): void {
  out.phrase(BEFORE.koid).bigint(entry.koid);
  out.phrase(BEFORE.name).text(nameJson(entry.name));
  out.phrase(BEFORE.firstSignal).bigint(entry.initial_signal_time);
  out.phrase(BEFORE.lastSignal).bigint(entry.last_signal_time);
  out.phrase(BEFORE.lastAck).bigint(entry.last_ack_time);
  out.phrase(BEFORE.count).number(entry.signal_count);
  out.phrase(BEFORE.flags).number(entry.flags);
  out.phrase(BEFORE.role).text(role).char('"');
  if (entry.name_hex) out.text(`, "name_hex": "${entry.name_hex}"`);
  if (entry.label !== undefined) out.text(`, "label": ${nameJson(entry.label)}`);
  out.char(" ").char("}");
}

function writeHeader(out: TextBuffer, header: ReportHeader): void {
  out.phrase(BEFORE.reportTime).bigint(header.report_time);
  out.phrase(BEFORE.startTime).bigint(header.suspend_start_time);
  out.phrase(BEFORE.sources).number(header.total_wake_sources);
  out.phrase(BEFORE.unreported).number(header.unreported_wake_report_entries);
  out.phrase(BEFORE.entries);
}

function writeKoids(out: TextBuffer, entries: readonly ExactEntry[]): void {
  for (let index = 0; index < entries.length; index++) {
    out.text(index > 0 ? ', "' : '"');
    out.bigint((entries[index] as ExactEntry).koid).char('"');
  }
}

function writeCause(out: TextBuffer, { outcome, certain, culprits, suspects }: Cause): void {
  out.phrase(BEFORE.outcome).text(outcome);
  writeKoids(out.phrase(certain ? BEFORE.certainCulprits : BEFORE.likeliestCulprits), culprits);
  writeKoids(out.phrase(BEFORE.suspects), suspects);
  out.phrase(END.cause);
}

const extraKey = (key: string, json: string): string => `,\n      "${key}": ${json}`;
const list = (texts: readonly string[]): string => `[${texts.map(jsonString).join(", ")}]`;

function writeEnd(out: TextBuffer, { entries, suspend, continues, context }: JudgedReport): void {
  const { notes, estimated, logged, untimed, rebooted, gap } = context;
  if (entries.length > 0) out.phrase(END.entries);
  else out.char("]");
  if (suspend) out.phrase(BEFORE.suspend).number(suspend.number);
  if (suspend && !continues) writeCause(out, suspend);
  if (estimated?.length) out.text(extraKey("estimated", list(estimated)));
  if (logged) out.text(extraKey("logged", jsonString(logged)));
  if (untimed) out.text(extraKey("untimed", "true"));
  if (rebooted) out.text(extraKey("rebooted", "true"));
  if (gap) out.text(extraKey("gap", "true"));
  if (notes?.length) out.text(extraKey("notes", list(notes)));
  out.phrase(END.report);
}

export function* writeJson(recording: Recording): Generator<Uint8Array> {
  const out = new TextBuffer().text(`{\n  "version": ${JSON_VERSION},\n  "reports": [`);
  let count = 0;
  for (const { reports } of recording) {
    for (const report of reports) {
      const { header, entries, roles } = report;
      if (count++ > 0) out.char(",");
      writeHeader(out, header);
      for (let index = 0; index < entries.length; index++) {
        if (index > 0) out.char(",");
        writeEntry(out, entries[index] as ExactEntry, roles[index] as Role);
        if (out.isFull) yield out.take();
      }
      writeEnd(out, report);
      if (out.isFull) yield out.take();
    }
  }
  yield out.text("\n  ]\n}\n").take();
}
