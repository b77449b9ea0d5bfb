// The programs that are listed in full instead of sampled.
import fc from "fast-check";
import * as zx from "../../../abi/constants";
import type { SyscallName } from "../../../abi/syscall-table";
import { type Exclusions, Plan, STRICT } from "../oracle/plan";
import { PORT_LIMIT } from "../oracle/ports";
import { argumentsOf, type Call, pointersOf, type Profile, type Program, type Settings } from "../../programs/program";
import { returnsStatus, type Step, SYSCALL_NAMES } from "../../programs/program";
import { Rand, entropy } from "./rand";
import { allRaces, FULL_CAPACITY, raceSteps } from "./races";
import * as steps from "./steps";
import { changeBuffer, type Mutation, mutationsOf } from "./mutations";
import { generateCall } from "./calls";

/** Adds one program's steps to a fresh plan. */
export type Case = (plan: Plan) => void;

const { call, MICROSECOND, MILLISECOND } = steps;
const SEARCH_ENTROPY = fc.sample(fc.noBias(entropy), { seed: 1, numRuns: 100 });
const WAKE = zx.ZX_INTERRUPT_WAKE_VECTOR;

export const defaultSettings = (profile: Profile): Settings => ({
  profile,
  syscallLatency: MICROSECOND,
  enterLatency: MILLISECOND,
  resumeLatency: MILLISECOND,
});

export function build(sweptCase: Case, profile: Profile, exclusions: Exclusions): Program {
  const plan = new Plan(defaultSettings(profile), exclusions);
  sweptCase(plan);
  return plan.finish();
}

/** A state in which every call has something to do: three entries to report, a packet to read, a trigger to take. */
const stage = (): Step[] => [
  ...steps.grants(),
  steps.createPort("port"),
  steps.createInterrupt("wired", 32, zx.ZX_INTERRUPT_MODE_EDGE_HIGH | WAKE),
  steps.createInterrupt("acked", 0, zx.ZX_INTERRUPT_VIRTUAL | WAKE),
  steps.createInterrupt("unbound", 0, zx.ZX_INTERRUPT_VIRTUAL | WAKE),
  ...["wired", "acked"].map((handle) => call("zx_interrupt_bind", { handle, port: "port" })),
  steps.trigger("acked"),
  steps.poll("port"),
  call("zx_interrupt_ack", { handle: "acked" }),
  { kind: "irq", vector: 32 },
  steps.trigger("unbound"),
];

const copyOf = (made: Call, as: string): Call => ({
  ...made,
  args: { ...made.args },
  buffers: { ...made.buffers },
  as: made.as === undefined ? undefined : as,
});

/** Whether the call succeeds on the stage, and fills each of its buffers: one for a list, with several elements. */
function isGood(made: Call, plan: Plan): boolean {
  const { result, writes = {} } = plan.model.outcomes.get(made) ?? {};
  return (
    (returnsStatus(made) ? result === BigInt(zx.ZX_OK) : typeof result === "bigint") &&
    pointersOf(made.name).every((arg) => arg.direction === "in" || arg.name in writes) &&
    Object.values(writes).every((value) => !Array.isArray(value) || value.length > 2)
  );
}

/** The bits that are set, and those that are clear, in the call's options. */
function optionBits({ args: { options } }: Call): bigint {
  return typeof options === "bigint" ? (options << 64n) | BigInt.asUintN(64, ~options) : 1n;
}

/** Searches for good calls, so that a new row needs no example. Between them they set and clear each option. */
function goodCalls(name: SyscallName, profile: Profile): [Call, ...Call[]] {
  const found: Call[] = [];
  let covered = 0n;
  for (const numbers of SEARCH_ENTROPY) {
    const plan = new Plan(defaultSettings(profile), STRICT);
    plan.add(...stage());
    const made = generateCall(name, plan, new Rand(numbers));
    if ((optionBits(made) & ~covered) === 0n) continue;
    plan.add(made);
    if (!isGood(made, plan)) continue;
    found.push(made);
    covered |= optionBits(made);
    if (made.args.options === undefined) break;
  }
  const [first, ...others] = found;
  if (!first) throw new Error(`no call of ${name} succeeds on the stage of the sweeps`);
  return [first, ...others];
}

/** The mutated call, then the good one and a report, which show whether anything was lost or leaked. */
const mutated =
  (good: Call, mutate: Mutation): Case =>
  (plan) => {
    plan.add(...stage());
    const made = copyOf(good, "first");
    mutate(made, plan);
    plan.add(made, copyOf(good, "second"), steps.report(FULL_CAPACITY + 1));
  };

function faults(good: Call): Case[] {
  return pointersOf(good.name).flatMap((arg) =>
    Array.from({ length: (good.buffers[arg.name]?.size ?? 0) + 1 }, (_, size) =>
      mutated(
        good,
        changeBuffer(arg, (whole) => (size === 0 ? { size: whole, access: "unmapped" } : { size })),
      ),
    ),
  );
}

const fullPort: Case = (plan) => {
  const queue = (repeat: number): Call => ({ ...generateCall("zx_port_queue", plan, new Rand([0])), repeat });
  plan.add(steps.createPort("port"));
  plan.add(queue(PORT_LIMIT + 1), queue(1), steps.poll("port"), queue(1), queue(1));
};

/** Reports of every size, which show a target's order and names if anything does. */
export const orderProbes: Case[] = [1, 2, FULL_CAPACITY].map((capacity) => (plan) => {
  plan.add(...stage(), steps.suspend(-1n, capacity), steps.report(capacity), steps.report(FULL_CAPACITY));
});

export type Sweeps = Record<"arguments" | "faults" | "races", Case[]>;

const listed: Partial<Record<Profile, Sweeps>> = {};

export const sweeps = (profile: Profile): Sweeps => (listed[profile] ??= listSweeps(profile));

function listSweeps(profile: Profile): Sweeps {
  const good = SYSCALL_NAMES.map((name) => goodCalls(name, profile));
  const varied = good
    .flat()
    .flatMap((made) =>
      argumentsOf(made.name).flatMap((arg) =>
        mutationsOf(made, arg).flatMap((family) => family.map((it) => mutated(made, it))),
      ),
    );
  return {
    arguments: [...orderProbes, fullPort, ...varied],
    faults: good.flatMap(([made]) => faults(made)),
    races: allRaces().map((race) => (plan) => plan.add(...raceSteps(race))),
  };
}
