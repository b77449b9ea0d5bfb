// This folder reads text that people paste: dumps, lists of bytes, base64 and printed structs. This file tells them apart.
import { ENTRY_SIZE, HEADER_SIZE } from "../../../../abi/report-codec";
import { plural } from "../../../text/printable";
import { COUNTED_HEADER_SIZE, joinReport } from "../../layout";
import { type Input, inputOf, readWhole, refusal, startsWith, UnknownTextError } from "../input";
import { ENTRIES_ALONE, startsWithHeader } from "../plausibility";
import type { ReadContext } from "../reader";
import { readBase64 } from "./base64";
import { readByteList } from "./byte-list";
import { type Expectation, readAddressedDump } from "./dump";
import { isHeaderSized } from "./dump-pieces";
import { type Dump, findDamagedDump, findDump } from "./dump-rows";
import { type Dumped, type DumpedInput, dumpedInput } from "./dumped";
import { LineError, type Lines, linesOf } from "./lines";
import { readPlainHex } from "./plain-hex";
import { countBeside, countsOf } from "./printed-count";
import { hasStructs, type Printed, type Printout, readStructs } from "./structs";

/** A whole report, or one of the two files that `--entries` joins. */
export type Part = "report" | "header" | "entries";

const OFFSETS = { report: [0], header: [0], entries: [0, HEADER_SIZE, COUNTED_HEADER_SIZE] };

const NOTHING_KNOWN =
  "this text is neither JSON, which starts with {, nor a hex dump, a list of bytes, base64 or a printed struct that can be read";

function readDump(dump: Dump | undefined, expectation: Expectation): Dumped | undefined {
  if (dump?.style.addresses === "none") return readPlainHex(dump);
  const dumped = dump && readAddressedDump(dump, expectation);
  return dumped && dumped.addresses === "memory"
    ? { ...dumped, count: countBeside(dump.lines) ?? dumped.count }
    : dumped;
}

/** Addresses mark a dump beyond doubt. Plain hexadecimal is the least marked, so it comes last. */
function readBytes(lines: Lines, expectation: Expectation): Dumped | undefined {
  const dump = findDump(lines);
  if (dump && dump.style.addresses !== "none") return readDump(dump, expectation);
  return readByteList(lines) ?? readBase64(lines) ?? readDump(dump ?? findDamagedDump(lines), expectation);
}

/** One struct may be printed and the other dumped. */
function completed(dumped: Dumped, printed: Printed | undefined, part: Part): Dumped {
  if (part !== "report" || !printed) return dumped;
  const { header, slots } = printed;
  if (header && !startsWith(dumped.bytes, header) && !startsWithHeader(dumped.bytes))
    return { ...dumped, bytes: joinReport(header, dumped.bytes) };
  if (!isHeaderSized(dumped.bytes)) return dumped;
  if (printed.shortened) throw printed.shortened;
  return { ...dumped, bytes: joinReport(dumped.bytes, slots.bytes) };
}

function fromStructs({ reports, numbers }: Printout, part: Part, given: number | undefined): Dumped[] {
  const counts = given === undefined ? countsOf(numbers, reports.length) : [];
  return reports.map(({ header, slots, isListed, shortened, firstLine, lastLine }, index): Dumped => {
    const refuse = (cause: string): LineError => new LineError(firstLine, cause);
    if (index > 0 && (part !== "report" || given !== undefined)) {
      throw refuse("another report starts here, and --count and --entries are for one");
    }
    const [count, used] = [given ?? counts[index], slots.size / ENTRY_SIZE];
    const place = { firstLine, lastLine, addresses: "fields", count } as const;
    if (part === "entries" && header) throw refuse("this has a header, so it needs no --entries");
    if (part !== "entries" && !header) throw refuse(ENTRIES_ALONE);
    const bytes = header ? joinReport(header, slots.bytes) : slots.bytes;
    if (part === "header") return { ...place, bytes };
    if (shortened && (count === undefined || count > used)) throw shortened;
    if (count !== undefined && count > used) {
      throw refuse(`the count is ${count}, but the text has ${plural(used, "entry", "entries")}`);
    }
    if (count === undefined && used === 0 && !isListed) {
      throw refuse(
        "this is a header without its entries. Print them too, or give them with --entries FILE. If there were none, add --count 0",
      );
    }
    const rival = count === undefined && reports.length === 1 && numbers.find(({ value }) => value > 0 && value < used);
    if (!rival) return { ...place, bytes };
    const cause = `this ${rival.value} may be the count of real entries, of the ${used} that are printed`;
    throw new LineError(rival.line, `${cause}. Say how many are real with --count N`);
  });
}

function readLines(input: Input, part: Part, { from, count, salvage, notify }: ReadContext): Dumped[] {
  const lines = linesOf(input);
  const expectation = { offsets: OFFSETS[part], isVouchedFor: from !== undefined || count !== undefined };
  if (!hasStructs(lines)) {
    const dumped = readBytes(lines, expectation);
    if (dumped) return [dumped];
    throw new UnknownTextError(refusal(input, NOTHING_KNOWN).message);
  }
  const printout = readStructs(lines);
  const { reports, cut } = printout;
  const [first] = reports;
  if (reports.length <= 1 && !(first?.header && first.isListed)) {
    const dump = findDump(lines);
    const dumped = dump?.style.addresses === "none" ? undefined : readDump(dump, expectation);
    if (dumped && !cut) return [completed(dumped, first, part)];
  }
  if (cut && !(first?.header && first.isListed)) throw cut;
  const whole = plural(reports.length, "whole report");
  if (cut && !salvage) throw refusal(input, `${cut.message}. To read the ${whole} in this file, add --salvage`);
  const found = fromStructs(printout, part, count);
  if (cut) notify(input, `${cut.message}. Read ${whole}, and left the rest`);
  return found;
}

/** The bytes that the text stands for. Only printed structs can make several reports. */
export function readPasted(file: Input, part: Part, context: ReadContext): DumpedInput[] {
  const input = inputOf(file.name, readWhole(file));
  try {
    return readLines(input, part, context).map((dumped) => dumpedInput(file.name, dumped));
  } catch (error) {
    throw error instanceof LineError ? refusal(file, error.message) : error;
  }
}
