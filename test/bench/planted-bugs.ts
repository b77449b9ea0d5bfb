// How long the fuzzer takes to find and shrink each planted bug, on seeds 1 to 5.
import { plantedBugs } from "../tools/fuzz/planted-bugs";
import { campaignOn } from "../tools/fuzz/in-process";

const LIMIT_S = 20;
const results = [];
for (const [bug, target] of plantedBugs) {
  if (!bug.includes(process.argv[2] ?? "")) continue;
  for (const seed of [1, 2, 3, 4, 5]) {
    const start = performance.now();
    const elapsed = () => (performance.now() - start) / 1000;
    const campaign = await campaignOn(target, { seed, time: LIMIT_S * 1000 });
    const failure = campaign.bugs.find(({ finding }) => !finding.deviation);
    results.push({ bug, seed, seconds: elapsed(), run: campaign.run, steps: failure?.program.steps.length });
    if (failure && elapsed() <= LIMIT_S) continue;
    console.error(`not found in ${LIMIT_S} s on seed ${seed}: ${bug}`);
    process.exitCode = 1;
  }
}

const sortedBy = (key) => results.toSorted((a, b) => a[key] - b[key]);
console.log(`${results.length / 5} bugs, 5 seeds each`);
for (const [key, digits] of Object.entries({ seconds: 2, run: 0, steps: 0 })) {
  const [median, worst] = [sortedBy(key)[results.length >> 1], sortedBy(key).at(-1)];
  const figures = `median ${median[key]?.toFixed(digits)}, worst ${worst[key]?.toFixed(digits)}`;
  console.log(`${key.padEnd(8)}${figures} (${worst.bug}, seed ${worst.seed})`);
}
