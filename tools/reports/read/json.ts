import { checkObject } from "../../../abi/aggregates";
import type { RecordLayout } from "../../../abi/c-type";
import {
  zx_wake_source_report_entry_t as entryType,
  zx_wake_source_report_header_t as headerType,
} from "../../../abi/structs";
import { decodeExact, encodeExact, type ExactReport } from "../exact-report";
import { JSON_VERSION } from "../layout";
import { printable, quote } from "../../text/printable";
import { type Input, MAX_ENTRIES, refusal, tooManyEntries } from "./input";
import { type Piece, splitJson } from "./json-splitter";
import type { Reader } from "./reader";

function parse(input: Input, { text, line }: Piece): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? NaN);
    let at = line;
    for (let index = 0; index < position; index++) if (text[index] === "\n") at++;
    const cause = printable(message.replace(/ in JSON at position.*| is not valid JSON$/s, "").replace(/\s+/g, " "));
    throw refusal(input, `line ${at}${Number.isNaN(position) ? " or later" : ""}: not valid JSON: ${cause}`);
  }
}

function wideInteger(value: unknown, place: string): bigint {
  const isExact = typeof value === "string" ? /^-?\d{1,40}$/.test(value) : Number.isSafeInteger(value);
  if (isExact) return BigInt(value as string | number);
  const given = typeof value === "string" ? quote(value) : `a ${typeof value}`;
  throw new RangeError(`${place} must be a decimal string, which keeps all 64 bits, not ${given}`);
}

/** The struct with its 64-bit fields as bigints. The encoder checks the ranges, and the other fields. */
function struct(type: RecordLayout, value: unknown, place: string): Record<string, unknown> {
  if (value === undefined) throw new TypeError(`${place} is missing`);
  const record = checkObject(value, place);
  for (const { name, type: field } of type.fields) {
    if (field.kind === "text" && record.name_hex !== undefined) continue;
    if (record[name] === undefined) throw new TypeError(`${place}.${name} is missing`);
    if (field.kind === "integer" && field.size === 8) record[name] = wideInteger(record[name], `${place}.${name}`);
  }
  return record;
}

function toRaw(value: unknown): Uint8Array {
  const { header, entries } = checkObject(value, "the report");
  if (!Array.isArray(entries)) throw new TypeError("entries must be a list");
  if (entries.length > MAX_ENTRIES) throw new RangeError(tooManyEntries(entries.length));
  return encodeExact({
    header: struct(headerType, header, "header"),
    entries: entries.map((entry, index) => struct(entryType, entry, `entries[${index}]`)),
  } as unknown as ExactReport);
}

function* reportsIn(input: Input): Generator<ExactReport> {
  let number = 0;
  let version: unknown;
  for (const piece of splitJson(input)) {
    const value = parse(input, piece);
    if (piece.kind === "outline") {
      ({ version } = value as { version?: unknown });
      if (version === undefined || version === JSON_VERSION) continue;
      const given = printable(JSON.stringify(version).slice(0, 20));
      if (typeof version !== "number") throw refusal(input, `version must be a number, not ${given}`);
      throw refusal(input, `this JSON is version ${given}, and this release reads ${JSON_VERSION}`);
    }
    number++;
    let raw: Uint8Array;
    try {
      raw = toRaw(value);
    } catch (error) {
      if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
      throw refusal(input, `line ${piece.line}: report ${number}: ${error.message}`);
    }
    yield decodeExact(raw);
  }
  if (version === undefined) throw refusal(input, `this JSON has no "version"; add "version": ${JSON_VERSION}`);
}

export const jsonReader: Reader = {
  form: "json",
  recognises: ({ text = "" }) => /^\s*\{\s*(["}]|$)/.test(text),
  read(input) {
    for (const reports = reportsIn(input); !reports.next().done;);
    return { [Symbol.iterator]: () => reportsIn(input) };
  },
};
