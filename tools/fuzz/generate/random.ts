// Random programs: a few wake sources, then moves that use them, with an argument or two varied now and then.
import fc from "fast-check";
import * as zx from "../../../abi/constants";
import type { SyscallName } from "../../../abi/syscall-table";
import { isLevel } from "../oracle/interrupt-state";
import type { Interrupt } from "../oracle/objects";
import { type Exclusions, Plan } from "../oracle/plan";
import { type Action, argumentsOf, type Call, named, type Profile, type Program } from "../../programs/program";
import { Rand, entropy } from "./rand";
import { createWaitable, signalActivity } from "./signal-moves";
import * as steps from "./steps";
import { mutationsOf } from "./mutations";
import { CAPACITIES, handlesOf, SMALL_NUMBERS, span, generateCall } from "./calls";

/** `only` has the calls that may be varied. */
type Move = (plan: Plan, rand: Rand, only: readonly SyscallName[]) => void;

const { call, MICROSECOND, MILLISECOND } = steps;
const INTERRUPT_KINDS = [
  zx.ZX_INTERRUPT_MODE_EDGE_HIGH,
  zx.ZX_INTERRUPT_VIRTUAL,
  zx.ZX_INTERRUPT_MODE_LEVEL_HIGH,
  zx.ZX_INTERRUPT_VIRTUAL,
  zx.ZX_INTERRUPT_MODE_EDGE_LOW,
  zx.ZX_INTERRUPT_MODE_LEVEL_LOW,
] as const;

function mutate(made: Call, plan: Plan, rand: Rand, times: number): Call {
  for (let done = 0; done < times; done++) {
    const arg = rand.pick(argumentsOf(made.name));
    if (arg) rand.pick(rand.pick(mutationsOf(made, arg)) ?? [])?.(made, plan);
  }
  return made;
}

const sometimesMutated = (made: Call, plan: Plan, rand: Rand, only: readonly SyscallName[]): Call =>
  rand.oneIn(5) && only.includes(made.name) ? mutate(made, plan, rand, rand.oneIn(3) ? 2 : 1) : made;

/** What a device or its driver would do next. */
function activity(plan: Plan, rand: Rand): Action[] {
  const handle = rand.pick(handlesOf(plan, "interrupt"));
  if (!handle) return [];
  const { vector, options, binding } = handle.object as Interrupt;
  const args = { handle: handle.name };
  const choice = rand.below(20);
  if (choice < 10) {
    if (vector === undefined) return [rand.oneIn(10) ? call("zx_interrupt_trigger", args) : steps.trigger(handle.name)];
    return [
      { kind: "irq", vector, asserted: isLevel(options) ? rand.pick([undefined, true, false, false]) : undefined },
    ];
  }
  if (choice === 19) return [call(rand.pick(["zx_interrupt_destroy", "zx_handle_close"]), args)];
  if (choice === 18 && vector === undefined) {
    const signals = zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED;
    return [call("zx_object_wait_one", { ...args, signals, deadline: zx.ZX_TIME_INFINITE }, { thread: true })];
  }
  if (!binding) return [call("zx_interrupt_wait", args, { thread: true })];
  const [read, ack] = [steps.poll(binding.port.name), call("zx_interrupt_ack", args)];
  if (choice === 17) {
    return [call("zx_interrupt_bind", { ...args, port: binding.port.name, options: zx.ZX_INTERRUPT_UNBIND })];
  }
  return rand.pick([[read, ack], [ack], [read, ack], [read]]);
}

const addSource: Move = (plan, rand) => {
  const handle = plan.newName("irq");
  const wakes = rand.oneIn(6) ? 0 : zx.ZX_INTERRUPT_WAKE_VECTOR;
  const clock = rand.oneIn(4) ? zx.ZX_INTERRUPT_TIMESTAMP_MONO : 0;
  plan.add(steps.createInterrupt(handle, rand.pick(SMALL_NUMBERS), rand.pick(INTERRUPT_KINDS) | wakes | clock));
  if (rand.oneIn(3)) return;
  let port = rand.pick(handlesOf(plan, "port"))?.name;
  if (port === undefined || rand.oneIn(3)) plan.add(steps.createPort((port = plan.newName("port"))));
  plan.add(call("zx_interrupt_bind", { handle, port, key: rand.below(4) }));
};

const act: Move = (plan, rand, only) => {
  for (const action of activity(plan, rand)) {
    plan.add(action.kind === "call" ? sometimesMutated(action, plan, rand, only) : action);
  }
};

const actLater: Move = (plan, rand) => {
  const after = span(plan, rand);
  plan.add(...activity(plan, rand).map((action) => ({ ...action, after })));
};

const suspend: Move = (plan, rand, only) => {
  const options = rand.pick([0n, 2n, 0n, 1n, 0n, 3n, 2n]);
  const made = steps.suspend(span(plan, rand) * rand.pick([1n, 1n, 3n, -1n]), rand.pick([...CAPACITIES, 0]), options);
  if (rand.oneIn(8)) made.args.resume_deadline = zx.ZX_TIME_INFINITE;
  if (rand.oneIn(10))
    made.args = { ...made.args, out_header: 0n, out_entries: 0n, num_entries: 0n, actual_entries: 0n };
  if (rand.oneIn(12)) made.thread = true;
  while (!made.thread && rand.oneIn(3)) {
    const entry = 1 + rand.below(3);
    made.between = [...(made.between ?? []), ...activity(plan, rand).map((action) => ({ entry, action }))];
  }
  // Another thread asks to discard, perhaps while this suspend is in progress.
  if (plan.settings.profile === "zircon" && rand.oneIn(8)) {
    plan.add({ ...steps.blindSuspend(zx.ZX_SYSTEM_SUSPEND_OPTION_DISCARD), after: span(plan, rand) });
  }
  plan.add(sometimesMutated(made, plan, rand, only));
};

