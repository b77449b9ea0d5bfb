import { constantGroups, nameOf } from "../../../abi/constant-groups";
import * as zx from "../../../abi/constants";
import { type IntegerType, zx_handle_t } from "../../../abi/integers";
import { argumentsOf, type Call, type Datum, type Expectation } from "../../programs/program";
import type { Fields, Operand } from "../../programs/program";
import { type Handle, type KernelObject, OBJECT_TYPES, type ObjectOf, type ObjectType } from "./objects";
import type { Check } from "./rules/checks";
import type { Effect } from "./rules/effects";
import type { State } from "./state";
import { REFUSED, unspecifiedIf } from "./verdicts";

export type Result = number | bigint;

/** A call that may block. `attempt` is tried until it gives a result, and `timeout` at the monotonic `deadline`. */
export interface Wait {
  attempt(): Result | undefined;
  deadline?: bigint;
  timeout?: () => Result;
}

/** The model of one syscall. */
export type Handler = (call: Invocation, model: State) => Result | Wait;

/** A rule, as it applies to one call. */
export interface Citation {
  rule: Check | Effect;
  argument?: string;
  right?: string;
}

type Verdict = Citation & { status: number };

const USER_LIMIT = 1n << 47n;

const rightNames = new Map<number, string>();

function rightName(right: number): string {
  if (!rightNames.has(right)) rightNames.set(right, nameOf(right, constantGroups.rights));
  return rightNames.get(right) as string;
}

/** One call in the model: its arguments, what it has written, and the rules behind its outcome. */
export class Invocation {
  readonly writes: Fields = {};
  /** The objects that it works on. */
  readonly objects: KernelObject[] = [];
  order?: Pick<Expectation, "anyOrder" | "spare">;
  /** When it returns is the kernel's choice. */
  untimed?: boolean;
  /** The check that it failed. */
  refusal?: Verdict;
  /** Statuses that a kernel might wrongly give, each with the rule against it. The later are the more particular. */
  readonly objections: Verdict[] = [];
  /** The rule for what it writes or returns, if the call alone decides that. */
  output?: Citation;
  private readonly madeAt: bigint;

  constructor(
    private readonly model: State,
    readonly step: Call,
    readonly onThread: boolean,
  ) {
    this.madeAt = model.time.now;
  }

  refuse(status: number, rule: Citation["rule"], argument?: string, right?: string): never {
    this.refusal = { status, rule, argument, right };
    throw REFUSED;
  }

  refuseIf(condition: unknown, status: number, rule: Check, argument?: string): void {
    if (condition) this.refuse(status, rule, argument);
  }

  /** Notes that the rule forbids this status. */
  mustNotGive(status: number, rule: Check, argument?: string, right?: string): void {
    this.objections.push({ status, rule, argument, right });
  }

  /** What `act` returns, or the status with which it refuses the call. */
  orRefusal<Value>(act: () => Value): Value | number {
    try {
      return act();
    } catch (error) {
      if (error !== REFUSED || !this.refusal) throw error;
      return this.refusal.status;
    }
  }

  /** The status with which `check` would refuse the call, if it would. */
  wouldRefuse(check: () => unknown): number | undefined {
    const status = this.orRefusal(() => void check());
    this.refusal = undefined;
    return status;
  }

  /** An integer argument, as its register holds it. */
  wide(name: string): bigint {
    const operand = this.operand(name);
    const value = typeof operand === "bigint" ? operand : this.madeAt + operand.offset;
    const { type } = argumentsOf(this.step.name).find((arg) => arg.name === name) as { type: IntegerType };
    if (type.size < 8 && value >> 32n > 0n) this.mustNotGive(zx.ZX_ERR_INVALID_ARGS, "upper-half", name);
    return type.signed ? BigInt.asIntN(8 * type.size, value) : BigInt.asUintN(8 * type.size, value);
  }

  narrow(name: string): number {
    return Number(this.wide(name));
  }

  isZero(name: string): boolean {
    return this.operand(name) === 0n;
  }

