// The ways to vary one argument of a plausible call, chosen by its row of the syscall table.
import { constantGroups } from "../../../abi/constant-groups";
import * as zx from "../../../abi/constants";
import { zx_handle_t } from "../../../abi/integers";
import { elementSize, type Argument, type PointerArgument, type ValueArgument } from "../../../abi/syscall-table";
import { type Handle, OBJECT_TYPES, type ObjectType } from "../oracle/objects";
import type { Plan } from "../oracle/plan";
import { type BufferPlan, type Call, named, NOW, type Operand, pointersOf, type Step } from "../../programs/program";
import { handleNamed } from "./calls";
import { call, createEvent, createTimer } from "./steps";

/** Changes the call, and may first add steps to the plan that prepare for it. */
export type Mutation = (made: Call, plan: Plan) => void;

/** Mutations in families. A random program picks a family first, so that 64 option bits do not crowd out the rest. */
type Mutations = Mutation[][];

const bits = (from: number, to: number): bigint[] =>
  Array.from({ length: to - from }, (_, index) => 1n << BigInt(from + index));

const setTo =
  (arg: Argument) =>
  (value: Operand): Mutation =>
  (made) => {
    made.args[arg.name] = value;
  };

function change(arg: Argument, how: (value: bigint) => bigint): Mutation {
  return ({ args }) => {
    const old = args[arg.name] ?? 0n;
    args[arg.name] = typeof old === "bigint" ? how(old) : named(old.name, how(old.offset));
  };
}

function integerMutations(arg: ValueArgument): Mutations {
  const { size, signed } = arg.type;
  const fit = (value: bigint): bigint => (signed ? BigInt.asIntN(8 * size, value) : BigInt.asUintN(8 * size, value));
  const edges = [0n, 1n, 1n << 31n, (1n << 32n) - 1n, -1n, -2n].map(fit);
  const constants = arg.constants?.members.map(({ value }) => BigInt(value)) ?? [];
  const single = bits(0, 8 * size).map(fit);
  const nearby = [1n, -1n].map((step) => change(arg, (value) => fit(value + step)));
  const families = [[...new Set([...edges, ...constants])].map(setTo(arg)), single.map(setTo(arg)), nearby];
  if (arg.constants === constantGroups.time)
    return [...families, [-1n, 0n, 1n].map((by) => setTo(arg)(named(NOW, by)))];
  // The upper half of a narrow argument's register must not count.
  if (size < 8) nearby.push(change(arg, (value) => value | (1n << 32n)));
  // Every value of the lowest four bits, where modes and kinds lie.
  const low = Array.from({ length: 16 }, (_, nibble) => change(arg, (value) => (value & ~15n) | BigInt(nibble)));
  return [...families, low, single.map((bit) => change(arg, (value) => fit(value ^ bit)))];
}

/** For the types that a program may have no object of. */
const CREATE: Partial<Record<ObjectType, (as: string) => Step>> = {
  resource: (as) => ({ kind: "grant", as, resourceKind: zx.ZX_RSRC_KIND_IRQ }),
  event: createEvent,
  timer: (as) => createTimer(as, zx.ZX_CLOCK_BOOT),
};

/** Swaps the handle for a copy, which `spoil` may then do more to. */
const copied =
  (arg: Argument, lostRights: number, spoil?: (name: string, plan: Plan) => void): Mutation =>
  ({ args }, plan) => {
    const handle = handleNamed(plan, args[arg.name]);
    if (!handle) return;
    const as = plan.newName(spoil ? "closed" : "weak");
    plan.add(call("zx_handle_duplicate", { handle: handle.name, rights: handle.rights & ~lostRights }, { as }));
    spoil?.(as, plan);
    args[arg.name] = named(as);
  };

const granted =
  (arg: Argument, resourceKind: number, base?: bigint, size = 1n): Mutation =>
  ({ args }, plan) => {
    const as = plan.newName("resource");
    plan.add({ kind: "grant", as, resourceKind, range: base === undefined ? undefined : { base, size } });
    args[arg.name] = named(as);
  };

const ofType =
  (arg: Argument, type: ObjectType): Mutation =>
  ({ args }, plan) => {
    const find = (): Handle | undefined => plan.model.handles.live.findLast(({ object }) => object.type === type);
    const made = find() ? undefined : CREATE[type]?.(plan.newName(type));
    if (made) plan.add(made);
    const handle = find();
    if (handle) args[arg.name] = named(handle.name);
  };

