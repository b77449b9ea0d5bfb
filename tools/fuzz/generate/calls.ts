// Plausible arguments for any row of the syscall table, chosen by their C types.
import type { Layout } from "../../../abi/c-type";
import type { ConstantGroup } from "../../../abi/constant-groups";
import * as c from "../../../abi/integers";
import type { SyscallName, ValueArgument } from "../../../abi/syscall-table";
import type { Handle, ObjectType } from "../oracle/objects";
import type { Plan } from "../oracle/plan";
import {
  argumentsOf,
  type Call,
  type Datum,
  type Fields,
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

/** A length of time. Many land on an edge of the enter or resume window. */
export function span({ settings }: Plan, rand: Rand): bigint {
  const { syscallLatency, enterLatency, resumeLatency } = settings;
  const asleep = syscallLatency + enterLatency;
  const base = rand.pick([5n * MILLISECOND, 3n * MICROSECOND, asleep / 2n, asleep, asleep + resumeLatency, SECOND]);
  const duration = base + rand.pick([0n, 0n, 1n, -1n, resumeLatency / 2n]);
  return duration > 0n ? duration : 1n;
}

/** The type of object that an argument's name, or else its call's, speaks of. */
function wantedType(name: SyscallName, arg: ValueArgument): ObjectType | undefined {
  const spokenOf = (text: string): ObjectType | undefined =>
    (["resource", "port", "interrupt"] as const).find((type) => text.includes(type));
  return spokenOf(arg.name) ?? spokenOf(name);
}

export function handlesOf({ model }: Plan, type?: ObjectType): Handle[] {
  return model.handles.live.filter(({ object }) => type === undefined || object.type === type);
}

/** One of the group's alternatives, and some of its flags. */
function combination({ members, enumMask }: ConstantGroup, rand: Rand): bigint {
  const values = members.map(({ value }) => BigInt(value));
  const flags = values.filter((value) => (value & ~enumMask) !== 0n);
  const alternative = rand.pick(values.filter((value) => !flags.includes(value))) ?? 0n;
  return flags.reduce((all, flag) => (rand.oneIn(flags.length > 1 ? 2 : 3) ? all | flag : all), alternative);
}

function generateValue(name: SyscallName, arg: ValueArgument, plan: Plan, rand: Rand): Operand {
  const counted = pointersOf(name).find(({ count }) => count === arg.name);
  if (counted) return BigInt(counted.maxCount ?? rand.pick(CAPACITIES));
  switch (arg.type) {
    case c.zx_handle_t: {
      const handle = rand.pick(handlesOf(plan, wantedType(name, arg)));
      return handle ? named(handle.name) : 0n;
    }
    case c.zx_instant_boot_t:
      return named(NOW, span(plan, rand));
    case c.zx_instant_mono_t:
      return rand.oneIn(3) ? 0n : plan.model.time.monotonic + span(plan, rand);
    case c.zx_time_t:
      return named(NOW);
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
  for (const arg of argumentsOf(name)) if (arg.kind === "value") args[arg.name] = generateValue(name, arg, plan, rand);
  const made = call(name, args, { as: plan.newName("handle") });
  for (const { name: pointer, direction, pointee } of pointersOf(name)) {
    if (direction === "out" || typeof pointee === "string") continue;
    let last = 0x0807_0605_0403_0201n * BigInt(1 + rand.below(8));
    made.reads = { ...made.reads, [pointer]: sample(pointee, () => ++last) };
  }
  return made;
}
