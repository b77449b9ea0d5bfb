// The kernel prints each wake source as a block of eight lines.
import {
  ZX_KOID_KERNEL,
  ZX_MAX_NAME_LEN,
  ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED as PREVIOUSLY_REPORTED,
  ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED as SIGNALED,
} from "../../../../abi/constants";
import type { ReportEntry } from "../../../../abi/structs";
import { quote } from "../../../text/printable";

const encoder = new TextEncoder();

const isYesOrNo = (value: string): boolean => value === "yes" || value === "no";
const isUnsigned = (bits: number) => (value: string) =>
  /^\d{1,20}$/.test(value) && BigInt.asUintN(bits, BigInt(value)) === BigInt(value);
const isTime = (value: string): boolean =>
  /^-?\d{1,19}$/.test(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value);
/** Noise, or the stamp of a line that broke in, is no part of a name. */
const isName = (value: string): boolean =>
  !/[\p{Cc}\ufffd]|\[\d+\.\d+\]/u.test(value) &&
  (value.length <= ZX_MAX_NAME_LEN / 3 || encoder.encode(value).length <= ZX_MAX_NAME_LEN);

/** The label of each line, in order, and the test of its value. */
const FIELDS: readonly (readonly [string, (value: string) => boolean])[] = [
  ["koid", isUnsigned(64)],
  ["pending", isYesOrNo],
  ["prev reported", isYesOrNo],
  ["signal count", isUnsigned(32)],
  ["initial trigger", isTime],
  ["last trigger", isTime],
  ["last ack", isTime],
  ["extra", isName],
];
const LABELS = FIELDS.map(([label]) => label);

/** The source of a pattern that finds a block's line. */
export const BLOCK_LABEL = String.raw`(${LABELS.join("|")})\s*:`;
const BLOCK_LINE = new RegExp(String.raw`^${BLOCK_LABEL}\s*(.*)$`, "s");

export interface BlockLine {
  /** Its place in the block, from 0. */
  readonly place: number;
  readonly value: string;
}

export function parseBlockLine(message: string): BlockLine | undefined {
  const [, label, value = ""] = BLOCK_LINE.exec(message) ?? [];
  return label === undefined ? undefined : { place: LABELS.indexOf(label), value };
}

function toEntry(values: readonly string[]): ReportEntry {
  const [koid = "", pending, reported, count, first = "", last = "", ack = "", name = ""] = values;
  return {
    koid: BigInt(koid),
    name,
    initial_signal_time: BigInt(first),
    last_signal_time: BigInt(last),
    last_ack_time: BigInt(ack),
    signal_count: Number(count),
    flags: (pending === "yes" ? SIGNALED : 0) | (reported === "yes" ? PREVIOUSLY_REPORTED : 0),
  };
}

/** The blocks under one heading. A block gives an entry only if all its lines came, in order and sound. */
export class BlockList {
  readonly entries: ReportEntry[] = [];
  skipped = 0;
  #open: { readonly line: number; readonly values: string[]; next: number; fault?: string } | undefined;

  constructor(private readonly onSkip: (line: number, fault: string) => void) {}

  get isInBlock(): boolean {
    return this.#open !== undefined;
  }

  /** `mayBeCut`: the log ends in this line, before its line end. */
  add({ place, value }: BlockLine, line: number, mayBeCut: boolean): void {
    if (this.#open && place < this.#open.next) this.endBlock();
    const block = (this.#open ??= { line, values: [], next: 0 });
    const [label, isSound] = FIELDS[place] as (typeof FIELDS)[number];
    if (place > block.next) block.fault ??= `it has no "${LABELS[block.next] as string}" line`;
    if (!isSound(value)) block.fault ??= `its "${label}" in line ${line} is ${quote(value)}`;
    block.values.push(value);
    block.next = place + 1;
    if (block.next < FIELDS.length) return;
    const [koid] = block.values;
    const isKnownName = value === (koid === String(ZX_KOID_KERNEL) ? "suspend timeout" : `VirtIRQ ${koid ?? ""}`);
    if (mayBeCut && !isKnownName) block.fault ??= "the log ends within its last line, so the name may be cut";
    this.endBlock();
  }

  endBlock(): void {
    const block = this.#open;
    this.#open = undefined;
    if (!block) return;
    const missing = LABELS[block.next];
    const fault = block.fault ?? (missing && `it ends before its "${missing}" line`);
    if (fault === undefined) {
      this.entries.push(toEntry(block.values));
    } else {
      this.skipped++;
      this.onSkip(block.line, fault);
    }
  }
}
