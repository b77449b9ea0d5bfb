// Finds printed headers and entries among other text, and groups them into reports.
import { ENTRY_SIZE } from "../../../../abi/report-codec";
import {
  zx_wake_source_report_entry_t as entryType,
  zx_wake_source_report_header_t as headerType,
} from "../../../../abi/structs";
import { isZero, startsWith } from "../input";
import { ByteSink, checkSize } from "./dumped";
import { LineError, type Lines, someLine } from "./lines";
import { type PrintedNumber, printedNumbers } from "./printed-count";
import { CutError, ELLIPSIS, Scanner } from "./scanner";
import { FieldReader, INDEX, repeatsOf } from "./struct-fields";

/** The structs of one report. */
export interface Printed {
  header?: Uint8Array;
  /** Without the unused ones at the end. */
  readonly slots: ByteSink;
  /** Whether the entries came as an array, which shows where they end. */
  isListed: boolean;
  /** Set if the debugger shortened the array before any unused slot. */
  shortened?: LineError;
  readonly firstLine: number;
  lastLine: number;
}

export interface Printout {
  readonly reports: Printed[];
  /** The other numbers near the structs, among which may be the count of each report's entries. */
  readonly numbers: PrintedNumber[];
  /** Set if the text ends inside a report, which is then left out. */
  readonly cut?: LineError;
}

/** Other structs have a koid, a name and flags too. */
const OWN_FIELDS = [...headerType.fields, ...entryType.fields]
  .map(({ name }) => name)
  .filter((name) => name.includes("_"));
