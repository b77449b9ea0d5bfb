// The raw steps of the scenario language: `grant`, `irq` and `call`.
import { z } from "zod";
import { constantGroups } from "../../../abi/constant-groups";
import { zx_handle_t } from "../../../abi/integers";
import { zx_wake_source_report_entry_t } from "../../../abi/structs";
import type { SyscallName } from "../../../abi/syscall-table";
import type { Action, BufferPlan, Call, Expectation, Fields, Grant, Irq } from "../../programs/program";
import { argumentsOf, handleOutput, isList, layoutOf, named, NOW, pointersOf } from "../../programs/program";
import { infoRecordOf, returnsStatus, SYSCALL_NAMES, impliedSize } from "../../programs/program";
import { quote } from "../../text/printable";
import { duration } from "../duration";
import {
  choose,
  custom,
  fields,
  flag,
  list,
  optional,
  type Refuse,
  refuser,
  shown,
  wholeNumber,
  word,
} from "../values";
import { datum, integer, newName, operand, readInteger } from "./values";

export const MAX_RAW_CALLS = 1_000_000;
const MAX_BUFFER = 2 ** 20;

export interface RawKinds {
  grant: Grant;
  irq: Irq;
  call: Call;
}

/** What decides the keys that a call takes: its name, and the topic among its arguments. */
type Shape = Pick<Call, "name" | "args">;

const keyed = <Value>(entries: [string, z.ZodType<Value>][]): z.ZodType<Record<string, Value>> =>
  fields(optional(Object.fromEntries(entries))) as z.ZodType<Record<string, Value>>;

const buffer = z.preprocess(
  (value) => (value instanceof Map ? value : new Map([["size", value]])),
  fields({ size: wholeNumber(1, MAX_BUFFER), access: word("access", ["read-only", "unmapped"]).optional() }),
);

const buffers: z.ZodType<Record<string, BufferPlan>> = z
  .map(newName, buffer, { error: ({ input }) => `expected a mapping from names to sizes, found ${shown(input)}` })
  .transform((given) => Object.fromEntries(given));

const irq: z.ZodType<Irq> = fields({
  vector: wholeNumber(0, 2 ** 32 - 1),
  ...optional({ asserted: flag, after: duration }),
}).transform((given) => ({ kind: "irq", ...given }));

/** The values behind a call's pointers of one direction, in the order given, which counts where they overlap. */
function pointees({ name, args }: Shape, direction: "in" | "out", koids: ReadonlySet<string>): z.ZodType<Fields> {
  const shape = keyed(
    pointersOf(name).flatMap((pointer): [string, z.ZodType<Fields[string]>][] => {
      const layout = layoutOf(pointer, args);
      if (pointer.direction !== direction) return [];
      return [[pointer.name, isList(pointer) ? list(datum(layout, koids)) : datum(layout, koids)]];
    }),
  );
  return z.unknown().transform((value, context) => {
    const read = within(shape, value, context);
    const order = value instanceof Map ? [...(value as Map<string, unknown>).keys()] : [];
    return Object.fromEntries(order.map((key) => [key.toLowerCase(), read[key.toLowerCase()]]));
  });
}

/** The value under a key of a mapping, in any letter case. */
const member = (mapping: unknown, key: string): unknown =>
  mapping instanceof Map
    ? [...(mapping as Map<string, unknown>)].find(([given]) => given.toLowerCase() === key)?.[1]
    : undefined;

/** Reads a value with a schema that is chosen late. */
function within<Value>(schema: z.ZodType<Value>, value: unknown, context: z.RefinementCtx): Value {
  const { data, error } = schema.safeParse(value);
  const [issue] = error?.issues ?? [];
  return issue ? refuser(context)(issue.message, ...issue.path) : (data as Value);
}

function expectation(shape: Shape, koids: ReadonlySet<string>): z.ZodType<Expectation> {
  const isStatus = returnsStatus(shape);
  const key = isStatus ? "status" : "result";
  const result = custom((value, refuse): Expectation["result"] => {
    const text = typeof value === "string" ? value.toLowerCase() : "";
    if (text === "deadlock" || text === "pending") return text;
    return readInteger(value, refuse, (read) =>
      !isStatus || BigInt.asIntN(32, read) === read ? read : refuse(`${shown(value)} is no status`),
    );
  });
  const spare = list(datum(zx_wake_source_report_entry_t, koids));
  const rest = optional({ time: integer, writes: pointees(shape, "out", koids), any_order: flag, spare });
  return z
    .preprocess((value) => (value instanceof Map ? value : new Map([[key, value]])), fields({ [key]: result, ...rest }))
    .transform(({ time, writes, any_order, spare, ...given }) => {
      return {
        result: (given as Record<string, Expectation["result"]>)[key],
        time,
        writes,
        anyOrder: any_order,
        spare,
      } as Expectation;
    });
}

