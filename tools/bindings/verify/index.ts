// The header check: asks the user's own C compiler what it makes of a header, and compares that with the ABI.
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decodeText, detectEncoding, isText } from "../../text/encoding";
import { InputError } from "../../text/input-error";
import { printable } from "../../text/printable";
import { syscallStructs } from "../declarations";
import { verifyCalls } from "./calls";
import type { Findings } from "./compare";
import { Compiler } from "./compiler";
import { verifyConstants } from "./constants";
import { HeaderProbe } from "./probe";
import { verifyStructs } from "./structs";
import { verifyTypedefs } from "./typedefs";

export type Verdict = Record<"structs" | "constants" | "calls" | "typedefs", Findings>;

/** Only GCC obeys `scalar_storage_order`. Another compiler would pass a header whose author meant big-endian. */
function refuseIgnoredByteOrder(header: string, probe: HeaderProbe): void {
  if (!/scalar_storage_order\W+big-endian/.test(probe.text)) return;
  const [obeyed] = probe.evaluate(["__has_attribute(scalar_storage_order)"]);
  if (obeyed) return;
  throw new InputError(
    `${printable(header)} asks for big-endian byte order with scalar_storage_order, which this compiler ignores; ` +
      "check it with CC=gcc",
  );
}

/** `bytes` is what the file holds. */
export function verifyHeader(header: string, bytes: Uint8Array): Verdict {
  if (!isText(bytes)) throw new InputError(`${printable(header)} is not a C header: it is not text`);
  const scratch = mkdtempSync(join(tmpdir(), "zircon-wake-"));
  try {
    // A compiler reads neither UTF-16 nor a pipe that is already drained, so those go through a copy.
    const inPlace = detectEncoding(bytes) === "utf-8" && statSync(header, { throwIfNoEntry: false })?.isFile();
    const path = inPlace ? header : join(scratch, "header.h");
    if (!inPlace) writeFileSync(path, `#line 1 ${JSON.stringify(header)}\n${decodeText(bytes)}`);
    const probe = new HeaderProbe(new Compiler(header, path, scratch));
    refuseIgnoredByteOrder(header, probe);
    const verdict = {
      structs: verifyStructs(probe),
      constants: verifyConstants(probe),
      calls: verifyCalls(probe),
      typedefs: verifyTypedefs(probe),
    };
    if (Object.values(verdict).some(({ checked }) => checked.length > 0)) return verdict;
    const structs = syscallStructs.map(({ name }) => name).join(", ");
    throw new InputError(
      `${printable(header)} declares none of ${structs}, and no constant or call that can be checked`,
    );
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
