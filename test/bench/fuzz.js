// The speed of a campaign: what isolation costs, what a second job gains, and a native target beside our own kernel.
import assert from "node:assert";
import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "tsup";
import { builderIn } from "../tools/fuzz/native-targets.js";
import { hold, show } from "./measure.js";

const RUNS = process.env.RUNS ?? "25000";
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const outDir = "reports/bench";
mkdirSync(outDir, { recursive: true });
await build({ entry: ["test/bench/fuzz-in-process.ts"], outDir, format: "cjs", config: false, silent: true });

const fuzz = (...flags) => ["dist/cli.cjs", "fuzz", "--seed", "1", "--runs", RUNS, ...flags];
const contenders = {
  "our kernel, with no worker process": [`${outDir}/fuzz-in-process.cjs`, RUNS],
  "our kernel, one job": fuzz("--jobs", "1"),
  "our kernel, two jobs": fuzz("--jobs", "2"),
  "the C example, one job": fuzz("--jobs", "1", "--target", builderIn(folder).c(["cc", "-O2"])),
};

/** Half of the programs in each of two plain loops at once: the most that two cores of this machine can gain. */
async function timeOfTwoLoops() {
  const start = performance.now();
  const half = () => promisify(execFile)(process.execPath, [`${outDir}/fuzz-in-process.cjs`, String(RUNS / 2)]);
  await Promise.all([half(), half()]);
  return (performance.now() - start) / 1000;
}

const best = {};
let twoLoops = Infinity;
const verdicts = new Set();
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, args] of Object.entries(contenders)) {
    const start = performance.now();
    const stdout = execFileSync(process.execPath, args, { encoding: "utf8", stdio: "pipe" });
    best[name] = Math.min(best[name] ?? Infinity, (performance.now() - start) / 1000);
    verdicts.add(/^[\d,]+ calls/m.exec(stdout)[0]);
  }
  twoLoops = Math.min(twoLoops, await timeOfTwoLoops());
}
rmSync(folder, { recursive: true });
assert.equal(verdicts.size, 1, "the contenders made different calls");

console.log(`A campaign of ${RUNS} programs and ${[...verdicts]}, from start to exit`);
for (const [name, seconds] of Object.entries(best)) show(name, `${seconds.toFixed(1)} s`);
const [alone, oneJob, twoJobs, native] = Object.values(best);
hold("one job, against no worker process", oneJob / alone, 1.1);
if (availableParallelism() < 2) console.log("  two jobs are not held to their limit, since there is one core");
else hold("two jobs, against one", twoJobs / oneJob, 1 / 1.6);
show("two plain loops with half each, against one", `${(twoLoops / alone).toFixed(2)} ×`);
hold("the C example, against our kernel", native / oneJob, 3);
