// Random programs: a few wake sources, then moves that use them, with an argument or two varied now and then.
import fc from "fast-check";
import * as zx from "../../../abi/constants";
import { isLevel } from "../oracle/interrupt-state";
import type { Interrupt } from "../oracle/objects";
import { type Allowances, Plan } from "../oracle/plan";
import {
  type Action,
  argumentsOf,
  type Call,
  named,
  type Profile,
  type Program,
  SYSCALL_NAMES,
} from "../../programs/program";
import { Dice, rolls } from "./dice";
import * as steps from "./steps";
import { twistsOf } from "./twists";
import { CAPACITIES, handlesOf, SMALL_NUMBERS, span, usualCall } from "./usual";

type Move = (plan: Plan, dice: Dice) => void;

const { call, MICROSECOND, MILLISECOND } = steps;
const INTERRUPT_KINDS = [
  zx.ZX_INTERRUPT_MODE_EDGE_HIGH,
  zx.ZX_INTERRUPT_VIRTUAL,
  zx.ZX_INTERRUPT_MODE_LEVEL_HIGH,
  zx.ZX_INTERRUPT_VIRTUAL,
  zx.ZX_INTERRUPT_MODE_EDGE_LOW,
  zx.ZX_INTERRUPT_MODE_LEVEL_LOW,
] as const;

function twist(made: Call, plan: Plan, dice: Dice, times: number): Call {
  for (let done = 0; done < times; done++) {
    const arg = dice.pick(argumentsOf(made.name));
    if (arg) dice.pick(dice.pick(twistsOf(made, arg)) ?? [])?.(made, plan);
  }
  return made;
}

const nowAndThenTwisted = (made: Call, plan: Plan, dice: Dice): Call =>
  dice.oneIn(5) ? twist(made, plan, dice, dice.oneIn(3) ? 2 : 1) : made;

/** What a device or its driver would do next. */
function activity(plan: Plan, dice: Dice): Action[] {
  const handle = dice.pick(handlesOf(plan, "interrupt"));
  if (!handle) return [];
  const { vector, options, binding } = handle.object as Interrupt;
  const args = { handle: handle.name };
  const choice = dice.below(20);
  if (choice < 10) {
    if (vector === undefined) return [steps.trigger(handle.name)];
    return [
      { kind: "irq", vector, asserted: isLevel(options) ? dice.pick([undefined, true, false, false]) : undefined },
    ];
  }
  if (choice === 19) return [call(dice.pick(["zx_interrupt_destroy", "zx_handle_close"]), args)];
  if (choice === 18 && vector === undefined) {
    const signals = zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED;
    return [call("zx_object_wait_one", { ...args, signals, deadline: zx.ZX_TIME_INFINITE }, { thread: true })];
  }
  if (!binding) return [call("zx_interrupt_wait", args, { thread: true })];
  const [read, ack] = [steps.poll(binding.port.name), call("zx_interrupt_ack", args)];
  if (choice === 17) {
    return [call("zx_interrupt_bind", { ...args, port: binding.port.name, options: zx.ZX_INTERRUPT_UNBIND })];
  }
  return dice.pick([[read, ack], [ack], [read, ack], [read]]);
}

const addSource: Move = (plan, dice) => {
  const handle = plan.newName("irq");
  const wakes = dice.oneIn(6) ? 0 : zx.ZX_INTERRUPT_WAKE_VECTOR;
  const clock = dice.oneIn(4) ? zx.ZX_INTERRUPT_TIMESTAMP_MONO : 0;
  plan.add(steps.createInterrupt(handle, dice.pick(SMALL_NUMBERS), dice.pick(INTERRUPT_KINDS) | wakes | clock));
  if (dice.oneIn(3)) return;
  let port = dice.pick(handlesOf(plan, "port"))?.name;
  if (port === undefined || dice.oneIn(3)) plan.add(steps.createPort((port = plan.newName("port"))));
  plan.add(call("zx_interrupt_bind", { handle, port, key: dice.below(4) }));
};

