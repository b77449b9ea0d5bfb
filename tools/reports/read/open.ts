// Hands a file to the first reader that knows it.
import { InputError } from "../../text/input-error";
import { printable } from "../../text/printable";
import { FXT_MAGIC } from "../layout";
import { archiveKind, otherPacker } from "./archive/marks";
import { looksLikeCapture } from "./capture";
import { hasOurLine, NO_HEADING, NO_SUSPEND, startsAsLog } from "./device/log";
import { READERS } from "./forms";
import { headOf } from "./head";
import { type Input, MAX_WHOLE_SIZE, noRoomForEntries, refusal, startsWith, UnknownTextError } from "./input";
import { kindOfJson } from "./json-splitter";
import { type OpenOptions, type ReadContext, type Reader, type Reading, readingOf } from "./reader";

/** Such as the bytes of a dump, in a gzip file that was packed twice. */
const MAX_WRAPPINGS = 4;

function checkClaims(input: Input, form: string, { from, count, entries }: OpenOptions): void {
  if (from !== undefined && from !== form) throw refusal(input, `--from says ${from}, but its form is ${form}`);
  if (count === undefined && !entries) return;
  throw refusal(input, `--count and --entries are for a raw report, but its form is ${form}, which has its own counts`);
}

/** A log without a suspend may hold a dump. If it does not, it is better spoken of as a log. */
function readAsLastResort(reader: Reader, input: Input, context: ReadContext): Reading {
  try {
    return reader.read(input, context);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Only now, since a report's time can start with any bytes.
    const packer = otherPacker(input);
    if (packer) throw refusal(input, `this is packed with ${packer}: unpack it first`);
    const isUnknown =
      error instanceof UnknownTextError || (input.size > MAX_WHOLE_SIZE && headOf(input).text !== undefined);
    const cause = error.message.replace(`${printable(input.name)}: `, "");
    if (startsAsLog(input))
      return readingOf([], isUnknown ? NO_SUSPEND : `${NO_SUSPEND}. Nor is it a sound dump: ${cause}`);
    throw isUnknown ? refusal(input, `${cause}. If it is a log, ${NO_HEADING}`) : error;
  }
}

function withinRoom(file: Input, reading: Reading, room: number): Reading {
  return {
    ...(reading.boots && { boots: reading.boots, lack: reading.lack }),
    *[Symbol.iterator]() {
      for (const report of reading) {
        if (report.entries.length > room) throw refusal(file, noRoomForEntries(room));
        yield report;
      }
    },
  };
}

/** Whether the start of a stream is that of a form which may be larger than `MAX_WHOLE_SIZE`. */
export function mayBeLarge(start: Input): boolean {
  const { bytes } = headOf(start);
  const isMarked = looksLikeCapture(bytes) || startsWith(bytes, FXT_MAGIC) || archiveKind(start) !== undefined;
  return isMarked || startsAsLog(start) || kindOfJson(start) !== undefined || hasOurLine(start);
}

/** The reports in a file of any form. The whole input is checked first, so a refusal comes before any report. */
export function openFile(file: Input, { onNotice, ...claims }: OpenOptions = {}): Reading {
  let depth = 0;
  const context: ReadContext = {
    ...claims,
    notify: (input, message) => onNotice?.(`${printable(input.name)}: ${message}`),
    open(input) {
      if (input.size === 0) throw refusal(input, "it is empty");
      if (depth++ > MAX_WRAPPINGS)
        throw refusal(input, `it is packed more than the limit of ${MAX_WRAPPINGS} times over`);
      const head = headOf(input);
      const reader = READERS.find((candidate) => candidate.recognises(head, input, context)) as Reader;
      if (reader.isArchive) {
        const reading = reader.read(input, context);
        if (reader.form !== undefined) checkClaims(input, reader.form, claims);
        return reading;
      }
      if (reader.form === undefined) return readAsLastResort(reader, input, context);
      checkClaims(input, reader.form, claims);
      return reader.read(input, context);
    },
  };
  const { entryRoom } = claims;
  const reading = entryRoom === undefined ? context.open(file) : withinRoom(file, context.open(file), entryRoom);
  return reading.lack === undefined ? reading : readingOf(reading.boots ?? [], refusal(file, reading.lack).message);
}
