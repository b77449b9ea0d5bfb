import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeReport } from "../../../index";
import { checkReports } from "../../../tools/reports";
import { boot, reportsOf } from "./kernel-runs";
import { hex, holder, padded, read } from "./samples";

const numRuns = Number(process.env.RUNS ?? 300);

test.each(["rfc", "zircon"])("every report of the %s profile passes check", (profile) => {
  const seen = new Set();
  const lives = fc.array(fc.tuple(boot, fc.boolean()), { minLength: 1, maxLength: 3 });
  const property = fc.property(lives, (boots) => {
    // A boot starts either about when the last did, or so late that time never runs backwards.
    const reports = boots.flatMap(([life, late], at) =>
      reportsOf(life, profile, BigInt(at) * (late ? 10n ** 12n : 337n)),
    );
    expect(checkReports(reports)).toEqual([]);
    for (const { header, entries } of reports.map(decodeReport)) {
      if (header.unreported_wake_report_entries > 0) seen.add("unreported");
      for (const { flags, koid } of entries) seen.add(koid === 1n ? "deadline" : `flags ${flags}`);
    }
  });
  fc.assert(property, { seed: 272, numRuns });
  expect([...seen].sort()).toEqual(["deadline", "flags 0", "flags 1", "flags 3", "unreported"]);
});

test("every report of the kernel reads with no flag, raw, padded or in a holder", () => {
  const property = fc.property(boot, (life) => {
    for (const report of reportsOf(life, "rfc", 0n)) {
      for (const form of [report, padded(report, 80), holder(report, 1, 0xaa)])
        expect(read(form)).toEqual([hex(report)]);
    }
  });
  fc.assert(property, { seed: 272, numRuns: numRuns / 3 });
});
