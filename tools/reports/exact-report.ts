// The report that every reader yields. A name's text does not always give back its bytes, so `name_hex` may carry them.
import { ZX_MAX_NAME_LEN } from "../../abi/constants";
import { decodeReport, encodeReport, type Report } from "../../abi/report-codec";
import {
  zx_wake_source_report_entry_t as entryType,
  zx_wake_source_report_header_t as headerType,
  type ReportEntry,
  type ReportHeader,
} from "../../abi/structs";
import { entryOffset } from "./layout";

/** An entry that keeps every byte. */
export interface ExactEntry extends ReportEntry {
  /** The bytes of the name, if they are not what its text encodes to. */
  name_hex?: string;
  /** The name of the source's driver, or the user's name for it. */
  label?: string;
}

/** A report that keeps every byte, with what its file tells beyond them. A key that has nothing to tell is absent. */
export interface ExactReport extends Report {
  entries: ExactEntry[];
  /** The header fields that are an estimate, and not the kernel's word. */
  estimated?: (keyof ReportHeader)[];
  /** What the kernel's log says of the suspend. It settles the roles, which estimated times cannot. */
  logged?: "woken" | "blocked";
  /** Nothing in the log shows when the suspend began, so `suspend_start_time` only keeps the reports in order. */
  untimed?: true;
  /** Marks the first report after a reboot, where the times alone would not show it. */
  rebooted?: true;
  /** No file covers the time since the report before, so suspends may be missing there. */
  gap?: true;
}

export const HEADER_FIELDS = headerType.fields.map(({ name }) => name as keyof ReportHeader);

const encoder = new TextEncoder();

export const toHex = (bytes: Uint8Array, separator = ""): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(separator);

/** The digits must be hexadecimal, and even in number. */
export function fromHex(digits: string): Uint8Array {
  const bytes = new Uint8Array(digits.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = parseInt(digits.slice(2 * at, 2 * at + 2), 16);
  return bytes;
}

export function nameBytes(raw: Uint8Array, index: number): Uint8Array {
  const start = entryOffset(index) + entryType.offsets.name;
  return raw.subarray(start, start + ZX_MAX_NAME_LEN);
}

/** Whether a name field is just this text, zero-filled. */
export function isExactName(field: Uint8Array, name: string): boolean {
  // Only a replacement character can stand for other bytes than its own.
  if (name.includes("\ufffd")) {
    const text = encoder.encode(name);
    return text.length <= field.length && field.every((byte, at) => byte === (text[at] ?? 0));
  }
  for (let at = 1; at < field.length; at++) if (field[at - 1] === 0 && field[at] !== 0) return false;
  return true;
}

export function decodeExact(raw: Uint8Array): ExactReport {
  const report: ExactReport = decodeReport(raw);
  for (const [index, entry] of report.entries.entries()) {
    const field = nameBytes(raw, index);
    if (!isExactName(field, entry.name)) entry.name_hex = toHex(field);
  }
  return report;
}

export function encodeExact({ header, entries }: ExactReport): Uint8Array {
  const raw = encodeReport({
    header,
    entries: entries.map((entry) => (entry.name_hex === undefined ? entry : { ...entry, name: "" })),
  });
  for (const [index, { name_hex: hex }] of entries.entries()) {
    if (hex === undefined) continue;
    if (typeof hex !== "string" || hex.length > 2 * ZX_MAX_NAME_LEN || !/^([\da-f]{2})*$/i.test(hex)) {
      throw new RangeError(`entries[${index}].name_hex must be at most ${ZX_MAX_NAME_LEN} bytes in hexadecimal`);
    }
    nameBytes(raw, index).set(fromHex(hex));
  }
  return raw;
}
