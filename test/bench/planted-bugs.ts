// How long the fuzzer takes to find and shrink each planted bug, on seeds 1 to 5.
// The arguments, both optional, are a part of the bugs' names and a list of other seeds.
import { plantedBugs } from "../tools/fuzz/planted-bugs";
import { campaignOn } from "../tools/fuzz/in-process";

const LIMIT_S = 20;
const SEEDS = process.argv[3]?.split(",").map(Number) ?? [1, 2, 3, 4, 5];
const results = [];
let named = 0;
for (const [bug, target] of plantedBugs) {
  if (!bug.includes(process.argv[2] ?? "")) continue;
  for (const seed of SEEDS) {
    const start = performance.now();
    const elapsed = () => (performance.now() - start) / 1000;
    // Another order does not end a campaign, and its first programs show it.
    const extent = target.rules.some((rule) => rule.endsWith("est-first")) ? { runs: 100 } : { time: LIMIT_S * 1000 };
    const campaign = await campaignOn(target, { seed, profile: target.profile, ...extent });
    const isMeant = ({ rule }) => target.rules.includes(rule.id.split("/").at(-1));
    const failure = campaign.bugs.find((found) => !found.finding.deviation || isMeant(found));
    if (failure && isMeant(failure)) named++;
    results.push({ bug, seed, seconds: elapsed(), run: failure?.run, steps: failure?.program.steps.length });
    if (failure && elapsed() <= LIMIT_S) continue;
    console.error(`not found in ${LIMIT_S} s on seed ${seed}: ${bug}`);
    process.exitCode = 1;
  }
}

const sortedBy = (key) => results.toSorted((a, b) => a[key] - b[key]);
console.log(
  `${results.length / SEEDS.length} bugs on seeds ${SEEDS}; ${named} of ${results.length} findings name the planted rule`,
);
for (const [key, digits] of Object.entries({ seconds: 2, run: 0, steps: 0 })) {
  const [median, worst] = [sortedBy(key)[results.length >> 1], sortedBy(key).at(-1)];
  const figures = `median ${median[key]?.toFixed(digits)}, worst ${worst[key]?.toFixed(digits)}`;
  console.log(`${key.padEnd(8)}${figures} (${worst.bug}, seed ${worst.seed})`);
}
