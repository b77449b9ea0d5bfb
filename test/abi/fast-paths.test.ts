// Each hot codec falls back on slow code that gives the same result, so only its calls show that good input avoids it.
import { afterEach, describe, expect, test, vi } from "vitest";
import { decodeReport, encodeReport } from "../../abi/report-codec";
import {
  zx_wake_source_report_entry_t as entryType,
  zx_wake_source_report_header_t as headerType,
} from "../../abi/structs";

afterEach(() => vi.restoreAllMocks());

const reportOf = (names: string[]) => ({
  header: {
    report_time: 2n ** 63n - 1n,
    suspend_start_time: -(2n ** 63n),
    total_wake_sources: 2 ** 32 - 1,
    unreported_wake_report_entries: 0,
  },
  entries: names.map((name) => ({
    koid: 2n ** 64n - 1n,
    name,
    initial_signal_time: -1n,
    last_signal_time: 0n,
    last_ack_time: 2n ** 63n - 1n,
    signal_count: 2 ** 32 - 1,
    flags: 3,
  })),
});

/** ASCII names of 1 to 32 bytes. */
const namesOfEachLength = (letter: string) => Array.from({ length: 32 }, (_, index) => letter.repeat(index + 1));

describe("encodeReport", () => {
  test("walks the declarations only to name a field that does not fit", () => {
    const checks = [vi.spyOn(headerType, "check"), vi.spyOn(entryType, "check")];
    const report = reportOf(["IRQ 1", "é"]);
    encodeReport(report);
    for (const check of checks) expect(check).not.toHaveBeenCalled();
    report.entries[1].flags = -1;
    expect(() => encodeReport(report)).toThrow("entries[1].flags is -1");
    for (const check of checks) expect(check).toHaveBeenCalled();
  });

  test("needs TextEncoder only for a name that is not ASCII", () => {
    const encodeInto = vi.spyOn(TextEncoder.prototype, "encodeInto");
    encodeReport(reportOf(["", ...namesOfEachLength("e"), "é"]));
    expect(encodeInto.mock.calls.map(([name]) => name)).toEqual(["é"]);
  });
});

describe("decodeReport", () => {
  /** How many strings it makes from these bytes, in each of the two ways. */
  function stringsMade(bytes: Uint8Array) {
    const spies = [vi.spyOn(String, "fromCharCode"), vi.spyOn(TextDecoder.prototype, "decode")];
    decodeReport(bytes);
    const [ascii, decoded] = spies.map(({ mock }) => mock.calls.length);
    vi.restoreAllMocks();
    return { ascii, decoded };
  }

  test("needs TextDecoder for a new name only if it is not ASCII", () => {
    // Another test may have made up a shorter one.
    const bytes = encodeReport(reportOf([...namesOfEachLength("d").slice(4), "dddé"]));
    expect(stringsMade(bytes)).toEqual({ ascii: 28, decoded: 1 });
  });

  test("makes hardly a string for the 60 names of a device, once it has seen them twice", () => {
    const names = Array.from({ length: 60 }, (_, n) => (n % 3 ? `IRQ ${32 + n}` : `VirtIRQ ${1024 + n}`));
    const bytes = encodeReport(reportOf(names));
    decodeReport(bytes);
    decodeReport(bytes);
    const { ascii, decoded } = stringsMade(bytes);
    // One pair may share a slot, and push each other out.
    expect(ascii + decoded).toBeLessThanOrEqual(2);
  });
});
