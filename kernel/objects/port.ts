import { viewOf } from "../../abi/bytes";
import * as zx from "../../abi/constants";
import { zx_port_packet_t } from "../../abi/structs";
import { Link, List } from "../list";
import type { KernelServices } from "./services";
import { type Task, WaitQueue } from "../time/thread";
import { type AsyncWait, type Handle, KernelObject } from "./object";
import { interruptPacket, signalPacket } from "./packets";

const MAX_USER_PACKETS = 4096;
const PACKET = zx_port_packet_t.offsets;

export interface InterruptPacket {
  key: bigint;
  timestamp: bigint;
}

/** What a cancel can find: an async wait, or an unread signal or user packet. */
interface Cancelable {
  /** The watched handle. A user packet has none. */
  readonly handle: Handle | undefined;
  cancel(): void;
}

interface QueuedPacket extends Cancelable {
  readonly bytes: Uint8Array;
}

/** A queue of packets. Those from interrupts come first. */
export class Port extends KernelObject {
  readonly type = zx.ZX_OBJ_TYPE_PORT;
  readonly defaultRights = zx.ZX_DEFAULT_PORT_RIGHTS;
  readonly #interruptPackets = new List<InterruptPacket>();
  readonly #packets = new List<QueuedPacket>();
  #userPackets = 0;
  // Not a Map: in V8, a key that leaves and returns slows down in proportion to the size of the table.
  readonly #byKey: Record<string, List<Cancelable>> = {};
  readonly #waiters = new WaitQueue();

  constructor(
    private readonly machine: KernelServices,
    readonly acceptsInterrupts: boolean,
  ) {
    super(machine.nextKoid());
  }

  queueInterrupt(packet: Link<InterruptPacket>): void {
    this.#interruptPackets.pushBack(packet);
    this.#waiters.wakeAll();
  }

  queueUser(bytes: Uint8Array): number {
    if (this.#userPackets > MAX_USER_PACKETS) return zx.ZX_ERR_SHOULD_WAIT;
    const view = viewOf(bytes);
    view.setUint32(PACKET.type, zx.ZX_PKT_TYPE_USER, true);
    this.#queue(view.getBigUint64(PACKET.key, true), bytes);
    return zx.ZX_OK;
  }

  /** Queues one packet when the object of `handle` has any of `signals`. */
  watch(handle: Handle, key: bigint, signals: number, options: number): void {
    const wait: AsyncWait = {
      handle,
      signals,
      fire: (observed) => {
        wait.cancel();
        this.#queue(key, signalPacket(key, signals, observed, this.#timestamp(options)), handle);
      },
      cancel() {
        place.remove();
        forget();
      },
    };
    const { object } = handle;
    const place = new Link(wait);
    const forget = this.#index(key, wait);
    object.asyncWaits.pushFront(place);
    if (object.signals & signals && !(options & zx.ZX_WAIT_ASYNC_EDGE)) wait.fire(object.signals);
  }

  /** Drops the waits and unread packets with `key`: all of them, or those that watch through `source`. */
  cancel(key: bigint, source?: Handle): number {
    const found = [...(this.#byKey[String(key)] ?? [])].filter(({ handle }) => !source || handle === source);
    for (const each of found) each.cancel();
    return found.length > 0 ? zx.ZX_OK : zx.ZX_ERR_NOT_FOUND;
  }

  /** The packet leaves the port only if `deliver` succeeds, unless the profile loses it. */
  *wait(deadline: bigint, deliver: (packet: Uint8Array) => number): Task<number> {
    while (!this.#interruptPackets.first && !this.#packets.first) {
      if (this.machine.clock.monotonic >= deadline) return zx.ZX_ERR_TIMED_OUT;
      yield { reason: `a packet on the port with koid ${this.koid}`, queue: this.#waiters, deadline };
    }
    const interrupt = this.#interruptPackets.first;
    const other = this.#packets.first?.item as QueuedPacket;
    const status = deliver(interrupt ? interruptPacket(interrupt.item.key, interrupt.item.timestamp) : other.bytes);
    if (status !== zx.ZX_OK && !this.machine.profile.faultLosesPacket) return status;
    if (interrupt) interrupt.remove();
    else other.cancel();
    return status;
  }

  override onLastHandleClosed(): void {
    for (const key of Object.keys(this.#byKey)) this.cancel(BigInt(key));
  }

  #timestamp(options: number): bigint {
    if (options & zx.ZX_WAIT_ASYNC_TIMESTAMP) return this.machine.clock.monotonic;
    return options & zx.ZX_WAIT_ASYNC_BOOT_TIMESTAMP ? this.machine.clock.boot : 0n;
  }

  #queue(key: bigint, bytes: Uint8Array, handle?: Handle): void {
    const packet: QueuedPacket = {
      handle,
      bytes,
      cancel: () => {
        place.remove();
        forget();
        if (!handle) this.#userPackets--;
      },
    };
    const place = new Link(packet);
    const forget = this.#index(key, packet);
    if (!handle) this.#userPackets++;
    this.#packets.pushBack(place);
    this.#waiters.wakeAll();
  }

  /** Lets a cancel find `item` without a search. Returns a function that undoes it. */
  #index(key: bigint, item: Cancelable): () => void {
    const name = String(key);
    const list = (this.#byKey[name] ??= new List());
    const place = new Link(item);
    list.pushBack(place);
    return () => {
      place.remove();
      if (list.size === 0) Reflect.deleteProperty(this.#byKey, name);
    };
  }
}