function handleMutations(arg: ValueArgument): Mutations {
  const held = Object.values(OBJECT_TYPES).reduce((all, { rights }) => all | rights, 0);
  const rights = bits(0, 31)
    .map(Number)
    .filter((right) => right & held);
  const lacksFixedBit = (bit: bigint): Mutation => {
    const lower = change(arg, () => -bit);
    return (made, plan) => {
      if (typeof made.args[arg.name] === "object") lower(made, plan);
    };
  };
  const cpu = zx.ZX_RSRC_SYSTEM_CPU_BASE;
  return [
    [0n, 1n, 0xffff_fffen].map(setTo(arg)).concat([1n, 2n].map(lacksFixedBit)),
    [copied(arg, 0, (handle, plan) => plan.add(call("zx_handle_close", { handle })))],
    (Object.keys(OBJECT_TYPES) as ObjectType[]).map((type) => ofType(arg, type)),
    // Short of one right, and of all of them.
    [...rights, -1].map((right) => copied(arg, right)),
    [
      ...[zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_KIND_IRQ, zx.ZX_RSRC_KIND_MMIO].map((kind) => granted(arg, kind)),
      ...[cpu - 1n, cpu + 1n].map((base) => granted(arg, zx.ZX_RSRC_KIND_SYSTEM, base)),
      granted(arg, zx.ZX_RSRC_KIND_SYSTEM, cpu - 2n, 5n),
      granted(arg, zx.ZX_RSRC_KIND_IRQ, 2n, 2n),
      granted(arg, zx.ZX_RSRC_KIND_IRQ, 100n),
    ],
  ];
}

export function changeBuffer(arg: PointerArgument, how: (size: number) => BufferPlan): Mutation {
  return ({ buffers }) => {
    const buffer = buffers[arg.name];
    if (buffer) buffers[arg.name] = how(buffer.size);
  };
}

function pointerMutations(arg: PointerArgument, others: PointerArgument[]): Mutations {
  const move =
    (offset: (size: number) => bigint, room = 0): Mutation =>
    ({ args, buffers }) => {
      const buffer = buffers[arg.name];
      if (!buffer) return;
      args[arg.name] = named(arg.name, offset(buffer.size));
      buffers[arg.name] = { ...buffer, size: buffer.size + room };
    };
  const overlap =
    (other: PointerArgument, offset: number): Mutation =>
    ({ args, buffers }) => {
      const [own, shared] = [buffers[arg.name], buffers[other.name]];
      if (!own || !shared) return;
      args[arg.name] = named(other.name, BigInt(offset));
      buffers[other.name] = { ...shared, size: Math.max(shared.size, offset + own.size) };
    };
  const shortened = [(size: number) => size - 1, (size: number) => size >> 1, () => 1, () => elementSize(arg) + 1];
  const wild = [1n, 0x1f_f000n, 1n << 47n, 0xffff_8000_0000_0000n, (1n << 64n) - 8n, (1n << 64n) - 1n];
  return [
    [setTo(arg)(0n)],
    shortened.map((shorten) => changeBuffer(arg, (size) => ({ size: Math.max(1, shorten(size)) }))),
    (["read-only", "unmapped"] as const).map((access) => changeBuffer(arg, (size) => ({ size, access }))),
    // Unaligned with room to spare, then just outside the buffer.
    [...[1n, 2n, 4n, 7n].map((offset) => move(() => offset, 16)), move(() => -1n), move(BigInt)],
    others.flatMap((other) => [0, 1, 4].map((offset) => overlap(other, offset))),
    // A lower bit might lead into another mapping.
    bits(47, 64).map((bit) => move(() => bit)),
    wild.map(setTo(arg)),
  ].filter((family) => family.length > 0);
}

const known = new Map<string, Mutations>();

export function mutationsOf({ name }: Call, arg: Argument): Mutations {
  const key = `${name} ${arg.name}`;
  let mutations = known.get(key);
  if (mutations) return mutations;
  if (arg.kind === "value") mutations = arg.type === zx_handle_t ? handleMutations(arg) : integerMutations(arg);
  else
    mutations = pointerMutations(
      arg,
      pointersOf(name).filter((other) => other !== arg),
    );
  known.set(key, mutations);
  return mutations;
}

/** One mutation for each way in which a check might refuse the argument. */
export function badValuesOf(arg: Argument): Mutation[] {
  if (arg.kind === "pointer") return [setTo(arg)(0n), changeBuffer(arg, (size) => ({ size, access: "unmapped" }))];
  const { type } = arg;
  if (type !== zx_handle_t) return [0n, type.signed ? -1n : BigInt.asUintN(8 * type.size, -1n)].map(setTo(arg));
  const outOfRange = [zx.ZX_RSRC_KIND_IRQ, zx.ZX_RSRC_KIND_SYSTEM].map((kind) => granted(arg, kind, 9n));
  return [setTo(arg)(0n), copied(arg, -1), ...outOfRange];
}
