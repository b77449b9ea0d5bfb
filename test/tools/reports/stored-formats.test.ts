// These files never change: what users have stored must open in every later release.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readReports } from "../../../tools/reports";
import { root } from "../../support/cli";
import { acked, NEVER, signaled } from "./samples";

test.each(["capture-v1.zxwake", "reports-v1.json"])("%s opens", (name) => {
  const odd = { koid: 2n ** 53n + 1n, name: "caf\ufffd", name_hex: "636166e90078".padEnd(64, "0") };
  const header = (report_time, suspend_start_time, unreported_wake_report_entries) => ({
    ...{ report_time, suspend_start_time },
    ...{ total_wake_sources: 4, unreported_wake_report_entries },
  });
  expect([...readReports(readFileSync(`${root}/fixtures/formats/${name}`))]).toEqual([
    { header: header(2_006_000_000n, 5_000_000n, 1), entries: [signaled(32, 2_005_000_000n, { koid: 1027n })] },
    {
      header: header(2_006_001_000n, NEVER, 0),
      entries: [acked(0, 1000n, 4000n, { ...odd, last_signal_time: 3000n, signal_count: 2 })],
    },
  ]);
});
