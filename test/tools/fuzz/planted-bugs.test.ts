// The quick form of the proof. `npm run bench:fuzz` times the whole search, shrinking included, on five seeds.
import { expect, test } from "vitest";
import { STRICT } from "../../../tools/fuzz/oracle/plan";
import { Runner } from "../../../tools/programs/run";
import { Schedule } from "../../../tools/fuzz/schedule";
import { plantedBugs } from "./planted-bugs";
import { withCalls } from "./wrappers";

const RANDOM_RUNS = 3000;
const schedule = new Schedule("rfc", 1);
const swept = Array.from({ length: schedule.fullLength }, (_, run) => run)
  .filter((run) => ["arguments", "faults"].includes(schedule.sweptAt(run)?.sweep))
  .map((run) => schedule.program(run, STRICT));
const random = [];

/** To save time, the sweeps of the one call come first, and those of the others not at all. */
function* programsFor(call, runs) {
  yield* swept.filter(({ steps }) => steps.at(-2).name === call);
  for (let run = 0; run < runs; run++) yield (random[run] ??= schedule.program(schedule.fullLength + run, STRICT));
}

function firstFinding(target, runs, call) {
  const runner = new Runner(target);
  for (const program of programsFor(call, runs)) {
    const finding = runner.run(program);
    if (finding) return finding;
  }
}

test("the wrapper alone gives no finding", () => {
  expect(firstFinding(withCalls({}), 500)).toBeUndefined();
});

test.each([...plantedBugs])("finds: %s", (bug, target) => {
  const finding = firstFinding(target, RANDOM_RUNS, /^zx_\w+/.exec(bug)?.[0]);
  expect(finding).toBeDefined();
  expect(finding.deviation).toBeUndefined();
  // A wrapper that throws would be found too, and prove nothing.
  expect(finding.differences[0].actual).not.toMatch(/Error/);
});
