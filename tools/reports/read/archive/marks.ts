// This folder unpacks gzip and zip. This file knows them by their first bytes.
import { viewOf } from "../../../../abi/bytes";
import { ZX_TIME_INFINITE } from "../../../../abi/constants";
import { HEADER_SIZE } from "../../../../abi/report-codec";
import { zx_wake_source_report_header_t as headerType } from "../../../../abi/structs";
import { type Input, startsWith } from "../input";

const GZIP = Uint8Array.of(0x1f, 0x8b, 0x08);
const ZIP = Uint8Array.of(0x50, 0x4b, 0x03, 0x04);
const EMPTY_ZIP = Uint8Array.of(0x50, 0x4b, 0x05, 0x06);

/** A report's time can start with any bytes, a mark's too. */
function isSoundHeader(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_SIZE) return false;
  const [view, at] = [viewOf(bytes), headerType.offsets];
  const [end, start] = [view.getBigUint64(at.report_time, true), view.getBigUint64(at.suspend_start_time, true)];
  const total = view.getUint32(at.total_wake_sources, true);
  const areCountsSound =
    total > 0 && total < 1 << 16 && view.getUint32(at.unreported_wake_report_entries, true) <= total;
  return areCountsSound && (start <= end || start === ZX_TIME_INFINITE);
}

export function archiveKind(input: Input): "gzip" | "zip" | undefined {
  const bytes = input.read(0, HEADER_SIZE);
  if (isSoundHeader(bytes)) return undefined;
  if (startsWith(bytes, GZIP)) return "gzip";
  return startsWith(bytes, ZIP) || startsWith(bytes, EMPTY_ZIP) ? "zip" : undefined;
}

const OTHER_PACKERS = {
  xz: Uint8Array.of(0xfd, 0x37, 0x7a, 0x58, 0x5a, 0x00),
  zstd: Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd),
  bzip2: Uint8Array.of(0x42, 0x5a, 0x68),
  "7-Zip": Uint8Array.of(0x37, 0x7a, 0xbc, 0xaf, 0x27, 0x1c),
};

/** The name of the program that packed the input, if it is one whose files we do not unpack. */
export function otherPacker(input: Input): string | undefined {
  const bytes = input.read(0, HEADER_SIZE);
  return Object.entries(OTHER_PACKERS).find(([, mark]) => startsWith(bytes, mark))?.[0];
}
