import { viewOf } from "../../abi/bytes";
import * as zx from "../../abi/constants";
import { zx_packet_interrupt_t, zx_port_packet_t } from "../../abi/structs";
import type { Clock } from "../time/clock";
import { Link, List } from "../list";
import { KernelObject } from "./object";
import { type Task, WaitQueue } from "../time/thread";

const MAX_USER_PACKETS = 4096;
const PACKET = zx_port_packet_t.offsets;
const TIMESTAMP = zx_port_packet_t.size - zx_packet_interrupt_t.size + zx_packet_interrupt_t.offsets.timestamp;

export interface InterruptPacket {
  key: bigint;
  timestamp: bigint;
}

function encodeInterruptPacket({ key, timestamp }: InterruptPacket): Uint8Array {
  const bytes = new Uint8Array(zx_port_packet_t.size);
  const view = viewOf(bytes);
  view.setBigUint64(PACKET.key, key, true);
  view.setUint32(PACKET.type, zx.ZX_PKT_TYPE_INTERRUPT, true);
  view.setBigInt64(TIMESTAMP, timestamp, true);
  return bytes;
}

/** A queue of packets. Those from interrupts come first. */
export class Port extends KernelObject {
  readonly type = zx.ZX_OBJ_TYPE_PORT;
  readonly defaultRights = zx.ZX_DEFAULT_PORT_RIGHTS;
  readonly #interruptPackets = new List<InterruptPacket>();
  readonly #userPackets = new List<Uint8Array>();
  readonly #waiters = new WaitQueue();

  constructor(
    koid: bigint,
    readonly acceptsInterrupts: boolean,
    private readonly clock: Clock,
  ) {
    super(koid);
  }

  queueInterrupt(packet: Link<InterruptPacket>): void {
    this.#interruptPackets.pushBack(packet);
    this.#waiters.wakeAll();
  }

  queueUser(packet: Uint8Array): number {
    if (this.#userPackets.size > MAX_USER_PACKETS) return zx.ZX_ERR_SHOULD_WAIT;
    viewOf(packet).setUint32(PACKET.type, zx.ZX_PKT_TYPE_USER, true);
    this.#userPackets.pushBack(new Link(packet));
    this.#waiters.wakeAll();
    return zx.ZX_OK;
  }

  /** The packet leaves the port only if `deliver` succeeds. */
  *wait(deadline: bigint, deliver: (packet: Uint8Array) => number): Task<number> {
    for (;;) {
      const packet = this.#interruptPackets.first ?? this.#userPackets.first;
      if (packet) {
        const status = deliver(packet.item instanceof Uint8Array ? packet.item : encodeInterruptPacket(packet.item));
        if (status === zx.ZX_OK) packet.remove();
        return status;
      }
      if (this.clock.monotonic >= deadline) return zx.ZX_ERR_TIMED_OUT;
      yield { reason: `a packet on the port with koid ${this.koid}`, queue: this.#waiters, deadline };
    }
  }
}
