// One report, raw or in a holder. Neither form has a mark, so the content must tell them apart.
import { viewOf } from "../../../abi/bytes";
import { ZX_MAX_NAME_LEN } from "../../../abi/constants";
import { ENTRY_SIZE, HEADER_SIZE, readHeader } from "../../../abi/report-codec";
import { zx_wake_source_report_entry_t as entryType } from "../../../abi/structs";
import { COUNT_AT, COUNTED_HEADER_SIZE, joinReport, PADDING_AT } from "../layout";
import { cutOff, type Input, isZero, MAX_ENTRIES, readWhole, refusal, tooManyEntries } from "./input";
import { doubtAbout, ENTRIES_ALONE, isCleanName, startsWithEntry, startsWithHeader } from "./plausibility";

/** What the user has said about the bytes. */
interface Claims {
  readonly from?: "raw" | "holder" | undefined;
  readonly count?: number | undefined;
}

/** A raw report, or why the bytes are not one. */
type Reading = Uint8Array | string;

/** Fewer zeros than this after the last entry could be the low bytes of the next koid. */
const LEAST_PADDING = 4;

/** The slots that are in use, counting one that is cut short. */
function usedSlots(slots: Uint8Array): number {
  const used = Math.ceil((slots.findLastIndex((byte) => byte !== 0) + 1) / ENTRY_SIZE);
  const spare = slots.length - used * ENTRY_SIZE;
  return spare > 0 && spare < LEAST_PADDING ? used + 1 : used;
}

/** Joins a header to the `count` entries that start at `start` in `bytes`. */
function take(header: Uint8Array, bytes: Uint8Array, start: number, count: number): Reading {
  const whole = Math.floor((bytes.length - start) / ENTRY_SIZE);
  if (whole < count) return cutOff(bytes.length, `entry ${whole + 1}`, start + ENTRY_SIZE * whole, ENTRY_SIZE);
  if (count > MAX_ENTRIES) return `too long: ${tooManyEntries(count)}`;
  return joinReport(header, bytes.subarray(start, start + ENTRY_SIZE * count));
}

/** Says so if one of the slots from `start` on holds the header of another report, which `--count` would only hide. */
function furtherReport(bytes: Uint8Array, start: number): string | undefined {
  for (let at = start; at < bytes.length; at += ENTRY_SIZE) {
    if (!startsWithHeader(bytes.subarray(at))) continue;
    return `it holds several reports: another header starts at offset ${at}. Save each report in a file of its own, or all as a capture`;
  }
  return undefined;
}

function asRaw(header: Uint8Array, bytes: Uint8Array, start: number, { from, count }: Claims): Reading {
  const further = from ? undefined : furtherReport(bytes.subarray(0, start + ENTRY_SIZE * (count ?? Infinity)), start);
  if (further) return further;
  const raw = take(header, bytes, start, count ?? usedSlots(bytes.subarray(start)));
  const advice = "If unused bytes follow the entries, say how many are real with --count N";
  if (typeof raw === "string") {
    if (count !== undefined) return `${raw} (--count is ${count})`;
    // Any other file is likely to end in the middle of a slot too, and then "cut off" alone would mislead.
    const first = take(header, bytes, start, 1);
    const doubt = !from && doubtAbout(typeof first === "string" ? header.subarray(0, HEADER_SIZE) : first, false);
    return doubt ? `not a report, it seems: ${doubt}. As a raw one it is ${raw}` : `${raw}. ${advice}`;
  }
  const doubt = from ? undefined : doubtAbout(raw, count !== undefined);
  if (!doubt) return raw;
  const remedy =
    count === undefined && raw.length > HEADER_SIZE ? `${advice}; to take them as they are,` : "To take it as it is,";
  return `not a raw report, it seems: ${doubt}. ${remedy} add --from raw`;
}

