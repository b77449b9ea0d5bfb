import * as zx from "../../../abi/constants";
import type { Fields, Operand } from "../../programs/program";
import type { Source } from "./wake-list";
import { unspecifiedIf, refuse, refuseIf } from "./verdicts";

interface Common {
  /** The name of its first handle, which stands for its koid. */
  name: string;
  /** When a thread that waited on it last became ready. A kernel may run that thread at any point of the instant. */
  readiedAt?: bigint;
}

export interface Resource extends Common {
  type: "resource";
  kind: number;
  /** The root has none. */
  range?: { base: bigint; size: bigint };
  exclusive: boolean;
  granted: boolean;
}

export interface Port extends Common {
  type: "port";
  takesInterrupts: boolean;
  interruptPackets: { from: Interrupt; key: bigint; timestamp: bigint }[];
  userPackets: Fields[];
}

export interface Interrupt extends Common {
  type: "interrupt";
  options: number;
  /** A virtual interrupt has none. */
  vector?: number;
  source?: Source;
  /** `triggered` waits for a wait or a bind; `delivered` waits for the ack. */
  state: "idle" | "triggered" | "delivered" | "destroyed";
  timestamp: bigint;
  /** The timestamp of the first trigger since the delivery. */
  held?: bigint;
  binding?: { port: Port; key: bigint };
  /** A wait faulted on the current trigger. */
  faulted?: boolean;
  untriggered: boolean;
  timesUntriggered: number;
}

export type KernelObject = Resource | Port | Interrupt;
export type ObjectType = KernelObject["type"];
export type ObjectOf<Type extends ObjectType> = Extract<KernelObject, { type: Type }>;

export interface Handle<Of extends KernelObject = KernelObject> {
  name: string;
  object: Of;
  rights: number;
}

export const OBJECT_TYPES = {
  resource: { id: zx.ZX_OBJ_TYPE_RESOURCE, rights: zx.ZX_DEFAULT_RESOURCE_RIGHTS },
  port: { id: zx.ZX_OBJ_TYPE_PORT, rights: zx.ZX_DEFAULT_PORT_RIGHTS },
  interrupt: { id: zx.ZX_OBJ_TYPE_INTERRUPT, rights: zx.ZX_DEFAULT_INTERRUPT_RIGHTS },
};

export class Handles {
  live: Handle[] = [];
  /** Closed since the last handle was made. The value of one closed earlier may be in use again. */
  private closed: string[] = [];

  add(name: string, object: KernelObject, rights = OBJECT_TYPES[object.type].rights): void {
    this.live.push({ name, object, rights });
    this.closed = [];
  }

  remove(handle: Handle): void {
    this.live = this.live.filter((other) => other !== handle);
    this.closed.push(handle.name);
  }

  /** A number, or a name with an offset, is never a live handle: programs use only those without the fixed bits. */
  find(operand: Operand, type?: ObjectType, right = 0): Handle {
    if (typeof operand === "bigint") refuse(zx.ZX_ERR_BAD_HANDLE);
    const handle = this.live.find(({ name }) => name === operand.name);
    unspecifiedIf(!handle && !this.closed.includes(operand.name));
    if (!handle || operand.offset !== 0n) refuse(zx.ZX_ERR_BAD_HANDLE);
    refuseIf(type && handle.object.type !== type, zx.ZX_ERR_WRONG_TYPE);
    refuseIf(right & ~handle.rights, zx.ZX_ERR_ACCESS_DENIED);
    return handle;
  }

  reaches(object: KernelObject): boolean {
    return this.live.some((handle) => handle.object === object);
  }

  /** Each object of a type that still has a handle. */
  objects<Type extends ObjectType>(type: Type): ObjectOf<Type>[] {
    const all = this.live.map(({ object }) => object).filter((object) => object.type === type);
    return [...new Set(all as ObjectOf<Type>[])];
  }
}