/** Serves every source, so that the next suspend can sleep. */
const quieten: Move = (plan) => {
  for (const { name: handle, source, state, binding, vector } of plan.model.handles.objects("interrupt")) {
    if (!source || state === "idle" || state === "destroyed") continue;
    if (vector !== undefined && plan.model.assertedLines.has(vector))
      plan.add({ kind: "irq", vector, asserted: false });
    if (binding) plan.add(steps.poll(binding.port.name), call("zx_interrupt_ack", { handle }));
    else plan.add(...[0, 1].map(() => call("zx_interrupt_wait", { handle }, { thread: true })));
  }
};

const anyCall: Move = (plan, rand, only) => {
  const made = generateCall(rand.pick(only) ?? "zx_nanosleep", plan, rand);
  // A call that takes a handle and makes none may just as well come from another thread.
  if (made.args.handle !== undefined && made.as === undefined && rand.oneIn(4)) made.thread = true;
  plan.add(mutate(made, plan, rand, rand.pick([0, 1, 1, 2])));
};

/** Children of one parent, close enough to overlap. */
const carveResources: Move = (plan, rand, only) => {
  if (!only.includes("zx_resource_create")) return;
  const kind = rand.pick([zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_KIND_MMIO]);
  let parent = plan.newName("root");
  plan.add({ kind: "grant", as: parent, resourceKind: kind });
  for (let children = 2 + rand.below(2); children > 0; children--) {
    const made = generateCall("zx_resource_create", plan, rand);
    const options = BigInt(kind | (rand.oneIn(2) ? zx.ZX_RSRC_FLAG_EXCLUSIVE : 0));
    const base = BigInt(rand.pick([6, 7, 8, 12]));
    made.args = { ...made.args, parent: named(parent), options, base };
    plan.add(sometimesMutated(made, plan, rand, only));
    if (made.as !== undefined && rand.oneIn(3)) parent = made.as;
  }
};

const passTime: Move = (plan, rand) => plan.add(steps.wait(span(plan, rand)));

const addWaitable: Move = (plan, rand) => plan.add(...createWaitable(plan, rand));

const useSignals: Move = (plan, rand, only) => {
  const after = rand.oneIn(6) ? span(plan, rand) : undefined;
  for (const made of signalActivity(plan, rand)) plan.add({ ...sometimesMutated(made, plan, rand, only), after });
};

const weighted = (...weights: [Move, number][]): Move[] =>
  weights.flatMap(([move, weight]) => Array<Move>(weight).fill(move));

const WAKE_MOVES = weighted(
  [anyCall, 14],
  [act, 10],
  [suspend, 7],
  [actLater, 5],
  [quieten, 2],
  [addSource, 1],
  [passTime, 1],
  [carveResources, 1],
);
const ALL_MOVES = [...WAKE_MOVES, ...weighted([useSignals, 40], [addWaitable, 1], [passTime, 2], [quieten, 2])];

const latency = (byDefault: bigint, ...others: bigint[]): fc.Arbitrary<bigint> =>
  fc.constantFrom(byDefault, byDefault, ...others);

export function randomPrograms(
  profile: Profile,
  exclusions: Exclusions,
  only: readonly SyscallName[],
): fc.Arbitrary<Program> {
  const choices = fc.record({
    moves: fc.array(entropy, { maxLength: 60, size: "max" }),
    sources: fc.array(entropy, { maxLength: 5, size: "max" }),
    // Half of the programs have none, and keep to wake sources, whose deeper states take many moves to reach.
    waitables: fc.oneof(fc.constant([]), fc.array(entropy, { minLength: 1, maxLength: 4 })),
    syscallLatency: latency(MICROSECOND, MICROSECOND, 0n, 7n),
    enterLatency: latency(MILLISECOND, 0n, 10n * MICROSECOND),
    resumeLatency: latency(MILLISECOND, 0n, 20n * MICROSECOND),
  });
  return fc.noBias(choices).map(({ sources, waitables, moves, ...latencies }) => {
    const plan = new Plan({ profile, ...latencies }, exclusions);
    plan.add(...steps.grants());
    for (const numbers of sources) addSource(plan, new Rand(numbers), only);
    for (const numbers of waitables) addWaitable(plan, new Rand(numbers), only);
    const repertoire = waitables.length > 0 ? ALL_MOVES : WAKE_MOVES;
    for (const rand of moves.map((numbers) => new Rand(numbers))) rand.pick(repertoire)?.(plan, rand, only);
    // The last reads and the last report show whatever state is left.
    if (waitables.length > 0) plan.add(...handlesOf(plan, "port").flatMap(({ name }) => steps.drain(name, 3)));
    plan.add(steps.report(CAPACITIES[0]));
    return plan.finish();
  });
}