const act: Move = (plan, dice) => {
  for (const action of activity(plan, dice)) {
    plan.add(action.kind === "call" ? nowAndThenTwisted(action, plan, dice) : action);
  }
};

const actLater: Move = (plan, dice) => {
  const after = span(plan, dice);
  plan.add(...activity(plan, dice).map((action) => ({ ...action, after })));
};

const suspend: Move = (plan, dice) => {
  const options = dice.pick([0n, 2n, 0n, 1n, 0n, 3n, 2n]);
  const made = steps.suspend(span(plan, dice) * dice.pick([1n, 1n, 3n, -1n]), dice.pick([...CAPACITIES, 0]), options);
  if (dice.oneIn(8)) made.args.resume_deadline = zx.ZX_TIME_INFINITE;
  if (dice.oneIn(10))
    made.args = { ...made.args, out_header: 0n, out_entries: 0n, num_entries: 0n, actual_entries: 0n };
  if (dice.oneIn(12)) made.thread = true;
  while (!made.thread && dice.oneIn(3)) {
    const entry = 1 + dice.below(3);
    made.between = [...(made.between ?? []), ...activity(plan, dice).map((action) => ({ entry, action }))];
  }
  plan.add(nowAndThenTwisted(made, plan, dice));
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

const anyCall: Move = (plan, dice) => {
  const made = usualCall(dice.pick(SYSCALL_NAMES) ?? "zx_nanosleep", plan, dice);
  // A call that takes a handle and makes none may just as well come from another thread.
  if (made.args.handle !== undefined && made.as === undefined && dice.oneIn(4)) made.thread = true;
  plan.add(twist(made, plan, dice, dice.pick([0, 1, 1, 2])));
};

/** Children of one parent, close enough to overlap. */
const carveResources: Move = (plan, dice) => {
  const kind = dice.pick([zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_KIND_MMIO]);
  let parent = plan.newName("root");
  plan.add({ kind: "grant", as: parent, resourceKind: kind });
  for (let children = 2 + dice.below(2); children > 0; children--) {
    const made = usualCall("zx_resource_create", plan, dice);
    const options = BigInt(kind | (dice.oneIn(2) ? zx.ZX_RSRC_FLAG_EXCLUSIVE : 0));
    const base = BigInt(dice.pick([6, 7, 8, 12]));
    made.args = { ...made.args, parent: named(parent), options, base };
    plan.add(nowAndThenTwisted(made, plan, dice));
    if (made.as !== undefined && dice.oneIn(3)) parent = made.as;
  }
};

const passTime: Move = (plan, dice) => plan.add(steps.wait(span(plan, dice)));

const WEIGHTS: [Move, number][] = [
  [anyCall, 14],
  [act, 10],
  [suspend, 7],
  [actLater, 5],
  [quieten, 2],
  [addSource, 1],
  [passTime, 1],
  [carveResources, 1],
];
const MOVES = WEIGHTS.flatMap(([move, weight]) => Array<Move>(weight).fill(move));

const latency = (usual: bigint, ...others: bigint[]): fc.Arbitrary<bigint> => fc.constantFrom(usual, usual, ...others);

export function randomPrograms(profile: Profile, allowances: Allowances): fc.Arbitrary<Program> {
  const choices = fc.record({
    moves: fc.array(rolls, { maxLength: 60, size: "max" }),
    sources: fc.array(rolls, { maxLength: 5, size: "max" }),
    syscallLatency: latency(MICROSECOND, MICROSECOND, 0n, 7n),
    enterLatency: latency(MILLISECOND, 0n, 10n * MICROSECOND),
    resumeLatency: latency(MILLISECOND, 0n, 20n * MICROSECOND),
  });
  return fc.noBias(choices).map(({ sources, moves, ...latencies }) => {
    const plan = new Plan({ profile, ...latencies }, allowances);
    plan.add(...steps.grants());
    for (const rolled of sources) addSource(plan, new Dice(rolled));
    for (const dice of moves.map((rolled) => new Dice(rolled))) dice.pick(MOVES)?.(plan, dice);
    // The last report shows whatever state is left.
    plan.add(steps.report(CAPACITIES[0]));
    return plan.finish();
  });
}
