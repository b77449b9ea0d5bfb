// The quick form of the proof. `npm run bench:fuzz` times whole campaigns, on five seeds.
import { expect, test } from "vitest";
import { profiles } from "../../../kernel/profile";
import { describeFailure } from "../../../tools/fuzz/describe";
import { brokenRule } from "../../../tools/fuzz/oracle/broken-rule";
import { STRICT } from "../../../tools/fuzz/oracle/plan";
import { Schedule } from "../../../tools/fuzz/schedule";
import { shrink } from "../../../tools/fuzz/shrink";
import { toYaml } from "../../../tools/programs/encode";
import { Runner } from "../../../tools/programs/run";
import { loadScenario } from "../../../tools/scenario/load";
import { rawStepsOf } from "../../../tools/scenario/raw/steps";
import { plantedBugs } from "./planted-bugs";
import { DEPARTURES } from "./planted/departures";
import { withCalls } from "./wrappers";

const RANDOM_RUNS = 3000;
const schedules = { rfc: new Schedule("rfc", 1), zircon: new Schedule("zircon", 1) };
const made = new Map();

function programOf(profile, run) {
  const key = `${profile} ${run}`;
  return made.get(key) ?? made.set(key, schedules[profile].program(run, STRICT)).get(key);
}

/** To save time, the short sweeps of the one call come first. */
function* programsFor(profile, call, runs) {
  const schedule = schedules[profile];
  for (let run = 0; call && run < schedule.shortLength; run++) {
    if (schedule.sweptAt(run)?.sweptCase.calls.includes(call)) yield programOf(profile, run);
  }
  for (let run = 0; run < runs; run++) yield programOf(profile, run);
}

async function firstFailure(target, profile, call, runs) {
  const runner = new Runner(target);
  const attempt = ({ program }) => {
    const finding = runner.run(program);
    // A campaign reports another order, and goes on.
    const isBeside = finding?.deviation && !target.rules.some((rule) => rule.endsWith("est-first"));
    return finding && !isBeside ? { earlier: [], program, finding } : undefined;
  };
  for (const program of programsFor(profile, call, runs)) {
    const failure = attempt({ program });
    if (failure) return shrink(failure, STRICT, attempt, 1000);
  }
}

test("the wrapper alone gives no finding", async () => {
  expect(await firstFailure(withCalls({}), "rfc", undefined, 500)).toBeUndefined();
});

test("every departure is planted, but for the count that no program can reach", () => {
  expect([...Object.keys(DEPARTURES), "signalCountWraps"].sort()).toEqual(Object.keys(profiles.zircon).sort());
});

// Most bugs in single calls are made by one pattern for every argument, so a third of those stand for the rest.
const sample = [...plantedBugs].filter(([bug], index) => !/^zx_(?!system_suspend)/.test(bug) || index % 3 === 0);

test.each(sample)("finds it, names its rule, and saves it: %s", async (bug, target) => {
  const failure = await firstFailure(target, target.profile, /^zx_\w+/.exec(bug)?.[0], RANDOM_RUNS);
  expect(failure).toBeDefined();
  // A wrapper that throws would be found too, but it would break the rule that a call returns.
  const rule = brokenRule(failure).id.split("/").at(-1);
  expect(target.rules, describeFailure(failure).join("\n")).toContain(rule);
  const saved = loadScenario("finding.yaml", Buffer.from(toYaml(failure.program, bug)));
  expect(new Runner(target).run({ settings: saved.kernel, steps: rawStepsOf(saved) })).toBeDefined();
});