const OWN_FIELD = String.raw`\b(?:${OWN_FIELDS.join("|")}) ?[=:]`;
/** Or, without its capture, a piece of a name, which could hold the same characters. */
const STRUCT_START = /[{(]\s*(?=\.?(report_time|koid) ?[=:])|(?:name ?[=:]|times>,)\s"(?:[^"\\\n]|\\.){0,200}"/g;
const TYPE_NAME = String.raw`(?:[A-Za-z_][\w:]{0,100} ?)?`;
const NEXT_ENTRY = new RegExp(String.raw`${TYPE_NAME}[{(]\s*(?=\.?koid ?[=:])`, "y");
const ARRAY_START = new RegExp(String.raw`[[{]\s*(?:\[0\] ?=\s*)?${TYPE_NAME}$`);
/** Rust's empty slice, and gdb's empty vector. */
const EMPTY_ARRAY = /(?:^|[\s=:(])\[\]|of length 0\b/;
const MAX_REPORTS = 20_000;

export function hasStructs(lines: Lines): boolean {
  const field = new RegExp(OWN_FIELD);
  return (
    someLine(lines, (text) => field.test(text)) &&
    someLine(lines, (text) => /[{(]\s*(?:$|\.?(?:report_time|koid))/.test(text))
  );
}

class StructFinder {
  readonly reports: Printed[] = [];
  readonly numbers: PrintedNumber[] = [];
  /** Whether the struct being read is a header, which starts a report of its own. */
  isInHeader = false;
  readonly #fields: FieldReader;
  #unusedSlots = 0;
  #size = 0;
  #startsWithEntries = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly isBareHex: boolean,
  ) {
    this.#fields = new FieldReader(scanner, isBareHex);
  }

  get sawBareHex(): boolean {
    return this.#fields.sawBareHex;
  }

  findAll(): void {
    const { scanner } = this;
    const ownField = new RegExp(OWN_FIELD, "g");
    for (;;) {
      const from = (ownField.lastIndex = scanner.at);
      const field = ownField.exec(scanner.text);
      const before = scanner.text.slice(from, field ? ownField.lastIndex : undefined);
      let start: RegExpExecArray | undefined;
      for (const match of before.matchAll(STRUCT_START)) if (match[1]) start = match;
      if (field && !start)
        throw scanner.error("this field is in no struct: the start of the struct is missing", field.index);
      const between = before.slice(0, start?.index);
      this.#readBetween(between, from);
      if (!start) return;
      scanner.moveTo(from + start.index + start[0].length);
      this.isInHeader = start[1] === "report_time";
      if (this.isInHeader) this.#readHeader();
      else this.#readEntries(ARRAY_START.test(between.slice(-200)));
    }
  }

  #readBetween(text: string, offset: number): void {
    for (const number of printedNumbers(text, (at) => this.scanner.lineAt(offset + at), this.isBareHex)) {
      if (!number.isCount && this.reports.length > 1) continue;
      if (this.numbers.push(number) > 2 * MAX_REPORTS)
        throw new LineError(number.line, "too many numbers here could be a count of entries");
    }
    const report = this.reports.at(-1);
    if (report && EMPTY_ARRAY.test(text.slice(0, 200))) report.isListed = true;
  }

  #struct(type: typeof headerType | typeof entryType): Uint8Array {
    const start = this.scanner.at;
    if (this.isBareHex) this.#fields.sawBareHex = false;
    const bytes = this.#fields.struct(type);
    if (!this.isBareHex || this.#fields.sawBareHex || isZero(bytes)) return bytes;
    throw this.scanner.error("these numbers could be decimal or hexadecimal. Print them with {:?} or {:#x?}", start);
  }

  #startReport(firstLine: number): Printed {
    if (this.reports.length === MAX_REPORTS)
      throw new LineError(firstLine, `the text may print at most ${MAX_REPORTS} reports`);
    const report: Printed = { slots: new ByteSink(), isListed: false, firstLine, lastLine: firstLine };
    this.reports.push(report);
    this.#unusedSlots = 0;
    return report;
  }

  #readHeader(): void {
    const line = this.scanner.lineAt(this.scanner.at);
    const header = this.#struct(headerType);
    const last = this.reports.at(-1);
    if (last?.header && this.#startsWithEntries) {
      throw new LineError(line, "with several reports, each header must come before its entries");
    }
    const isAgain = last?.header && startsWith(header, last.header) && last.slots.size === 0;
    const report = last && (!last.header || isAgain) ? last : this.#startReport(line);
    report.header = header;
    report.lastLine = this.scanner.lineAt(this.scanner.at - 2);
  }

  #readEntries(isListed: boolean): void {
    const { scanner } = this;
    this.#startsWithEntries ||= this.reports.length === 0;
    const report = this.reports.at(-1) ?? this.#startReport(scanner.lineAt(scanner.at));
    report.isListed ||= isListed;
    for (;;) {
      const entry = this.#struct(entryType);
      report.lastLine = scanner.lineAt(scanner.at - 2);
      this.#addSlots(report, entry, repeatsOf(scanner));
      const hasComma = scanner.take(/,/y) !== undefined;
      if (scanner.sees(ELLIPSIS)) {
        if (this.#unusedSlots === 0) report.shortened = scanner.unexpected("an entry");
        return;
      }
      if (!isListed || scanner.take(/[\]}]/y)) return;
      scanner.take(INDEX);
      if (!scanner.take(NEXT_ENTRY)) throw scanner.unexpected(hasComma ? "an entry" : "the end of the entries");
    }
  }

  #addSlots({ slots, lastLine }: Printed, entry: Uint8Array, times: number): void {
    if (isZero(entry)) {
      this.#unusedSlots += times;
      return;
    }
    // Repeats can stand for far more bytes than the text has.
    this.#size += (this.#unusedSlots + times) * ENTRY_SIZE;
    checkSize(lastLine, this.#size);
    slots.add(lastLine, new Uint8Array(ENTRY_SIZE), this.#unusedSlots);
    slots.add(lastLine, entry, times);
    this.#unusedSlots = 0;
  }
}

function find(scanner: Scanner, isBareHex: boolean): Printout {
  const finder = new StructFinder(scanner, isBareHex);
  const { reports, numbers } = finder;
  scanner.moveTo(0);
  try {
    finder.findAll();
    return { reports, numbers };
  } catch (error) {
    if (!isBareHex && finder.sawBareHex) return find(scanner, true);
    if (!(error instanceof CutError)) throw error;
    const cutLine = finder.isInHeader ? Infinity : (reports.pop()?.firstLine ?? 0);
    return { reports, numbers: numbers.filter(({ line }) => line < cutLine), cut: error };
  }
}

export const readStructs = (lines: Lines): Printout => find(new Scanner(lines), false);
