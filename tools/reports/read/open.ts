// Tells what a file is, and hands it to the reader for that.
import { HEADER_SIZE } from "../../../abi/report-codec";
import { zx_wake_source_report_header_t as headerType } from "../../../abi/structs";
import { InputError } from "../../text/input-error";
import { COUNTED_HEADER_SIZE, FXT_MAGIC } from "../layout";
import { detectEncoding } from "../../text/encoding";
import { looksLikeCapture, readCapture } from "./capture";
import { type DumpedInput, readDump } from "./dump";
import type { Form } from "./forms";
import { type Input, readWhole, refusal, startsWith } from "./input";
import { readJson } from "./json";
import { doubtAboutDump } from "./plausibility";
import { readParts, readSingle } from "./single";

interface OpenOptions {
  readonly from?: Form | undefined;
  readonly count?: number | undefined;
  readonly entries?: Input | undefined;
}

const HEAD_SIZE = 1024;

const FOREIGN_FILES = [
  ["an FXT trace, which is written for Perfetto and not read back", FXT_MAGIC],
  ["compressed with gzip: unpack it first", Uint8Array.of(0x1f, 0x8b, 0x08)],
] as const;

const decode = (bytes: Uint8Array): string => new TextDecoder(detectEncoding(bytes)).decode(bytes);

/** The start of the input as text, if it is text. Any real report has a NUL, and noise has many control codes. */
function headText(input: Input): string | undefined {
  const head = input.read(0, HEAD_SIZE);
  const text = decode(head);
  // A header that is cut within its first field may have no NUL yet.
  if (input.size < headerType.offsets.suspend_start_time && !/\n|\{\s*["}]/.test(text)) return undefined;
  const noise = text.match(/[^\P{Cc}\s]|\ufffd/gu)?.length ?? 0;
  return text.includes("\0") || noise > text.length / 5 || looksLikeCapture(head) ? undefined : text;
}

const isJson = (input: Input): boolean => /^\s*\{\s*(["}]|$)/.test(headText(input) ?? "");

/** The bytes that the input stands for: those in it if it is a dump, else its own. */
function undump(input: Input, offsets: number[], { from, count }: OpenOptions): Input | DumpedInput {
  if (headText(input) === undefined || isJson(input)) return input;
  const isVouchedFor = from !== undefined || count !== undefined;
  return readDump(input.name, decode(readWhole(input)), { offsets, isVouchedFor });
}

function markedForm(input: Input): "capture" | "json" | undefined {
  if (looksLikeCapture(input.read(0, HEAD_SIZE))) return "capture";
  return isJson(input) ? "json" : undefined;
}

function confirmed(raw: Uint8Array, input: Input | DumpedInput, from: Form | undefined): Uint8Array {
  const doubt = !from && "addresses" in input && doubtAboutDump(raw, input.addresses);
  if (doubt) throw refusal(input, `${doubt}. If the dump is whole, say what it holds with --from`);
  return raw;
}

function readUnmarked(
  input: Input | DumpedInput,
  from: "raw" | "holder" | undefined,
  options: OpenOptions,
): Uint8Array {
  const { count, entries } = options;
  if (entries) {
    if (from === "holder") throw new InputError("--entries does not go with --from holder: a holder has its entries");
    if (entries.size === 0 && count !== 0) throw refusal(entries, "it is empty");
    const bytes = entries.size === 0 ? entries : undump(entries, [0, HEADER_SIZE, COUNTED_HEADER_SIZE], options);
    return confirmed(readParts(input, bytes, { from, count }), bytes, from);
  }
  let raw: Uint8Array;
  try {
    raw = readSingle(input, { from, count });
  } catch (error) {
    // Only now, since a report's time can start with any bytes.
    const head = input.read(0, HEAD_SIZE);
    const foreign = FOREIGN_FILES.find(([, magic]) => startsWith(head, magic));
    throw foreign && !from ? refusal(input, `this is ${foreign[0]}`) : error;
  }
  return confirmed(raw, input, from);
}

/**
 * The raw reports in a file of any form. The whole input is checked first, so a refusal comes before any report.
 * The result can be walked many times, and reads the input again each time.
 */
export function openReports(file: Input, options: OpenOptions = {}): Iterable<Uint8Array> {
  if (file.size === 0) throw refusal(file, "it is empty");
  const input = undump(file, [0], options);
  const marked = markedForm(input);
  const form = options.from ?? marked;
  if (marked && form !== marked) throw refusal(input, `--from says ${form as string}, but its form is ${marked}`);
  if (form !== "capture" && form !== "json") return [readUnmarked(input, form, options)];
  if (options.count !== undefined || options.entries) {
    throw refusal(
      input,
      `--count and --entries are for a raw report, but its form is ${form}, which has its own counts`,
    );
  }
  if (form === "json" && !marked) throw refusal(input, "not JSON reports: it does not start with an object");
  return form === "capture" ? readCapture(input) : readJson(input);
}
