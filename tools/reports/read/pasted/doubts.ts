// Signs of damage that the text of a dump could not have shown, but the report in it does.
import { decodeReport, ENTRY_SIZE, HEADER_SIZE } from "../../../../abi/report-codec";
import type { InputError } from "../../../text/input-error";
import { hasAck } from "../../entry";
import { COUNTED_HEADER_SIZE } from "../../layout";
import { refusal } from "../input";
import { isFlawless } from "../plausibility";
import type { DumpedInput } from "./dumped";

function signOfGap(raw: Uint8Array, { addresses, size }: DumpedInput): string | undefined {
  if (addresses === "offsets" || addresses === "fields") return undefined;
  const { header, entries } = decodeReport(raw);
  // Without its first 8 bytes a holder is a well-formed raw report, whose start time is the count of sources.
  const sources = header.suspend_start_time;
  const isBeheaded = header.total_wake_sources === entries.length && sources >= entries.length && sources < 1000n;
  if (isBeheaded) return "this looks like a holder whose first line is missing";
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
