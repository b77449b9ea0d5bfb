// One placement of `explore`, against the same calls made without promises on a new kernel.
import assert from "node:assert";
import * as zw from "../../dist/index.js";
import { explore } from "../../dist/testing.js";
import { hold, show } from "./measure.js";

const ROUNDS = 7;
const LINES = [32, 45];
const timeout = zw.minutes(1);

/** The pulses of each run, for the other side to send too. */
let pulses;

async function test(sim) {
  for (const irq of LINES) {
    const source = sim.client.createSource({ irq });
    void (async () => {
      for (;;) {
        await source.wait();
        source.ack();
      }
    })();
  }
  const first = await sim.client.suspend({ timeout });
  sim.quiet();
  const second = await sim.client.suspend({ timeout });
  assertNoneLost(sim.signals, first, second);
  pulses.push(sim.signals);
}

function assertNoneLost(signals, ...reports) {
  const seen = new Set(reports.flatMap(({ entries }) => entries.map(({ name }) => name)));
  for (const { irq } of signals) assert(seen.has(`IRQ ${irq}`));
}

function withoutPromises(signals) {
  const client = new zw.Client();
  const sources = new Map(LINES.map((irq) => [irq, client.createSource({ irq })]));
  for (const { irq, time } of signals) client.kernel.at(time, sources.get(irq).trigger);
  const first = client.suspend({ timeout });
  for (const { irq, time } of signals) if (time <= client.kernel.now) sources.get(irq).ack();
  assertNoneLost(signals, first, client.suspend({ timeout }));
}

async function nanosecondsPerRun(pass) {
  const passes = 10;
  const start = process.hrtime.bigint();
  for (let count = 0; count < passes; count++) await pass();
  return Number(process.hrtime.bigint() - start) / (passes * pulses.length);
}

let [explored, plain] = [Infinity, Infinity];
for (let round = 0; round < ROUNDS; round++) {
  explored = Math.min(explored, await nanosecondsPerRun(() => ((pulses = []), explore(test))));
  plain = Math.min(plain, await nanosecondsPerRun(() => pulses.forEach(withoutPromises)));
}
console.log(`Exploring two suspends with two drivers: ${pulses.length} placements`);
show("the same calls without promises", `${(plain / 1000).toFixed(0)} µs`);
show("a placement", `${(explored / 1000).toFixed(0)} µs`);
hold("a placement, against the calls without promises", explored / plain, 5);
