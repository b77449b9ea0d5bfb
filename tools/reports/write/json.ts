import { ZX_MAX_NAME_LEN } from "../../../abi/constants";
import { zx_wake_source_report_entry_t as entryType } from "../../../abi/structs";
import type { JudgedReport, Labels, Recording } from "../explain/recording";
import { entryOffset, JSON_VERSION } from "../layout";
import { UNPRINTABLE } from "../printable";

const encoder = new TextEncoder();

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

/** The bytes of an entry's name in hexadecimal, unless they are just its text, zero-filled. */
function nameHex(raw: Uint8Array, index: number, name: string): string | undefined {
  const start = entryOffset(index) + entryType.offsets.name;
  const field = raw.subarray(start, start + ZX_MAX_NAME_LEN);
  // Only a replacement character can stand for other bytes than its own.
  const text = name.includes("\ufffd") ? encoder.encode(name) : undefined;
  const end = field.indexOf(0);
  const isExact = text
    ? text.length <= field.length && field.every((byte, at) => byte === (text[at] ?? 0))
    : end < 0 || field.every((byte, at) => at < end || byte === 0);
  return isExact ? undefined : Array.from(field, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function reportJson({ bytes, header, entries, roles, suspend, notes }: JudgedReport, labels: Labels): string {
  const rows = entries.map((entry, index) => {
    const hex = nameHex(bytes, index, entry.name);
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
