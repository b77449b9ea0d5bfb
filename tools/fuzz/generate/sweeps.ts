// The programs that are listed in full instead of sampled.
import fc from "fast-check";
import * as zx from "../../../abi/constants";
import type { SyscallName } from "../../../abi/syscall-table";
import { argumentsOf, type Call, pointersOf, type Profile, type Program, type Settings } from "../../programs/program";
import { returnsStatus, SYSCALL_NAMES } from "../../programs/program";
import { type Exclusions, Plan, STRICT } from "../oracle/plan";
import { generateCall, handleNamed, takesSignals } from "./calls";
import { type Case, fixedCase } from "./case";
import { badValuesOf, changeBuffer, type Mutation, mutationsOf } from "./mutations";
import { allRaces, FULL_CAPACITY, raceSteps } from "./races";
import { entropy, Rand } from "./rand";
import { sequences } from "./sequences";
import { fullPorts, reportArguments, resourceRecords } from "./special-cases";
import { signalStage, type Stage, wakeStage } from "./stages";
import * as steps from "./steps";

export type { Case };

const { MICROSECOND, MILLISECOND } = steps;
const SEARCH_ENTROPY = fc.sample(fc.noBias(entropy), { seed: 1, numRuns: 200 });

export const defaultSettings = (profile: Profile): Settings => ({
  profile,
  syscallLatency: MICROSECOND,
  enterLatency: MILLISECOND,
  resumeLatency: MILLISECOND,
});

export function planOf(sweptCase: Case, profile: Profile, exclusions: Exclusions): Plan {
  const plan = new Plan(defaultSettings(profile), exclusions);
  sweptCase.write(plan);
  return plan;
}

export const build = (sweptCase: Case, profile: Profile, exclusions: Exclusions): Program =>
  planOf(sweptCase, profile, exclusions).finish();

/** A call that succeeds on its stage. Mutations start from these. */
interface Seed {
  stage: Stage;
  call: Call;
}

const copyOf = (made: Call, as: string): Call => ({
  ...made,
  args: { ...made.args },
  buffers: { ...made.buffers },
  as: made.as === undefined ? undefined : as,
});

/** Whether the call succeeds, and fills each of its buffers: one for a list, with several elements. */
function isGood(made: Call, plan: Plan): boolean {
  const { result, writes = {} } = plan.model.outcomes.get(made) ?? {};
  return (
    (returnsStatus(made) ? result === BigInt(zx.ZX_OK) : typeof result === "bigint") &&
    pointersOf(made.name).every((arg) => arg.direction === "in" || arg.name in writes) &&
    Object.values(writes).every((value) => !Array.isArray(value) || value.length > 2)
  );
}

/** What sets a call apart from others of its name: each option, set or clear, its topic, and whose signals it takes. */
function traitsOf({ name, args }: Call, plan: Plan): string[] {
  const { options, topic, handle } = args;
  const bits =
    typeof options === "bigint"
      ? Array.from({ length: 32 }, (_, bit) => `${bit}: ${(options >> BigInt(bit)) & 1n}`)
      : [];
  const owner = takesSignals(name) ? handleNamed(plan, handle)?.object.type : undefined;
  return [...bits, `topic ${typeof topic === "bigint" ? topic : ""}`, `of ${owner ?? ""}`];
}

/** Searches for seeds, so that a new row needs no example. Between them they have every trait that can succeed. */
function seedsOf(name: SyscallName, profile: Profile): Seed[] {
  const seeds: Seed[] = [];
  const covered = new Set<string>();
  // A call stays on the wake stage if it can, since a target may lack the calls of the other.
  const isAboutSignals = takesSignals(name) && name !== "zx_object_wait_one";
  for (const stage of isAboutSignals ? [signalStage] : [wakeStage, signalStage]) {
    const staged = (): Plan =>
      planOf(
        fixedCase([], () => stage.setUp()),
        profile,
        STRICT,
      );
    const untouched = staged();
    for (const numbers of SEARCH_ENTROPY) {
      const call = generateCall(name, untouched, new Rand(numbers));
      const traits = traitsOf(call, untouched);
      if (traits.every((trait) => covered.has(trait))) continue;
      const plan = staged();
      plan.add(call);
      if (!isGood(call, plan)) continue;
      seeds.push({ stage, call });
      for (const trait of traits) covered.add(trait);
    }
    if (seeds.length > 0 && !takesSignals(name)) break;
  }
  if (seeds.length === 0) throw new Error(`no call of ${name} succeeds on the stages of the sweeps`);
  return seeds;
}

