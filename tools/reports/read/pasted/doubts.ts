// Signs of damage that the text of a dump could not have shown, but the report in it does.
import { ZX_TIME_INFINITE } from "../../../../abi/constants";
import { decodeReport, ENTRY_SIZE, HEADER_SIZE } from "../../../../abi/report-codec";
import type { InputError } from "../../../text/input-error";
import { hasAck, unknownFlags } from "../../entry";
import { COUNTED_HEADER_SIZE } from "../../layout";
import { MAX_ENTRIES, refusal } from "../input";
import { isFlawless } from "../plausibility";
import type { DumpedInput } from "./dumped";

function signOfGap(raw: Uint8Array, { addresses, size }: DumpedInput): string | undefined {
  if (addresses === "offsets" || addresses === "fields") return undefined;
  const { header, entries } = decodeReport(raw);
  // Without its first 8 bytes a holder is a well-formed raw report, whose start time is the count of sources.
  const sources = header.suspend_start_time;
  const isBeheaded = header.total_wake_sources === entries.length && sources >= entries.length && sources < 1000n;
  if (isBeheaded) return "this looks like a holder whose first line is missing";
  // The end of an entry makes a header too. Its signals then count the sources and its flags the entries left out or,
  // read as a holder, its last ack does both.
  const { report_time: end, suspend_start_time: start, unreported_wake_report_entries: flags } = header;
  const spare = header.total_wake_sources - entries.length - flags;
  const startsLate = start > end && start !== ZX_TIME_INFINITE;
  const isTail = unknownFlags({ flags }) === 0 && (spare < 0 || (spare <= 1 && startsLate));
  if (isTail || header.total_wake_sources > 2 * MAX_ENTRIES) {
    return "the header looks like the end of an entry, as if the first lines were missing";
  }
  if (addresses === "memory") return undefined;
  // A gap pulls the unused zeros into the last entry.
  const last = entries.at(-1);
  if (last?.flags === 0 && (last.signal_count === 0 || !hasAck(last))) {
    return "the last entry ends in zeros, as if a line were missing";
  }
  const isWholeSlots = [0, HEADER_SIZE, COUNTED_HEADER_SIZE].includes(size % ENTRY_SIZE);
  return isWholeSlots || isFlawless(raw)
    ? undefined
    : "its values are odd and so is its length, as if bytes were lost or added";
}

/** The refusal of the report that was read from this dump, if it deserves one. */
export function doubtAboutDump(raw: Uint8Array, dump: DumpedInput): InputError | undefined {
  if (dump.suspicion && !isFlawless(raw)) return dump.suspicion;
  const sign = signOfGap(raw, dump);
  return sign === undefined ? undefined : refusal(dump, `${sign}. If the dump is whole, say what it holds with --from`);
}
