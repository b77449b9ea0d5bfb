import type { Recording } from "../explain/recording";
import type { JudgedReport } from "../explain/suspend";
import { JSON_VERSION } from "../layout";
import { UNPRINTABLE } from "../../text/printable";

const escapeUnits = (text: string): string =>
  text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A JSON string that is also harmless in a terminal. */
export const jsonString = (text: string): string => JSON.stringify(text).replace(UNPRINTABLE, escapeUnits);

function members(record: Record<string, bigint | number | string>): string {
  let text = "";
  for (const key in record) {
    const value = record[key] as bigint | number | string;
    const json = typeof value === "string" ? jsonString(value) : typeof value === "bigint" ? `"${value}"` : value;
    text += `${text && ", "}"${key}": ${json}`;
  }
  return text;
}

function reportJson({ header, entries, roles, suspend, context }: JudgedReport): string {
  const { notes, estimated, logged, rebooted } = context;
  const rows = entries.map(({ name_hex: hex, label, ...entry }, index) => {
    const extras = `${hex ? `, "name_hex": "${hex}"` : ""}${label === undefined ? "" : `, "label": ${jsonString(label)}`}`;
    return `\n        { ${members(entry)}, "role": "${roles[index] as string}"${extras} }`;
  });
  const keys = [`"header": { ${members(header)} }`, `"entries": [${rows.join(",")}${rows.length ? "\n      " : ""}]`];
  if (suspend) keys.push(`"suspend": ${suspend.number}`);
  if (estimated?.length) keys.push(`"estimated": [${estimated.map(jsonString).join(", ")}]`);
  if (logged) keys.push(`"logged": "${logged}"`);
  if (rebooted) keys.push('"rebooted": true');
  if (notes?.length) keys.push(`"notes": [${notes.map(jsonString).join(", ")}]`);
  return `\n    {\n      ${keys.join(",\n      ")}\n    }`;
}

export function* writeJson(recording: Recording): Generator<string> {
  yield `{\n  "version": ${JSON_VERSION},\n  "reports": [`;
  let separator = "";
  for (const report of recording.reports()) {
    yield separator + reportJson(report);
    separator = ",";
  }
  yield "\n  ]\n}\n";
}
