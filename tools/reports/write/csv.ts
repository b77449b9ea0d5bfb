import { zx_wake_source_report_entry_t as entryType } from "../../../abi/structs";
import { HEADER_FIELDS, toHex } from "../exact-report";
import type { Recording } from "../explain/recording";
import { printable } from "../../text/printable";

const fieldsOf = <Name extends string>(type: { offsets: Record<Name, number> }): Name[] =>
  Object.keys(type.offsets) as Name[];

const ENTRY_FIELDS = fieldsOf(entryType);
const COLUMNS = ["report", "suspend", ...HEADER_FIELDS, ...ENTRY_FIELDS, "role", "label", "name_hex"];

/** What a spreadsheet would take for a formula, a number, a date or a truth value. */
const NOT_TEXT = /^\s*(?:[=+\-@＝＋－＠]|[.$(]?\d[\d\s.,:/%)e+-]*$|(?:true|false)\s*$)/i;

const asText = (text: string): string => (NOT_TEXT.test(text) ? `'${printable(text)}` : printable(text));
const quoted = (cell: string): string => (/[",;]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

/** A row for each entry. `name_hex` has the name's bytes whenever the `name` cell does not give them back. */
export function* writeCsv(recording: Recording): Generator<string> {
  yield `${COLUMNS.join(",")}\n`;
  for (const { number, suspend, header, entries, roles } of recording.reports()) {
    const prefix = `${number},${suspend?.number ?? ""},${HEADER_FIELDS.map((field) => header[field]).join(",")}`;
    for (const [index, entry] of entries.entries()) {
      const name = asText(entry.name);
      const hex =
        entry.name_hex ?? (name === entry.name ? "" : toHex(new TextEncoder().encode(entry.name)).padEnd(64, "0"));
      const cells = ENTRY_FIELDS.map((key) => (key === "name" ? quoted(name) : entry[key]));
      const label = quoted(asText(entry.label ?? ""));
      yield `${prefix},${cells.join(",")},${roles[index] as string},${label},${hex}\n`;
    }
  }
}
