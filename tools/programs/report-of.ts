import { viewOf } from "../../abi/bytes";
import { ZX_OK } from "../../abi/constants";
import { decodeReport, ENTRY_SIZE, HEADER_SIZE, type Report } from "../../abi/report-codec";
import type { Arena } from "./arena";
import type { Observation } from "./judge";
import type { Call } from "./program";

/** The report that a suspend has written, if it has written a whole one. */
export function reportOf(call: Call, { result }: Observation, arena: Arena): Report | undefined {
  if (call.name !== "zx_system_suspend_enter" || result !== BigInt(ZX_OK)) return undefined;
  const read = (pointer: string, size: number): Uint8Array => {
    const { start = 0, end = 0 } = arena.locate(pointer) ?? {};
    return arena.bytes.subarray(start, Math.min(end, start + size));
  };
  const actual = read("actual_entries", 4);
  const count = actual.length === 4 ? viewOf(actual).getUint32(0, true) : 0;
  const bytes = Buffer.concat([read("out_header", HEADER_SIZE), read("out_entries", count * ENTRY_SIZE)]);
  return bytes.length === HEADER_SIZE + count * ENTRY_SIZE ? decodeReport(bytes) : undefined;
}
