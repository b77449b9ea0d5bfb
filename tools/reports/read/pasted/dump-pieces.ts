// The header and the entries lie apart in memory, so a debugger's dump of them may jump once.
import { viewOf } from "../../../../abi/bytes";
import { ENTRY_SIZE, HEADER_SIZE } from "../../../../abi/report-codec";
import { COUNT_AT, COUNTED_HEADER_SIZE, joinReport, PADDING_AT } from "../../layout";
import { startsWith } from "../input";
import { startsWithEntry } from "../plausibility";
import type { Dumped } from "./dumped";
import type { LineError } from "./lines";

/** Rows whose addresses follow on. */
export interface Piece {
  /** Where its bytes start, among those of the whole dump. */
  readonly start: number;
  readonly address: bigint;
  readonly jump?: {
    /** How many bytes the addresses skip. */
    readonly gap: number;
    /** Whether the text shows a new dump starting: by a command, or by a short row above. */
    readonly isAnnounced: boolean;
    /** The refusal, if the jump is not from one struct to the other. */
    readonly error: LineError;
  };
}

/** A dump of whole rows may run a little past the header. */
export const isHeaderSized = ({ length }: Uint8Array): boolean =>
  length >= HEADER_SIZE && length <= COUNTED_HEADER_SIZE;

/** The bytes of one piece as they are, or a raw report made of two. */
export function joinPieces(bytes: Uint8Array, [first, second]: Piece[]): Pick<Dumped, "bytes" | "count"> {
  if (!first || !second?.jump) return { bytes };
  const { gap, isAnnounced, error } = second.jump;
  const [before, after] = [bytes.subarray(0, second.start), bytes.subarray(second.start)];
  // The same memory again, and more of it.
  if (isAnnounced && first.address === second.address && startsWith(after, before)) return { bytes: after };
  const [header, entries] = isHeaderSized(before) ? [before, after] : [after, before];
  const distance = Number(header === before ? second.address - first.address : first.address - second.address);
  const mayHaveLostEntries = header === before ? distance >= ENTRY_SIZE + HEADER_SIZE : gap > 0;
  const isInStep = gap % ENTRY_SIZE === 0 || distance % ENTRY_SIZE === COUNTED_HEADER_SIZE;
  const isEntries = isAnnounced
    ? entries.length >= ENTRY_SIZE
    : startsWithEntry(entries) && header.length === HEADER_SIZE;
  if (!isHeaderSized(header) || !isEntries || (mayHaveLostEntries && isInStep && !isAnnounced)) throw error;
  const isHolder = distance === COUNTED_HEADER_SIZE && header.length >= PADDING_AT;
  return { bytes: joinReport(header, entries), count: isHolder ? viewOf(header).getUint32(COUNT_AT, true) : undefined };
}
