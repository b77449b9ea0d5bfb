import { isExactName, nameBytes, toHex } from "../exact-report";
import type { JudgedReport, Labels, Recording } from "../explain/recording";
import { JSON_VERSION } from "../layout";
import { UNPRINTABLE } from "../../text/printable";

const escapeUnits = (text: string): string =>
  text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A JSON string that is also harmless in a terminal. */
const string = (text: string): string => JSON.stringify(text).replace(UNPRINTABLE, escapeUnits);

function members(record: Record<string, bigint | number | string>): string {
  let text = "";
  for (const key in record) {
    const value = record[key] as bigint | number | string;
    const json = typeof value === "string" ? string(value) : typeof value === "bigint" ? `"${value}"` : value;
    text += `${text && ", "}"${key}": ${json}`;
  }
  return text;
}

function reportJson({ bytes, header, entries, roles, suspend, notes }: JudgedReport, labels: Labels): string {
  const rows = entries.map((entry, index) => {
    const field = nameBytes(bytes, index);
    const hex = isExactName(field, entry.name) ? undefined : toHex(field);
    const label = labels.get(entry.koid);
    const extras = `${hex ? `, "name_hex": "${hex}"` : ""}${label === undefined ? "" : `, "label": ${string(label)}`}`;
    return `\n        { ${members(entry)}, "role": "${roles[index] as string}"${extras} }`;
  });
  const keys = [`"header": { ${members(header)} }`, `"entries": [${rows.join(",")}${rows.length ? "\n      " : ""}]`];
  if (suspend) keys.push(`"suspend": ${suspend.number}`);
  if (notes?.length) keys.push(`"notes": [${notes.map(string).join(", ")}]`);
  return `\n    {\n      ${keys.join(",\n      ")}\n    }`;
}

export function* writeJson(recording: Recording): Generator<string> {
  yield `{\n  "version": ${JSON_VERSION},\n  "reports": [`;
  let separator = "";
  for (const report of recording.reports()) {
    yield separator + reportJson(report, recording.labels);
    separator = ",";
  }
  yield "\n  ]\n}\n";
}
