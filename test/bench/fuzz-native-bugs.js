// How long the command takes to find, shrink and save each bug that is planted in the C example.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { builderIn, plantedBugs } from "../tools/fuzz/native-targets.js";
import { show } from "./measure.js";

const LIMIT_S = 30;
const SEEDS = (process.env.SEEDS ?? "1,2,3").split(",");
const cli = resolve("dist/cli.cjs");
const cwd = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const zirconWake = (...args) => spawnSync(process.execPath, [cli, ...args], { cwd, encoding: "utf8" });
const build = builderIn(cwd);
const correct = build.c();

/** What is wrong with a campaign on a planted bug, if anything is. */
function faultIn({ status, stdout, stderr }, target, shows) {
  const [, replay] = /^Saved as (\S+)\. /m.exec(stdout) ?? [];
  if (status !== 1 || !replay) return "no replay was saved";
  if (!shows.test(stdout.slice(stdout.indexOf("\nSwept")) + stderr)) return `it does not say ${shows}`;
  if (zirconWake("run", replay, "--target", target).status !== 1) return "its replay passes";
  if (zirconWake("run", replay, "--target", correct).status !== 0) return "its replay fails on the correct example";
}

console.log(`Bugs planted in the C example: the worst of seeds ${SEEDS.join(", ")}, and at most ${LIMIT_S} s`);
for (const [name, bug] of Object.entries(plantedBugs)) {
  if (!RegExp(process.argv[2] ?? "").test(name)) continue;
  const target = build.planted(bug);
  let worst = 0;
  for (const seed of SEEDS) {
    const start = performance.now();
    const result = zirconWake("fuzz", "--target", target, "--seed", seed);
    const seconds = (performance.now() - start) / 1000;
    worst = Math.max(worst, seconds);
    const fault = faultIn(result, target, bug.shows) ?? (seconds > LIMIT_S ? "it took too long" : undefined);
    if (!fault) continue;
    console.log(`MISSED on seed ${seed}, since ${fault}:${result.stdout.slice(result.stdout.indexOf("\nSwept"))}`);
    process.exitCode = 1;
  }
  show(name, `${worst.toFixed(1)} s`);
}
rmSync(cwd, { recursive: true });
