// A million reports convert in a 96 MB heap, at the same cost for each report as a tenth as many.
import assert from "node:assert";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ZX_TIME_INFINITE } from "zircon-wake";
import { formatReports } from "zircon-wake/reports";
import { hold, show } from "./measure.js";

const SIZES = [100_000, 1_000_000];

function entry(vector, time, ack) {
  const times = { initial_signal_time: time, last_signal_time: time, last_ack_time: ack ?? ZX_TIME_INFINITE };
  return { koid: BigInt(1024 + vector), name: `IRQ ${vector}`, ...times, signal_count: 1, flags: ack ? 0 : 1 };
}

function* wakes(count) {
  for (let index = 1; index <= count; index++) {
    const start = BigInt(index) * 10_000_000_000n;
    const wake = start + 2_000_000_000n;
    const times = { report_time: wake + 1_000_000n, suspend_start_time: start };
    yield {
      header: { ...times, total_wake_sources: 20, unreported_wake_report_entries: 0 },
      entries: [entry(31, start - 5000n, start - 1000n), entry(32 + (index % 16), wake)],
    };
  }
}

function seconds(file, format) {
  const start = performance.now();
  const args = ["--max-old-space-size=96", "dist/cli.cjs", "decode", file, "--format", format];
  assert.equal(spawnSync(process.execPath, args, { stdio: ["ignore", "ignore", "inherit"] }).status, 0);
  return (performance.now() - start) / 1000;
}

const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
try {
  const files = SIZES.map((size) => join(folder, String(size)));
  SIZES.forEach((size, at) =>
    writeFileSync(files[at], formatReports({ [Symbol.iterator]: () => wakes(size) }, "capture")),
  );
  console.log("Converting a million reports of two entries, in a 96 MB heap");
  for (const format of ["text", "json", "csv", "fxt", "capture"]) {
    const [tenth, all] = files.map((file) => seconds(file, format));
    show(`to ${format}`, `${all.toFixed(1)} s`);
    hold("  for each report, against 100,000 reports", all / 10 / tenth, 1.5);
  }
} finally {
  rmSync(folder, { recursive: true });
}
