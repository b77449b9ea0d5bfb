import { ZX_ERR_INVALID_ARGS, ZX_OK } from "../../../abi/constants";
import { type IntegerType, zx_handle_t } from "../../../abi/integers";
import {
  argumentsOf,
  type Call,
  type Datum,
  type Expectation,
  type Fields,
  type Operand,
} from "../../programs/program";
import type { State } from "./state";
import type { Handle, KernelObject, ObjectOf, ObjectType } from "./objects";
import { unspecifiedIf, refuseIf } from "./verdicts";

export type Result = number | bigint;

/** A call that may block. `attempt` is tried until it gives a result, and `timeout` at the monotonic `deadline`. */
export interface Wait {
  attempt(): Result | undefined;
  deadline?: bigint;
  timeout?: () => Result;
}

export type Handler = (call: Invocation, model: State) => Result | Wait;

const USER_LIMIT = 1n << 47n;

/** One call in the model: its arguments, and what it has written. */
export class Invocation {
  readonly writes: Fields = {};
  /** The objects that it works on. */
  readonly objects: KernelObject[] = [];
  order?: Pick<Expectation, "anyOrder" | "spare">;
  private readonly madeAt: bigint;

  constructor(
    private readonly model: State,
    readonly step: Call,
    readonly onThread: boolean,
  ) {
    this.madeAt = model.time.now;
  }

  /** An integer argument, as its register holds it. */
  wide(name: string): bigint {
    const operand = this.operand(name);
    const value = typeof operand === "bigint" ? operand : this.madeAt + operand.offset;
    const { type } = argumentsOf(this.step.name).find((arg) => arg.name === name) as { type: IntegerType };
    return type.signed ? BigInt.asIntN(8 * type.size, value) : BigInt.asUintN(8 * type.size, value);
  }

  narrow(name: string): number {
    return Number(this.wide(name));
  }

  isZero(name: string): boolean {
    return this.operand(name) === 0n;
  }

  handle(name: string, right?: number, type?: ObjectType): Handle {
    const handle = this.model.handles.find(this.operand(name), type, right);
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
    refuseIf(this.room(name, "in") < size, ZX_ERR_INVALID_ARGS);
  }

  copyOut(name: string, size: number, value: Datum): void {
    const room = this.room(name, "out");
    if (room > 0) this.writes[name] = value;
    refuseIf(room < size, ZX_ERR_INVALID_ARGS);
  }

  copyOutUnlessNull(name: string, size: number, value: Datum): void {
    if (!this.isZero(name)) this.copyOut(name, size, value);
  }

  /** Gives the caller a handle. After a fault there is none, and no object either. */
  returnHandle(make: (name: string) => KernelObject, rights?: number): Result {
    // A new handle may take the value of a closed one, and only the program's own thread waits to learn it.
    unspecifiedIf(this.onThread);
    this.copyOut("out", zx_handle_t.size, null);
    const name = this.step.as ?? "";
    this.model.handles.add(name, make(name), rights);
    return ZX_OK;
  }

  private operand(name: string): Operand {
    return this.step.args[name] ?? 0n;
  }
}
