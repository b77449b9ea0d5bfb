import * as zx from "../../../abi/constants";
import type { SyscallName } from "../../../abi/syscall-table";
import type { Fields } from "../../programs/program";
import type { Alarm, Clock } from "./timeline";
import type { Source } from "./wake-list";

interface Common {
  /** The name of its first handle, which stands for its koid. */
  name: string;
  /** When a thread that waited on it last became ready. A kernel may run that thread at any point of the instant. */
  readiedAt?: bigint;
}

interface Signals {
  signals: number;
  /** The threads in `zx_object_wait_one`, each with the signals that ended its wait, once some have. */
  waiters: { wanted: number; observed?: number }[];
}

interface Resource extends Common {
  type: "resource";
  kind: number;
  /** The root has none. */
  range?: { base: bigint; size: bigint };
  exclusive: boolean;
  granted: boolean;
  /** Its name in `zx_info_resource_t`, if the program shows it. */
  label: string | null;
}

export interface Port extends Common {
  type: "port";
  takesInterrupts: boolean;
  hasBeenRead?: boolean;
  interruptPackets: { from: Interrupt; key: bigint; timestamp: bigint }[];
  /** Signal packets, with the handle that was watched, and user packets. */
  packets: { fields: Fields; source?: Handle }[];
}

interface Event extends Common, Signals {
  type: "event";
}

export interface Timer extends Common, Signals {
  type: "timer";
  clock: Clock;
  alarm?: Alarm;
}

export interface Interrupt extends Common, Signals {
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
  /** Since the delivery, a trigger has been lost for its timestamp of 0. */
  lostTrigger?: boolean;
}

export type Waitable = Interrupt | Event | Timer;
export type KernelObject = Resource | Port | Waitable;
export type ObjectType = KernelObject["type"];
export type ObjectOf<Type extends ObjectType> = Extract<KernelObject, { type: Type }>;

export interface Handle<Of extends KernelObject = KernelObject> {
  name: string;
  object: Of;
  rights: number;
}

export interface AsyncWait {
  source: Handle<Waitable>;
  port: Port;
  key: bigint;
  wanted: number;
  options: number;
}

export const OBJECT_TYPES = {
  resource: { id: zx.ZX_OBJ_TYPE_RESOURCE, rights: zx.ZX_DEFAULT_RESOURCE_RIGHTS },
  port: { id: zx.ZX_OBJ_TYPE_PORT, rights: zx.ZX_DEFAULT_PORT_RIGHTS },
  interrupt: { id: zx.ZX_OBJ_TYPE_INTERRUPT, rights: zx.ZX_DEFAULT_INTERRUPT_RIGHTS },
  event: { id: zx.ZX_OBJ_TYPE_EVENT, rights: zx.ZX_DEFAULT_EVENT_RIGHTS },
  timer: { id: zx.ZX_OBJ_TYPE_TIMER, rights: zx.ZX_DEFAULT_TIMER_RIGHTS },
};

export class Handles {
  live: Handle[] = [];
  /** Closed since the last handle was made, and by which call. The value of one closed earlier may be in use again. */
  readonly closed = new Map<string, SyscallName>();
  /** Every name so far, live or not. */
  readonly names = new Set<string>();

  add(name: string, object: KernelObject, rights = OBJECT_TYPES[object.type].rights): void {
    this.names.add(name);
    this.live.push({ name, object, rights });
    this.closed.clear();
  }

  remove(handle: Handle, by: SyscallName): void {
    this.live = this.live.filter((other) => other !== handle);
    this.closed.set(handle.name, by);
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