/** The mutated call, then the good one and an inspection. */
const mutated = ({ stage, call }: Seed, mutate: Mutation): Case => ({
  calls: [call.name],
  write(plan) {
    plan.add(...stage.setUp());
    const made = copyOf(call, "first");
    mutate(made, plan);
    plan.add(made, copyOf(call, "second"), ...stage.inspect());
  },
});

/** No check looks at a key, so only a call's first seed varies it. */
const variations = (seed: Seed, index: number): Case[] =>
  argumentsOf(seed.call.name)
    .filter(({ name }) => index === 0 || name !== "key")
    .flatMap((arg) => mutationsOf(seed.call, arg).flat())
    .map((mutation) => mutated(seed, mutation));

/** Two bad arguments at once, which show the order of their checks. */
function pairs(seed: Seed): Case[] {
  const bad = argumentsOf(seed.call.name).map(badValuesOf);
  return bad.flatMap((own, index) =>
    own.flatMap((first) =>
      bad
        .slice(index + 1)
        .flat()
        .map((second) => mutated(seed, (made, plan) => [first, second].forEach((mutate) => mutate(made, plan)))),
    ),
  );
}

function faults(seed: Seed): Case[] {
  return pointersOf(seed.call.name).flatMap((arg) =>
    Array.from({ length: (seed.call.buffers[arg.name]?.size ?? 0) + 1 }, (_, size) =>
      mutated(
        seed,
        changeBuffer(arg, (whole) => (size === 0 ? { size: whole, access: "unmapped" } : { size })),
      ),
    ),
  );
}

/** Seeds whose buffers differ in size, as those of different topics do. */
const withDistinctBuffers = (seeds: Seed[]): Seed[] =>
  seeds.filter(({ call }, index) => seeds.findIndex((other) => other.call.args.topic === call.args.topic) === index);

/** Reports of every size, which show a target's order and names if anything does. */
export const orderProbes: Case[] = [1, 2, FULL_CAPACITY].map((capacity) =>
  fixedCase(["zx_system_suspend_enter"], () => [
    ...wakeStage.setUp(),
    steps.suspend(-1n, capacity),
    steps.report(capacity),
    steps.report(FULL_CAPACITY),
  ]),
);

export type Sweeps = Record<"arguments" | "faults" | "races", Case[]>;

/** The sweeps in two parts, since the races around a suspend outnumber all the rest, and should not hold them up. */
export interface Listing {
  short: Sweeps;
  suspendRaces: Case[];
}

const listed: Partial<Record<Profile, Listing>> = {};

export const listing = (profile: Profile): Listing => (listed[profile] ??= listSweeps(profile));

function listSweeps(profile: Profile): Listing {
  const seeds = SYSCALL_NAMES.map((name) => seedsOf(name, profile));
  return {
    short: {
      arguments: [
        ...orderProbes,
        ...fullPorts,
        ...reportArguments,
        ...resourceRecords,
        ...seeds.flatMap((own) => own.flatMap(variations)),
        ...seeds.flatMap(withDistinctBuffers).flatMap(pairs),
      ],
      faults: seeds.flatMap(withDistinctBuffers).flatMap(faults),
      races: sequences(),
    },
    suspendRaces: allRaces().map((race) => fixedCase(["zx_system_suspend_enter"], () => raceSteps(race))),
  };
}
