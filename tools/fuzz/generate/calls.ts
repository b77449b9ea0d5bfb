// Plausible arguments for any row of the syscall table, chosen by their C types.
import type { Layout } from "../../../abi/c-type";
import type { ConstantGroup } from "../../../abi/constant-groups";
import * as zx from "../../../abi/constants";
import * as c from "../../../abi/integers";
import type { SyscallName, ValueArgument } from "../../../abi/syscall-table";
import { type Handle, OBJECT_TYPES, type ObjectType } from "../oracle/objects";
import type { Plan } from "../oracle/plan";
import {
  argumentsOf,
  type Call,
  type Datum,
  type Fields,
  infoRecordOf,
  named,
  NOW,
  type Operand,
  pointersOf,
} from "../../programs/program";
import type { Rand } from "./rand";
import { call, MICROSECOND, MILLISECOND, SECOND } from "./steps";

/** Few enough that vectors and ranges collide. */
export const SMALL_NUMBERS = [1, 4, 2, 3, 5] as const;
export const CAPACITIES = [8, 1, 2, 3] as const;

/** Few enough that waits and changes meet. */
export const SIGNAL_SETS = [
  zx.ZX_USER_SIGNAL_0,
  zx.ZX_EVENT_SIGNALED,
  0,
  zx.ZX_USER_SIGNAL_7 + zx.ZX_EVENT_SIGNALED,
  zx.ZX_USER_SIGNAL_0 + zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED,
] as const;
/** Longer than any name that a kernel keeps. */
export const LONG_NAME = "abcdefghijklmnopqrstuvwxyz0123456789";

/** A length of time. Many land on an edge of the enter or resume window. */
export function span({ settings }: Plan, rand: Rand): bigint {
  const { syscallLatency, enterLatency, resumeLatency } = settings;
  const asleep = syscallLatency + enterLatency;
  const base = rand.pick([5n * MILLISECOND, 3n * MICROSECOND, asleep / 2n, asleep, asleep + resumeLatency, SECOND]);
  const duration = base + rand.pick([0n, 0n, 1n, -1n, resumeLatency / 2n]);
  return duration > 0n ? duration : 1n;
}

export function handlesOf({ model }: Plan, type?: ObjectType): Handle[] {
  return model.handles.live.filter(({ object }) => type === undefined || object.type === type);
}

export const waitablesOf = ({ model }: Plan): Handle[] =>
  model.handles.live.filter(({ object }) => "signals" in object);

export const handleNamed = ({ model }: Plan, operand?: Operand): Handle | undefined =>
  model.handles.live.find(({ name }) => typeof operand === "object" && name === operand.name);

/** The handles of the type that an argument's name, or else its call's, speaks of. */
function candidates(name: SyscallName, arg: ValueArgument, plan: Plan): Handle[] {
  const spokenOf = (text: string): ObjectType | undefined =>
    (Object.keys(OBJECT_TYPES) as ObjectType[]).find((type) => text.includes(type));
  const type = spokenOf(arg.name) ?? (arg.name === "source" ? undefined : spokenOf(name));
  const isWatched = arg.name === "source" || takesSignals(name);
  return !type && isWatched ? waitablesOf(plan) : handlesOf(plan, type);
}

export const takesSignals = (name: SyscallName): boolean =>
  argumentsOf(name).some((arg) => arg.kind === "value" && arg.type === c.zx_signals_t);

/** One of the group's alternatives, and some of its flags. */
function combination({ members, enumMask }: ConstantGroup, rand: Rand): bigint {
  const values = members.map(({ value }) => BigInt(value));
  const flags = values.filter((value) => (value & ~enumMask) !== 0n);
  const alternative = rand.pick(values.filter((value) => !flags.includes(value))) ?? 0n;
  return flags.reduce((all, flag) => (rand.oneIn(flags.length > 1 ? 2 : 3) ? all | flag : all), alternative);
}

/** `args` has the arguments before this one. */
function generateValue(
  { name, args }: Pick<Call, "name" | "args">,
  arg: ValueArgument,
  plan: Plan,
  rand: Rand,
): Operand {
  const counted = pointersOf(name).find(({ count }) => count === arg.name);
  if (counted?.pointee === "void") return BigInt(infoRecordOf(args.topic).size);
  if (counted) return BigInt(counted.maxCount ?? rand.pick(CAPACITIES));
  switch (arg.type) {
    case c.zx_handle_t: {
      const handle = rand.pick(candidates(name, arg, plan));
      return handle ? named(handle.name) : 0n;
    }
    case c.zx_instant_boot_t:
      return named(NOW, span(plan, rand));
    case c.zx_instant_mono_t:
      return rand.oneIn(3) ? 0n : plan.model.time.monotonic + span(plan, rand);
    case c.zx_time_t:
      return named(NOW, arg.name === "deadline" ? span(plan, rand) : 0n);
    case c.zx_signals_t:
      return BigInt(rand.pick(SIGNAL_SETS));
    case c.zx_rights_t: {
      const held = handleNamed(plan, args.handle)?.rights ?? 0;
      return BigInt(rand.oneIn(3) ? zx.ZX_RIGHT_SAME_RIGHTS : held & ~rand.below(2 ** 16));
    }
    case c.zx_duration_t:
      return span(plan, rand);
    default:
      if (arg.constants) return combination(arg.constants, rand);
      return arg.name === "options" ? 0n : BigInt(rand.pick(SMALL_NUMBERS));
  }
}

/** A value of any layout in which no two integers are alike. A union takes its first member. */
function sample(layout: Layout, next: () => bigint): Datum {
  if (layout.kind === "text") return "";
  if (layout.kind === "integer") return BigInt.asUintN(8 * layout.size - 1, next());
  if (layout.kind === "array") return Array.from({ length: layout.length }, () => sample(layout.element, next));
  const fields: Fields = {};
  for (const { name, type } of layout.kind === "union" ? layout.fields.slice(0, 1) : layout.fields) {
    Object.assign(fields, name === "" ? sample(type, next) : { [name]: sample(type, next) });
  }
  return fields;
}

/** A call that has a fair chance to succeed in the plan's present state. */
export function generateCall(name: SyscallName, plan: Plan, rand: Rand): Call {
  const args: Record<string, Operand> = {};
  for (const arg of argumentsOf(name))
    if (arg.kind === "value") args[arg.name] = generateValue({ name, args }, arg, plan, rand);
  const made = call(name, args, { as: plan.newName("handle") });
  for (const { name: pointer, direction, pointee } of pointersOf(name)) {
    if (pointee === "char") made.reads = { ...made.reads, [pointer]: LONG_NAME };
    if (direction === "out" || typeof pointee === "string") continue;
    let last = 0x0807_0605_0403_0201n * BigInt(1 + rand.below(8));
    made.reads = { ...made.reads, [pointer]: sample(pointee, () => ++last) };
  }
  return made;
}
