// Turns pieces of JSON, and other records of named values, into the structs, with every bit kept.
import { checkObject } from "../../../abi/aggregates";
import type { RecordLayout } from "../../../abi/c-type";
import { ZX_TIME_INFINITE } from "../../../abi/constants";
import {
  zx_wake_source_report_entry_t as entryType,
  zx_wake_source_report_header_t as headerType,
  type ReportHeader,
} from "../../../abi/structs";
import { printable, quote } from "../../text/printable";
import { decodeExact, encodeExact, type ExactEntry, type ExactReport, HEADER_FIELDS } from "../exact-report";
import { type Input, MIB, refusal } from "./input";
import type { Piece } from "./json-splitter";

export type Fields = Record<string, unknown>;

const MAY_BE_WIDE = /[:,[]\s*-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
/** A bare integer that is too wide for a double is parsed as a string with this after its digits. */
const BARE = "n";

export const firstLine = ({ lines }: Piece): number => lines[0]?.[1] ?? 1;

function syntaxError(input: Input, { text, lines }: Piece, { message }: SyntaxError): Error {
  const position = Number(/at position (\d+)/.exec(message)?.[1] ?? NaN);
  const [offset, start] = lines.findLast(([at]) => at <= (position || 0)) ?? [0, 1];
  const line = start + text.slice(offset, position || 0).split("\n").length - 1;
  const cause = printable(message.replace(/ in JSON at position.*| is not valid JSON$/s, "").replace(/\s+/g, " "));
  return refusal(input, `line ${line}${Number.isNaN(position) ? " or later" : ""}: not valid JSON: ${cause}`);
}

export function parsePiece(input: Input, piece: Piece): unknown {
  const { text } = piece;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw syntaxError(input, piece, error as SyntaxError);
  }
  if (!MAY_BE_WIDE.test(text)) return value;
  return JSON.parse(
    text.replace(STRING_OR_NUMBER, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}${BARE}"` : token)),
  );
}

/** The integer that a value of any form holds exactly, if it does. */
export function integerOf(value: unknown): bigint | undefined {
  if (typeof value === "bigint") return value;
  if (typeof value !== "string") return Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
  return /^-?\d{1,40}n?$/.test(value) ? BigInt(value.replace(BARE, "")) : undefined;
}

function wideInteger(value: unknown, place: string, isTime: boolean): bigint {
  const integer = integerOf(value);
  const isBare = typeof value === "string" && value.endsWith(BARE);
  // A tool that holds numbers as doubles keeps 15 to 17 digits of "never".
  const isNearNever = integer !== undefined && (integer - ZX_TIME_INFINITE) ** 2n < 10n ** 10n;
  const isRounded = isTime && isBare && isNearNever && integer !== ZX_TIME_INFINITE;
  if (integer !== undefined && !isRounded) return integer;
  let given = typeof value === "string" ? quote(value) : `a ${typeof value}`;
  if (isRounded || (typeof value === "number" && Number.isInteger(value))) {
    given = `${String(integer ?? value)}, which some tool has rounded`;
  }
  throw new RangeError(`${place} must be a decimal string or an exact integer, which keeps all 64 bits, not ${given}`);
}

/** The struct's own fields, the 64-bit ones as bigints. The encoder checks the ranges, and the other fields. */
function toStruct(type: RecordLayout, record: Fields, place: string): Fields {
  const struct: Fields = {};
  for (const { name, type: field } of type.fields) {
    const value = record[name];
    if (value === undefined && !(field.kind === "text" && record.name_hex !== undefined)) {
      throw new TypeError(`${place}.${name} is missing`);
    }
    if (field.kind !== "integer") struct[name] = value;
    else if (field.size === 8) struct[name] = wideInteger(value, `${place}.${name}`, name.endsWith("time"));
    else struct[name] = typeof value === "number" || integerOf(value) === undefined ? value : Number(integerOf(value));
  }
  return struct;
}

export function toHeader(value: unknown, place = "header"): ReportHeader {
  if (value === undefined) throw new TypeError(`${place} is missing`);
  return toStruct(headerType, checkObject(value, place), place) as unknown as ReportHeader;
}

const MAX_LABELS_LENGTH = 4 * MIB;

/** Keeps one copy of each label in a file. The structs bound every other part of an entry, and this bounds the labels. */
export class LabelPool {
  readonly #labels = new Map<string, string>();
  #length = 0;

  intern(label: string): string {
    const known = this.#labels.get(label);
    if (known !== undefined) return known;
    if ((this.#length += label.length) > MAX_LABELS_LENGTH) {
      throw new RangeError(`the different labels are longer in all than the limit of ${MAX_LABELS_LENGTH / MIB} MiB`);
    }
    this.#labels.set(label, label);
    return label;
  }
}

/** An entry has its label only where there is a pool for it. */
export function toEntry(value: unknown, place: string, labels?: LabelPool): ExactEntry {
  const record = checkObject(value, place);
  const entry = toStruct(entryType, record, place);
  if (record.name_hex !== undefined) entry.name_hex = record.name_hex;
  const { label } = record;
  if (label !== undefined && typeof label !== "string") throw new TypeError(`${place}.label must be a string`);
  if (label !== undefined && labels) entry.label = labels.intern(label);
  return entry as unknown as ExactEntry;
}

/** A report that is known to fit the structs, with what `marks` says beyond them. It empties `entries`. */
export function toReport(header: ReportHeader, entries: ExactEntry[], marks: Fields): ExactReport {
  const raw = encodeExact({ header, entries });
  // Two copies of the largest report would not fit in a small heap.
  const labels = entries.splice(0).map(({ label }) => label);
  const report = decodeExact(raw);
  for (const [index, label] of labels.entries())
    if (label !== undefined) (report.entries[index] as ExactEntry).label = label;
  const { estimated, logged } = marks;
  if (estimated !== undefined) {
    const isField = (name: unknown): boolean => HEADER_FIELDS.includes(name as keyof ReportHeader);
    if (!Array.isArray(estimated) || !estimated.every(isField))
      throw new TypeError("estimated must list fields of the header");
    if (estimated.length > 0) report.estimated = [...new Set(estimated as (keyof ReportHeader)[])];
  }
  if (logged === "woken" || logged === "blocked") report.logged = logged;
  else if (logged !== undefined) throw new TypeError('logged must be "woken" or "blocked"');
  for (const key of ["untimed", "rebooted", "gap"] as const) {
    if (marks[key] === true) report[key] = true;
    else if (marks[key] !== undefined && marks[key] !== false) throw new TypeError(`${key} must be true or false`);
  }
  return report;
}

/** Runs `convert`, and turns its complaint about a field into a refusal that says where. */
export function refusing<Result>(input: Input, place: string, convert: () => Result): Result {
  try {
    return convert();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError) throw refusal(input, `${place}: ${error.message}`);
    throw error;
  }
}
