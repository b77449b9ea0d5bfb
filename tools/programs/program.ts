// Programs of raw syscalls: their form (here), their files (encode.ts), their player and their judge.
// The fuzzer generates them and scenarios hold them. This folder knows neither, and no kernel.
import type { Layout } from "../../abi/c-type";
import { ZX_INFO_INTERRUPT, ZX_INFO_RESOURCE } from "../../abi/constants";
import { zx_handle_t, zx_status_t } from "../../abi/integers";
import { zx_info_handle_basic_t, zx_info_interrupt_t, zx_info_resource_t } from "../../abi/structs";
import {
  type Argument,
  elementSize,
  type PointerArgument,
  type SyscallName,
  syscallTable,
} from "../../abi/syscall-table";

export type Profile = "rfc" | "zircon";

/** A way in which a report may differ from a profile and still keep to the RFC. */
export type Deviation = "order" | "names";

/** What `new Kernel` takes. */
export interface Settings {
  profile: Profile;
  syscallLatency: bigint;
  enterLatency: bigint;
  resumeLatency: bigint;
}

/** A handle, a buffer or `NOW`, plus an offset. Programs use names because the values are the kernel's choice. */
export interface Reference {
  name: string;
  offset: bigint;
}
export type Operand = bigint | Reference;

/** The name of the boot time at which a call is made. */
export const NOW = "now";
/** In an expected name, this stands for the entry's koid in decimal. */
export const KOID_PLACEHOLDER = "{koid}";

/** A C value. A string is text, or in a koid the name of a handle to the object. `null` is any value. */
export type Datum = bigint | string | null | Datum[] | Fields;
export interface Fields {
  [field: string]: Datum | undefined;
}

export interface BufferPlan {
  size: number;
  access?: "read-only" | "unmapped";
}

export interface Expectation {
  /** A status or a time. A `pending` call has not returned when the program ends. */
  result: bigint | "deadlock" | "pending";
  /** The boot time of the return. */
  time?: bigint;
  /** What each pointer argument receives, in the order written and as far as its buffer goes. Nothing else changes. */
  writes?: Fields;
  /** The entries may come in any order, and any of `spare` may take the place of one. */
  anyOrder?: boolean;
  /** The entries that did not fit. */
  spare?: Datum[];
}

export interface Call {
  kind: "call";
  name: SyscallName;
  /** One that is left out is 0. */
  args: Record<string, Operand>;
  buffers: Record<string, BufferPlan>;
  /** What the input pointers point at. */
  reads?: Fields;
  /** The name of the handle that the call makes. */
  as?: string;
  /** Another thread makes the call. So it does if the call is delayed, or comes between entries. */
  thread?: boolean;
  after?: bigint;
  repeat?: number;
  /** What happens after the report has read its nth entry, counting from 1. */
  between?: { entry: number; action: Action }[];
  expect?: Expectation;
}

export interface Irq {
  kind: "irq";
  vector: number;
  /** Holds or releases the line. Without it, one pulse. */
  asserted?: boolean;
  after?: bigint;
}

export interface Grant {
  kind: "grant";
  as: string;
  resourceKind: number;
  /** Without it, the root of the kind. */
  range?: { base: bigint; size: bigint };
}

export type Action = Call | Irq;
export type Step = Action | Grant | { kind: "wait"; duration: bigint };

export interface Program {
  settings: Settings;
  steps: Step[];
}

export const SYSCALL_NAMES = Object.keys(syscallTable) as SyscallName[];

export const named = (name: string, offset = 0n): Reference => ({ name, offset });
export const argumentsOf = (name: SyscallName): readonly Argument[] => syscallTable[name].args;
export const returnsStatus = ({ name }: Pick<Call, "name">): boolean => syscallTable[name].returns === zx_status_t;

export const pointersOf = (name: SyscallName): PointerArgument[] =>
  argumentsOf(name).filter((arg) => arg.kind === "pointer");

/** The names of the handles that a call is given. */
export function handlesUsedBy({ name, args }: Call): string[] {
  const names: string[] = [];
  for (const arg of argumentsOf(name)) {
    const given = args[arg.name];
    if (typeof given === "object" && arg.kind === "value" && arg.type === zx_handle_t) names.push(given.name);
  }
  return names;
}

/** The pointer through which a call returns a new handle. */
export const handleOutput = (name: SyscallName): PointerArgument | undefined =>
  pointersOf(name).find((arg) => arg.pointee === zx_handle_t);

/** The record that `zx_object_get_info` writes. For a topic that has none, any will do. */
export function infoRecordOf(topic?: Operand | number): Layout {
  const number = typeof topic === "bigint" ? Number(BigInt.asUintN(32, topic)) : topic;
  if (number === ZX_INFO_RESOURCE) return zx_info_resource_t;
  return number === ZX_INFO_INTERRUPT ? zx_info_interrupt_t : zx_info_handle_basic_t;
}

/** What a `char *` points at, as far as its buffer goes. */
const TEXT: Layout = { kind: "text", name: "char", size: 255, alignment: 1 };

/** What a pointer points at in a call with these arguments. */
export const layoutOf = ({ pointee }: PointerArgument, { topic }: Call["args"]): Layout =>
  pointee === "void" ? infoRecordOf(topic) : pointee === "char" ? TEXT : pointee;

/** Whether a pointer takes a list. */
export const isList = ({ count, pointee }: PointerArgument): boolean =>
  count !== undefined && typeof pointee !== "string";

/** The size of the buffer that the call's other arguments promise behind a pointer. */
export function impliedSize({ args }: Pick<Call, "args">, pointer: PointerArgument): number {
  const count = pointer.count === undefined ? 1n : args[pointer.count];
  return elementSize(pointer) * (typeof count === "bigint" ? Number(count) : 0);
}

/** The members of a struct or union by name, with those of an anonymous union among them. */
export function membersOf(layout: Layout): Map<string, Layout> {
  const fields = layout.kind === "struct" || layout.kind === "union" ? layout.fields : [];
  return new Map(fields.flatMap(({ name, type }) => (name === "" ? [...membersOf(type)] : [[name, type] as const])));
}

/** A step, and the actions between the entries of its report. */
export const withNested = (step: Step): Step[] =>
  step.kind === "call" && step.between ? [step, ...step.between.map(({ action }) => action)] : [step];
