import * as zx from "../../abi/constants";
import { Link } from "../list";
import type { KernelServices } from "./services";
import { KernelObject } from "./object";
import type { InterruptPacket, Port } from "./port";
import { type Task, WaitQueue } from "../time/thread";
import type { WakeSource } from "../wake/wake-source";

/** Hands triggers to a port or to a waiting thread, one at a time, and keeps its wake source in step. */
export abstract class Interrupt extends KernelObject {
  readonly type = zx.ZX_OBJ_TYPE_INTERRUPT;
  readonly defaultRights = zx.ZX_DEFAULT_INTERRUPT_RIGHTS;
  protected destroyed = false;
  #source: WakeSource | undefined;
  /** The timestamp of the first trigger that has not been handed over. Later ones merge into it. */
  #held: bigint | undefined;
  /** A trigger has been handed over and awaits its ack. */
  #needsAck = false;
  #port: Port | undefined;
  readonly #packet = new Link<InterruptPacket>({ key: 0n, timestamp: 0n });
  /** Set from when a thread blocks until it runs again. */
  #waiter: WaitQueue | undefined;

  constructor(
    protected readonly machine: KernelServices,
    koid: bigint,
    private readonly name: string,
    readonly options: number,
    countsAsSource: boolean,
  ) {
    super(koid);
    if (countsAsSource) this.#source = machine.wakeSources.create(koid, name);
  }

  get holdsSource(): boolean {
    return this.#source !== undefined;
  }

  get isWakeVector(): boolean {
    return (this.options & zx.ZX_INTERRUPT_WAKE_VECTOR) !== 0;
  }

  protected get isIdle(): boolean {
    return !this.#needsAck && this.#held === undefined;
  }

  protected get hasMonotonicTimestamps(): boolean {
    return (this.options & zx.ZX_INTERRUPT_TIMESTAMP_MONO) !== 0;
  }

  get #wakeSource(): WakeSource | undefined {
    return this.isWakeVector ? this.#source : undefined;
  }

  /** An ack has left no trigger held. */
  protected abstract onIdle(): void;
  protected abstract onDestroy(): void;
  /** `zx_interrupt_ack` has found a trigger held. */
  protected onRetrigger?(): void;

  protected fire(timestamp: bigint, signalTime: bigint): void {
    if (this.#wakeSource) this.machine.wakeSources.signal(this.#wakeSource, signalTime);
    if (!this.machine.profile.holdsTriggerAsTimestamp) this.#held ??= timestamp;
    // There, a timestamp of 0 stands for none, and while an ack is awaited nothing else records the trigger.
    else if (!this.#held && (timestamp !== 0n || !this.#needsAck)) this.#held = timestamp;
    this.#handOver();
  }

  bind(port: Port, key: bigint): number {
    if (this.destroyed) return zx.ZX_ERR_CANCELED;
    if (this.#waiter) return zx.ZX_ERR_BAD_STATE;
    if (this.#port) return zx.ZX_ERR_ALREADY_BOUND;
    this.#port = port;
    this.#packet.item.key = key;
    this.#handOver();
    return zx.ZX_OK;
  }

  unbind(port: Port): number {
    if (this.#port !== port) return zx.ZX_ERR_NOT_FOUND;
    if (this.destroyed) return zx.ZX_ERR_CANCELED;
    if (this.#packet.isListed && this.#needsAck) {
      this.#held = this.#packet.item.timestamp;
      this.#needsAck = false;
    }
    this.#packet.remove();
    this.#port = undefined;
    return zx.ZX_OK;
  }

  ack(): number {
    if (!this.#port) return zx.ZX_ERR_BAD_STATE;
    if (this.destroyed) return zx.ZX_ERR_CANCELED;
    if (this.#held !== undefined) {
      if (this.#packet.isListed) {
        if (this.machine.profile.refusedAckDropsTrigger) this.#held = undefined;
        return zx.ZX_ERR_BAD_STATE;
      }
      this.onRetrigger?.();
    }
    this.#acknowledge();
    this.#handOver();
    return zx.ZX_OK;
  }

  /** Acknowledges the last trigger and waits for the next, which is taken only if `deliver` succeeds. */
  *wait(deliver: (timestamp: bigint) => number): Task<number> {
    if (this.#port) return zx.ZX_ERR_BAD_STATE;
    if (this.destroyed) return zx.ZX_ERR_CANCELED;
    if (this.#waiter) return zx.ZX_ERR_BAD_STATE;
    this.#acknowledge();
    try {
      if (this.#held === undefined) {
        this.#waiter = new WaitQueue();
        yield { reason: `a trigger of ${this.name} (koid ${this.koid})`, queue: this.#waiter };
      }
    } finally {
      this.#waiter = undefined;
    }
    if (this.#held === undefined) return zx.ZX_ERR_CANCELED;
    const status = deliver(this.#held);
    if (status === zx.ZX_OK) this.#markHandedOver();
    return status;
  }

  destroy(): number {
    if (this.destroyed) return zx.ZX_OK;
    const readButNotAcked = this.#port !== undefined && this.#needsAck && !this.#packet.isListed;
    this.destroyed = true;
    this.#held = undefined;
    this.#packet.remove();
    this.#waiter?.wakeAll();
    this.onDestroy();
    if (!this.machine.profile.sourceOutlivesDestroy) this.#dropSource();
    return readButNotAcked ? zx.ZX_ERR_NOT_FOUND : zx.ZX_OK;
  }

  override onLastHandleClosed(): void {
    this.destroy();
    this.#dropSource();
  }

  #dropSource(): void {
    if (this.#source) this.machine.wakeSources.destroy(this.#source);
    this.#source = undefined;
  }

  #acknowledge(): void {
    if (!this.#needsAck) return;
    this.#needsAck = false;
    if (this.#wakeSource) this.machine.wakeSources.ack(this.#wakeSource, this.#held !== undefined);
    if (this.#held === undefined) this.onIdle();
  }

  #handOver(): void {
    if (this.#needsAck || this.#held === undefined) return;
    if (!this.#port) {
      this.#waiter?.wakeAll();
      return;
    }
    // A packet that was acknowledged unread stands for this trigger too.
    if (!this.#packet.isListed) {
      this.#packet.item.timestamp = this.#held;
      this.#port.queueInterrupt(this.#packet);
    }
    this.#markHandedOver();
  }

  #markHandedOver(): void {
    this.#held = undefined;
    this.#needsAck = true;
  }
}
