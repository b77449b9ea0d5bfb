// The readers of forms that hold a report's own bytes: pasted text, raw reports and holders.
import { InputError } from "../../text/input-error";
import { decodeExact } from "../exact-report";
import { startsAsLog } from "./device/log";
import { headOf } from "./head";
import { type Input, refusal, startsWith } from "./input";
import { doubtAboutDump } from "./pasted/doubts";
import type { DumpedInput } from "./pasted/dumped";
import { readPasted } from "./pasted/pasted";
import type { ReadContext, Reader } from "./reader";
import { readParts, readRaw, readSingle } from "./single";

const isDumped = (input: Input): input is DumpedInput => "addresses" in input;

function openEntries(entries: Input, context: ReadContext): Input {
  if (context.from === "holder")
    throw new InputError("--entries does not go with --from holder: a holder has its entries");
  if (entries.size === 0 && context.count !== 0) throw refusal(entries, "it is empty");
  const isText = entries.size > 0 && headOf(entries).text !== undefined;
  return isText ? (readPasted(entries, "entries", context)[0] as Input) : entries;
}

function readUnmarked(input: Input, context: ReadContext): Uint8Array {
  const { from } = context;
  if (from === "capture") throw refusal(input, "not a capture: it does not start with ZXWAKE");
  if (from === "json") throw refusal(input, "not JSON reports: it does not start with an object");
  const entries = context.entries && openEntries(context.entries, context);
  const dumps = [entries, input].filter((part) => part !== undefined).filter(isDumped);
  const claims = { from, count: context.count ?? dumps.find(({ count }) => count !== undefined)?.count };
  const suspect = from ? undefined : dumps.find(({ suspicion }) => suspicion !== undefined);
  let raw: Uint8Array;
  try {
    if (entries) raw = readParts(input, entries, claims);
    else raw = dumps[0]?.addresses === "fields" ? readRaw(input, claims) : readSingle(input, claims);
  } catch (error) {
    throw suspect?.suspicion ?? error;
  }
  const doubt = !from && dumps[0] && doubtAboutDump(raw, suspect ?? dumps[0]);
  if (doubt) throw doubt;
  return raw;
}

export const dumpReader: Reader = {
  // A serial log is text, whatever noise its boot has made.
  recognises: ({ text }, input) => !isDumped(input) && (text !== undefined || startsAsLog(input)),
  read(input, context) {
    const dumps = readPasted(input, context.entries ? "header" : "report", context);
    const [first] = dumps;
    if (first && first.addresses !== "fields") return context.open(first);
    const reports = dumps.map((dump) => readUnmarked(dump, context));
    // People print one report twice, such as in decimal and then in hexadecimal.
    const isRepeat = (raw: Uint8Array, before?: Uint8Array): boolean =>
      raw.length === before?.length && startsWith(raw, before);
    return reports.filter((raw, at) => !isRepeat(raw, reports[at - 1])).map(decodeExact);
  },
};

export const singleReader: Reader = {
  recognises: () => true,
  read: (input, context) => [decodeExact(readUnmarked(input, context))],
};
