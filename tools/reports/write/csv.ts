import { zx_wake_source_report_entry_t as entryType } from "../../../abi/structs";
import { printable } from "../../text/printable";
import { type ExactEntry, HEADER_FIELDS, toHex } from "../exact-report";
import type { Recording } from "../explain/recording";
import type { JudgedReport } from "../explain/suspend";
import { remember } from "../remember";
import { TextBuffer } from "./text-buffer";

const EXTRAS = ["role", "label", "name_hex", "blame", "estimated"];
const COLUMNS = ["report", "suspend", ...HEADER_FIELDS, ...Object.keys(entryType.offsets), ...EXTRAS];

const FORMULA_OR_CONSTANT = /^\s*(?:[=+\-@#＝＋－＠]|(?:true|false)\s*$)/i;
const MONTHS =
  "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|" +
  "nov(?:ember)?|dec(?:ember)?";
/** The words that a number, a date or a time of day may hold. */
const NUMBER_WORDS = new RegExp(`${MONTHS}|(?<=\\d\\s*)(?:[ap]m?|[etz]|st|nd|rd|th)`, "gi");

/** Whether a spreadsheet would take it for a formula, a number, a date, a truth value or an error. */
const isNotText = (text: string): boolean =>
  FORMULA_OR_CONSTANT.test(text) ||
  (/\d/.test(text) && /^[\d\s.,:/%()+\p{Sc}-]*$/u.test(text.replace(NUMBER_WORDS, "")));

const asText = (text: string): string => (isNotText(text) ? `'${printable(text)}` : printable(text));
const quoted = (cell: string): string => (/[",;]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

const labelCell = remember((label) => quoted(asText(label)));

/** `hex` has the name's bytes if the cell does not give them back. */
const nameCells = remember((name) => {
  const text = asText(name);
  return { cell: quoted(text), hex: text === name ? "" : toHex(new TextEncoder().encode(name)).padEnd(64, "0") };
});

/** What the answer for the report's suspend says of each source that it names. */
function blames({ suspend }: JudgedReport): (entry: ExactEntry) => string {
  if (!suspend) return () => "";
  const { culprits, suspects, certain } = suspend;
  const [only] = culprits;
  if (certain && only && culprits.length === 1) return ({ koid }) => (koid === only.koid ? "certain" : "");
  const words = new Map(suspects.map(({ koid }) => [koid, "possible"]));
  for (const { koid } of culprits) words.set(koid, certain ? "certain" : "likeliest");
  return ({ koid }) => words.get(koid) ?? "";
}

function writeRow(out: TextBuffer, report: JudgedReport, index: number, blame: string): void {
  const { number, suspend, header, entries, roles, context } = report;
  const entry = entries[index] as ExactEntry;
  const name = nameCells(entry.name);
  out.number(number).char(",");
  if (suspend) out.number(suspend.number);
  out.char(",").bigint(header.report_time).char(",").bigint(header.suspend_start_time);
  out.char(",").number(header.total_wake_sources).char(",").number(header.unreported_wake_report_entries);
  out.char(",").bigint(entry.koid).char(",").text(name.cell);
  out.char(",").bigint(entry.initial_signal_time).char(",").bigint(entry.last_signal_time);
  out.char(",").bigint(entry.last_ack_time).char(",").number(entry.signal_count).char(",").number(entry.flags);
  out.char(",").text(roles[index] as string);
  out.char(",").text(entry.label === undefined ? "" : labelCell(entry.label));
  out.char(",").text(entry.name_hex ?? name.hex);
  out.char(",").text(blame).char(",");
  if (context.estimated) out.text(context.estimated.join(" "));
  out.char("\n");
}

/** A row for each entry. */
export function* writeCsv(recording: Recording): Generator<Uint8Array> {
  const out = new TextBuffer().text(`${COLUMNS.join(",")}\n`);
  for (const { reports } of recording) {
    let blameOf: ReturnType<typeof blames> | undefined;
    for (const report of reports) {
      blameOf ??= blames(report);
      for (let index = 0; index < report.entries.length; index++) {
        writeRow(
          out,
          report,
          index,
          report.roles[index] === "pending" ? "" : blameOf(report.entries[index] as ExactEntry),
        );
        if (out.isFull) yield out.take();
      }
    }
  }
  yield out.take();
}
