// The bytes of the packets that the kernel itself queues.
import { viewOf } from "../../abi/bytes";
import { ZX_PKT_TYPE_INTERRUPT, ZX_PKT_TYPE_SIGNAL_ONE } from "../../abi/constants";
import { zx_packet_interrupt_t, zx_packet_signal_t, zx_port_packet_t } from "../../abi/structs";

const PACKET = zx_port_packet_t.offsets;
const PAYLOAD = zx_port_packet_t.size - zx_packet_interrupt_t.size;
const SIGNAL = zx_packet_signal_t.offsets;

function emptyPacket(key: bigint, type: number): [Uint8Array, DataView] {
  const bytes = new Uint8Array(zx_port_packet_t.size);
  const view = viewOf(bytes);
  view.setBigUint64(PACKET.key, key, true);
  view.setUint32(PACKET.type, type, true);
  return [bytes, view];
}

export function interruptPacket(key: bigint, timestamp: bigint): Uint8Array {
  const [bytes, view] = emptyPacket(key, ZX_PKT_TYPE_INTERRUPT);
  view.setBigInt64(PAYLOAD + zx_packet_interrupt_t.offsets.timestamp, timestamp, true);
  return bytes;
}

export function signalPacket(key: bigint, trigger: number, observed: number, timestamp: bigint): Uint8Array {
  const [bytes, view] = emptyPacket(key, ZX_PKT_TYPE_SIGNAL_ONE);
  view.setUint32(PAYLOAD + SIGNAL.trigger, trigger, true);
  view.setUint32(PAYLOAD + SIGNAL.observed, observed, true);
  view.setBigUint64(PAYLOAD + SIGNAL.count, 1n, true);
  view.setBigInt64(PAYLOAD + SIGNAL.timestamp, timestamp, true);
  return bytes;
}
