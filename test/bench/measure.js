import { Bench } from "tinybench";

const ROUNDS = 7;

/**
 * Nanoseconds per call of each function. They take turns, and each one's best round counts, so that a busy spell of
 * the machine cannot favour one.
 */
export function measure(contenders) {
  const best = {};
  for (let round = 0; round < ROUNDS; round++) {
    const bench = new Bench({ time: 80, warmupTime: 20, iterations: 3, warmupIterations: 1, throws: true });
    for (const [name, run] of Object.entries(contenders)) bench.add(name, run, { async: false });
    for (const { name, result } of bench.runSync())
      best[name] = Math.min(best[name] ?? Infinity, result.latency.p50 * 1e6);
  }
  return best;
}

export function show(name, value) {
  console.log(`  ${name.padEnd(58)}${value.padStart(12)}`);
}

/** Prints a ratio beside its limit. One that is over it makes the run exit 1. */
export function hold(name, ratio, limit) {
  if (!(ratio <= limit)) process.exitCode = 1;
  console.log(
    `  ${name.padEnd(58)}${ratio.toFixed(2).padStart(10)} ×   at most ${limit}${ratio <= limit ? "" : "   MISSED"}`,
  );
}