  /** A number, or a name with an offset, is never a live handle: programs use only those without the fixed bits. */
  handle(name: string, right = 0, type?: ObjectType): Handle {
    const operand = this.operand(name);
    const { handles } = this.model;
    if (typeof operand === "bigint") this.refuse(zx.ZX_ERR_BAD_HANDLE, "bad-handle", name);
    const handle = handles.live.find((live) => live.name === operand.name);
    const closedBy = handles.closed.get(operand.name);
    unspecifiedIf(!handle && !closedBy);
    if (closedBy === "zx_handle_replace") this.refuse(zx.ZX_ERR_BAD_HANDLE, "replace-closes");
    if (!handle || operand.offset !== 0n) this.refuse(zx.ZX_ERR_BAD_HANDLE, "bad-handle", name);
    this.refuseIf(type && handle.object.type !== type, zx.ZX_ERR_WRONG_TYPE, "wrong-type", name);
    if (right & ~handle.rights) this.refuse(zx.ZX_ERR_ACCESS_DENIED, "missing-right", name, rightName(right));
    if (handle.rights !== OBJECT_TYPES[handle.object.type].rights) {
      this.mustNotGive(zx.ZX_ERR_ACCESS_DENIED, right ? "enough-rights" : "no-rights", name, rightName(right));
    }
    this.use(handle.object);
    return handle;
  }

  object<Type extends ObjectType>(name: string, type: Type, right?: number): ObjectOf<Type> {
    return this.handle(name, right, type).object as ObjectOf<Type>;
  }

  use(object: KernelObject): void {
    this.model.touch(object);
    this.objects.push(object);
  }

  /** How many bytes a copy through this pointer gets before it faults. No number in a program is a mapped address. */
  room(name: string, direction: "in" | "out"): number {
    const pointer = this.operand(name);
    if (typeof pointer === "bigint") return 0;
    const buffer = this.step.buffers[pointer.name];
    if (!buffer || buffer.access === "unmapped" || (buffer.access && direction === "out")) return 0;
    return pointer.offset >= 0n && pointer.offset < buffer.size ? buffer.size - Number(pointer.offset) : 0;
  }

  /** Whether the pointer lies beyond user space. */
  isWild(name: string): boolean {
    const pointer = this.operand(name);
    return (typeof pointer === "bigint" ? pointer : pointer.offset) >= USER_LIMIT;
  }

  /** Whether two pointers share a buffer. */
  get overlaps(): boolean {
    const names = Object.values(this.step.args).flatMap((arg) => (typeof arg === "bigint" ? [] : arg.name));
    return new Set(names).size < names.length;
  }

  copyIn(name: string, size: number): void {
    this.copy(name, this.room(name, "in"), size);
  }

  copyOut(name: string, size: number, value: Datum): void {
    const room = this.room(name, "out");
    if (room > 0) this.writes[name] = value;
    this.copy(name, room, size);
  }

  copyOutUnlessNull(name: string, size: number, value: Datum): void {
    if (this.isZero(name)) this.mustNotGive(zx.ZX_ERR_INVALID_ARGS, "may-be-null", name);
    else this.copyOut(name, size, value);
  }

  needsNoAlignment(name: string): void {
    const pointer = this.operand(name);
    if (typeof pointer === "object" && pointer.offset !== 0n)
      this.mustNotGive(zx.ZX_ERR_INVALID_ARGS, "unaligned", name);
  }

  /** Gives the caller a handle. After a fault there is none, and no object either. */
  returnHandle(make: (name: string) => KernelObject, rights?: number): Result {
    // A new handle may take the value of a closed one, and only the program's own thread waits to learn it.
    unspecifiedIf(this.onThread);
    this.copyOut("out", zx_handle_t.size, null);
    const name = this.step.as ?? "";
    this.model.handles.add(name, make(name), rights);
    return zx.ZX_OK;
  }

  private copy(name: string, room: number, size: number): void {
    this.refuseIf(room < size, zx.ZX_ERR_INVALID_ARGS, "fault", name);
    this.needsNoAlignment(name);
  }

  private operand(name: string): Operand {
    return this.step.args[name] ?? 0n;
  }
}
