// The whole `decode` process, against the best plain script that turns the same capture into CSV.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hold, show } from "./measure.js";
import { writeNight } from "./night.js";

const ROUNDS = 5;
const OUTPUTS = [
  ["--summary", 1.5],
  ["--format csv", 2],
  ["--format json", 2],
  ["--format fxt", 2.5],
  ["--format text", 4],
];

/** Seconds for one run, which writes to /dev/null. Infinite if it fails. */
function time(args) {
  const start = performance.now();
  const { status } = spawnSync(process.execPath, args, { env: {}, stdio: ["ignore", "ignore", "inherit"] });
  return status === 0 ? (performance.now() - start) / 1000 : Infinity;
}

/** The best time of each. They take turns, so that a busy spell of the machine cannot favour one. */
function race(rounds, commands) {
  const best = commands.map(() => Infinity);
  for (let round = 0; round < rounds; round++)
    commands.forEach((args, at) => (best[at] = Math.min(best[at], time(args))));
  return best;
}

const decode = (file, flags) => ["dist/cli.cjs", "decode", file, ...flags.split(" ")];
const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const [night, million] = [join(folder, "night.zxwake"), join(folder, "million.zxwake")];
try {
  writeNight(night, 150_000);
  console.log("decode of 150,000 reports, against a plain script that writes CSV");
  const commands = OUTPUTS.map(([flags]) => decode(night, flags));
  const [script, ...times] = race(ROUNDS, [["test/bench/plain-csv.cjs", night], ...commands]);
  show("the script", `${(script * 1000).toFixed(0)} ms`);
  OUTPUTS.forEach(([flags, limit], at) => hold(flags, times[at] / script, limit));

  writeNight(million, 1_000_000);
  console.log("A million reports in a 96 MB heap: the cost of a report, against that among 150,000");
  for (const [flags] of OUTPUTS) {
    const inSmallHeap = (file) => ["--max-old-space-size=96", ...decode(file, flags)];
    const [few, many] = race(2, [inSmallHeap(night), inSmallHeap(million)]);
    hold(flags, many / 1_000_000 / (few / 150_000), 1.25);
  }
} finally {
  rmSync(folder, { recursive: true });
}