function asHolder(bytes: Uint8Array, { from, count }: Claims): Reading {
  if (bytes.length < COUNTED_HEADER_SIZE) return cutOff(bytes.length, "the holder's header", 0, COUNTED_HEADER_SIZE);
  const held = viewOf(bytes).getUint32(COUNT_AT, true);
  const raw = take(bytes, bytes, COUNTED_HEADER_SIZE, from ? (count ?? held) : held);
  if (typeof raw === "string") return `a holder with a count of ${held}, ${raw}`;
  if (from) return raw;
  const room = bytes.subarray(COUNTED_HEADER_SIZE + ENTRY_SIZE * held);
  const further = count === undefined && furtherReport(bytes, COUNTED_HEADER_SIZE + ENTRY_SIZE * held);
  if (further) return further;
  let doubt = doubtAbout(raw, false);
  if (count !== undefined && count !== held) doubt ??= `its count is ${held}, but --count is ${count}`;
  if (room.length % ENTRY_SIZE !== 0 && !isZero(room)) doubt ??= `it is cut off at offset ${bytes.length}, in a slot`;
  if (held === 0 && room.length === 0)
    doubt ??= `it has no room, and may be a raw report cut off at offset ${bytes.length}`;
  return doubt ? `a holder, it seems, but ${doubt}. To take it as it is, add --from holder` : raw;
}

/** The form whose first entry has a name where a name belongs. In a holder, a koid lies where raw has its name. */
function formByName(bytes: Uint8Array): Claims["from"] {
  const [isRaw, isHolder] = [HEADER_SIZE, COUNTED_HEADER_SIZE].map((start) => {
    const at = start + entryType.offsets.name;
    return isCleanName(bytes.subarray(at, at + ZX_MAX_NAME_LEN));
  });
  if (isRaw) return "raw";
  return isHolder ? "holder" : undefined;
}

function choose(bytes: Uint8Array, claims: Claims): Reading {
  if (bytes.length < HEADER_SIZE) return cutOff(bytes.length, "the header", 0, HEADER_SIZE);
  if (claims.from === "holder") return asHolder(bytes, claims);
  if (!claims.from && startsWithEntry(bytes)) return ENTRIES_ALONE;
  const raw = asRaw(bytes, bytes, HEADER_SIZE, claims);
  if (claims.from === "raw" || bytes.length < PADDING_AT || isZero(bytes.subarray(HEADER_SIZE))) return raw;

  // A holder's count lies where a raw report has its first koid, and the deadline's koid, 1, makes a good count.
  const holder = asHolder(bytes, claims);
  const named = formByName(bytes);
  const view = viewOf(bytes);
  const countIsPossible = view.getUint32(COUNT_AT, true) <= readHeader(view, 0).total_wake_sources;
  if (named === "raw") return raw;
  if (named === "holder" && (countIsPossible || typeof raw === "string")) return holder;
  if (typeof holder === "string") {
    const hasHolderLength = bytes.length % ENTRY_SIZE === COUNTED_HEADER_SIZE;
    return typeof raw === "string" && countIsPossible && hasHolderLength ? holder : raw;
  }
  if (typeof raw === "string") return holder;
  return "this could be a raw report or a holder: say which with --from raw or --from holder";
}

function accept(input: Input, reading: Reading): Uint8Array {
  if (typeof reading === "string") throw refusal(input, reading);
  return reading;
}

export function readSingle(input: Input, claims: Claims): Uint8Array {
  return accept(input, choose(readWhole(input), claims));
}

/** For bytes that are known to be no holder. */
export function readRaw(input: Input, claims: Claims): Uint8Array {
  const bytes = readWhole(input);
  return accept(input, asRaw(bytes, bytes, HEADER_SIZE, claims));
}

/** A report whose header and entries were saved apart. */
export function readParts(header: Input, entries: Input, claims: Claims): Uint8Array {
  const bytes = readWhole(header);
  if (bytes.length < HEADER_SIZE) throw refusal(header, cutOff(bytes.length, "the header", 0, HEADER_SIZE));
  // A dump of whole lines runs a little past the header. Much more suggests that the files are mixed up.
  if (!claims.from && !isZero(bytes.subarray(COUNTED_HEADER_SIZE))) {
    const cause = `with --entries this must be the ${HEADER_SIZE}-byte header, but it has ${bytes.length} bytes`;
    throw refusal(header, `${cause}. If it starts with the header, add --from raw`);
  }
  return accept(entries, asRaw(bytes, readWhole(entries), 0, claims));
}
