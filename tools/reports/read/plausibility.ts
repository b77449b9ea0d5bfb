// Whether bytes look like a report. This only tells forms apart: `check` holds reports to the rules.
import { decodeName } from "../../../abi/name";
import { decodeReport, HEADER_SIZE } from "../../../abi/report-codec";
import type { ReportEntry } from "../../../abi/structs";
import { hasAck, unknownFlags } from "../entry";
import { isExactName, nameBytes } from "../exact-report";
import { plural, printable } from "../../text/printable";
import type { Style } from "./dump-styles";
import { isZero } from "./input";

/** Whether a name field, or the start of one, holds printable text and then only zeros. */
export function isCleanName(field: Uint8Array): boolean {
  const name = decodeName(field);
  return name !== "" && printable(name) === name && isExactName(field, name);
}

/** Whether the koid's bytes spell four or more characters, as they do when a name has slid into its place. */
function spellsText(koid: bigint): boolean {
  for (let rest = koid; rest > 0n; rest >>= 8n) if ((rest & 0xffn) < 0x20n || (rest & 0xffn) > 0x7en) return false;
  return koid > 0xff_ffffn;
}

/** A real entry may be odd in one way or two. One read at the wrong offset, or from other data, is odd all over. */
function isGarbled(entry: ReportEntry, name: Uint8Array, reportTime: bigint): boolean {
  const { initial_signal_time: first, last_signal_time: last, last_ack_time: ack } = entry;
  const signs = [
    spellsText(entry.koid),
    !isZero(name) && !isCleanName(name),
    first > last || last > reportTime || (hasAck(entry) && (ack < first || ack > reportTime)),
    entry.signal_count === 0 || unknownFlags(entry) !== 0,
  ];
  return signs.filter(Boolean).length >= 3;
}

/** Why these bytes are not to be believed as a raw report. A count from the user settles how many entries are real. */
export function doubtAbout(raw: Uint8Array, isCounted: boolean): string | undefined {
  if (isZero(raw.subarray(0, HEADER_SIZE))) return "the header is all zeros, as if no report had been written";
  const { header, entries } = decodeReport(raw);
  const seen = new Map<bigint, number>();
  for (const [index, entry] of entries.entries()) {
    if (entry.koid === 0n) return `entry ${index + 1} has koid 0`;
    if (isGarbled(entry, nameBytes(raw, index), header.report_time)) return `entry ${index + 1} looks like other data`;
    const twin = seen.get(entry.koid);
    if (twin !== undefined && !isCounted) return `entries ${twin + 1} and ${index + 1} both have koid ${entry.koid}`;
    seen.set(entry.koid, index);
  }
  if (entries.length <= header.total_wake_sources || isCounted) return undefined;
  return `it has ${plural(entries.length, "entry", "entries")} but ${plural(header.total_wake_sources, "wake source")}`;
}

/** Signs of a missing line that the dump's addresses could not have shown. */
export function doubtAboutDump(raw: Uint8Array, addresses: Style["addresses"]): string | undefined {
  const { header, entries } = decodeReport(raw);
  // Without its first 8 bytes a holder is a well-formed raw report, whose start time is the count of sources.
  const sources = header.suspend_start_time;
  const isBeheaded = header.total_wake_sources === entries.length && sources >= entries.length && sources < 1000n;
  if (isBeheaded && addresses !== "offsets") return "this looks like a holder whose first line is missing";
  // A gap pulls the unused zeros into the last entry.
  const last = entries.at(-1);
  const endsInZeros = last?.flags === 0 && (last.signal_count === 0 || !hasAck(last));
  return endsInZeros && addresses === "none" ? "the last entry ends in zeros, as if a line were missing" : undefined;
}