/** Gives each pointer's name a buffer, and checks that every other name means something. */
function resolveNames(call: Call, handles: ReadonlySet<string>, refuse: Refuse): Call {
  const out = handleOutput(call.name);
  if (call.as !== undefined && !out) return refuse(`${call.name} makes no handle`, "as");
  if (call.as !== undefined && out) call.args[out.name] ??= named(out.name);
  for (const arg of argumentsOf(call.name)) {
    const given = call.args[arg.name];
    if (typeof given !== "object") continue;
    const fail = (cause: string): never => refuse(cause, "args", arg.name);
    if (arg.kind === "pointer") {
      const size = Math.max(1, Math.min(impliedSize(call, arg), MAX_BUFFER));
      if (!Object.hasOwn(call.buffers, given.name)) call.buffers = { ...call.buffers, [given.name]: { size } };
    } else if (arg.type === zx_handle_t) {
      if (!handles.has(given.name)) return fail(`no earlier step makes a handle called ${quote(given.name)}`);
    } else if (given.name !== NOW || arg.constants !== constantGroups.time) {
      return fail(`${quote(given.name)} is not a number, a duration or a ZX_ constant`);
    }
  }
  const pointedAt = Object.keys({ ...call.reads, ...call.expect?.writes });
  const unbacked = pointedAt.find((pointer) => typeof call.args[pointer] !== "object");
  return unbacked === undefined ? call : refuse(`args gives ${unbacked} no buffer`);
}

/** Every name that a file gives with `as`. */
function handleNamesIn(file: unknown): string[] {
  // A set visits what is added during the walk, and what YAML's aliases share only once.
  const parts = new Set([file]);
  for (const part of parts)
    if (part instanceof Map || Array.isArray(part)) for (const inner of part.values()) parts.add(inner);
  return [...parts]
    .map((part) => member(part, "as"))
    .flatMap((name) => (typeof name === "string" ? name.trim().toLowerCase() : []));
}

/**
 * The schemas for one file. They remember its handles, since a step may use only those of earlier steps. A koid may be
 * a later handle's, because another thread's report can hold a source that was made while it waited.
 */
export function rawKinds(
  sources: readonly string[],
  file: unknown,
): { [Kind in keyof RawKinds]: z.ZodType<RawKinds[Kind]> } {
  const handles = new Set<string>();
  const koids = new Set([...sources.map((name) => name.toLowerCase()), ...handleNamesIn(file)]);
  const declared = newName.transform((name) => (handles.add(name), name));

  const kinds = constantGroups.resourceOptions.members.filter(({ name }) => name.includes("_KIND_"));
  const grant = fields({ as: declared, kind: integer, ...optional({ base: integer, size: integer }) }).transform(
    ({ as, kind, base, size }, context): Grant => {
      const refuse = refuser(context);
      if (!kinds.some(({ value }) => BigInt(value) === kind))
        return refuse("expected a ZX_RSRC_KIND_ constant", "kind");
      if (base === undefined && size !== undefined) return refuse("a size needs a base", "size");
      const range = base === undefined ? undefined : { base, size: size ?? 1n };
      const fits = !range || (range.base >= 0n && range.size > 0n && range.base + range.size <= 1n << 64n);
      return fits ? { kind: "grant", as, resourceKind: Number(kind), range } : refuse("the range is empty, or wraps");
    },
  );

  const race = fields({ entry: wholeNumber(1, 2 ** 32 - 1), ...optional({ irq, call: z.lazy(() => call) }) }).transform(
    ({ entry, ...rest }, context): { entry: number; action: Action } => {
      const refuse = refuser(context);
      const action = choose(rest, ["irq", "call"], refuse).value as Action | undefined;
      return action && action.after === undefined
        ? { entry, action }
        : refuse("an action between entries has no delay");
    },
  );

  const callOf = ({ name, args }: Shape): z.ZodType<Call> =>
    fields({
      name: z.unknown(),
      args: keyed(argumentsOf(name).map((arg) => [arg.name, operand])).optional(),
      ...optional({
        buffers,
        reads: pointees({ name, args }, "in", koids),
        as: newName,
        thread: flag,
        after: duration,
      }),
      ...optional({
        repeat: wholeNumber(1, MAX_RAW_CALLS),
        between: list(race),
        expect: expectation({ name, args }, koids),
      }),
    }).transform((given, context): Call => {
      const refuse = refuser(context);
      const made: Call = { ...given, kind: "call", name, args: given.args ?? {}, buffers: given.buffers ?? {} };
      const onlyOwn = (["repeat", "between"] as const).find((key) => made[key]);
      if (onlyOwn && (made.thread || made.after !== undefined)) return refuse("not for another thread's call", onlyOwn);
      const resolved = resolveNames(made, handles, refuse);
      declared.safeParse(made.as);
      return resolved;
    });

  const schemas = new Map<string, z.ZodType<Call>>();
  const syscall = fields({ name: word("syscall", SYSCALL_NAMES) });
  const call: z.ZodType<Call> = z.unknown().transform((value, context) => {
    const given = (value instanceof Map ? value : new Map([["name", value]])) as Map<string, unknown>;
    const naming = new Map([...given].filter(([key]) => key.toLowerCase() === "name"));
    const { name } = within(syscall, naming, context) as { name?: SyscallName };
    if (name === undefined) return z.NEVER;
    // A topic that cannot be read is refused with the other arguments.
    const topic = operand.safeParse(member(member(given, "args"), "topic")).data ?? 0n;
    const key = `${name} ${infoRecordOf(topic).name}`;
    if (!schemas.has(key)) schemas.set(key, callOf({ name, args: { topic } }));
    return within(schemas.get(key) as z.ZodType<Call>, given, context);
  });

  return { grant, irq, call };
}
