import * as zx from "../../../abi/constants";
import { zx_port_packet_t } from "../../../abi/structs";
import type { Fields } from "../../programs/program";
import type { Handler, Invocation } from "./invocation";
import type { Handle, Port } from "./objects";
import type { State } from "./state";
import { unspecifiedIf } from "./verdicts";

/** A port refuses a user packet once it holds more than this many. */
export const PORT_LIMIT = 4096;

/** Removes the waits and the unread packets that have the call's key and whose source, if any, passes the test. */
function cancel(call: Invocation, model: State, port: Port, isMeant: (source?: Handle) => boolean): number {
  const key = call.wide("key");
  const waits = model.takeWaits((wait) => wait.port === port && wait.key === key && isMeant(wait.source));
  const before = port.packets.length;
  port.packets = port.packets.filter(({ fields, source }) => fields.key !== key || !isMeant(source));
  model.cite("cancel-removes");
  call.refuseIf(waits.length === 0 && port.packets.length === before, zx.ZX_ERR_NOT_FOUND, "nothing-to-cancel");
  call.mustNotGive(zx.ZX_ERR_NOT_FOUND, "something-to-cancel");
  return zx.ZX_OK;
}

function nextPacket(call: Invocation, model: State, port: Port): Fields | undefined {
  const [first] = port.interruptPackets;
  if (!first) return port.packets[0]?.fields;
  call.use(first.from);
  if (port.packets.length > 0) model.cite("interrupts-first");
  const interrupt = { timestamp: first.timestamp, reserved0: 0n, reserved1: 0n, reserved2: 0n };
  return { key: first.key, type: BigInt(zx.ZX_PKT_TYPE_INTERRUPT), status: BigInt(zx.ZX_OK), interrupt };
}

export const portHandlers = {
  zx_port_create(call) {
    const options = call.narrow("options");
    call.refuseIf(options > zx.ZX_PORT_BIND_TO_INTERRUPT, zx.ZX_ERR_INVALID_ARGS, "unknown-options");
    const takesInterrupts = options !== 0;
    return call.returnHandle((name) => ({ type: "port", name, takesInterrupts, interruptPackets: [], packets: [] }));
  },

  zx_port_queue(call) {
    const { packets } = call.object("handle", "port", zx.ZX_RIGHT_WRITE);
    call.copyIn("packet", zx_port_packet_t.size);
    if (packets.length > PORT_LIMIT) {
      call.refuseIf(packets.filter(({ source }) => !source).length > PORT_LIMIT, zx.ZX_ERR_SHOULD_WAIT, "port-full");
      call.mustNotGive(zx.ZX_ERR_SHOULD_WAIT, "only-user-packets-count");
    }
    packets.push({ fields: { ...(call.step.reads?.packet as Fields), type: BigInt(zx.ZX_PKT_TYPE_USER) } });
    return zx.ZX_OK;
  },

  zx_port_wait(call, model) {
    const port = call.object("handle", "port", zx.ZX_RIGHT_READ);
    // Which of two waiters gets a packet is unspecified.
    unspecifiedIf(model.isAwaited(port, "zx_port_wait"));
    if (port.hasBeenRead) model.cite("one-packet-each");
    return {
      attempt() {
        const packet = nextPacket(call, model, port);
        if (!packet) return undefined;
        // With one packet to read, a wrong key is no matter of order.
        if (!port.hasBeenRead && port.packets.length + port.interruptPackets.length === 1) model.cite("packet-key");
        else model.forget("packet-key");
        port.hasBeenRead = true;
        const fault = call.orRefusal(() => call.copyOut("packet", zx_port_packet_t.size, packet));
        const kept = fault !== undefined && model.settings.profile === "rfc";
        if (fault) model.cite(kept ? "fault-keeps-packet" : "fault-loses-packet");
        if (!kept) (port.interruptPackets.length > 0 ? port.interruptPackets : port.packets).shift();
        return fault ?? zx.ZX_OK;
      },
      deadline: call.wide("deadline"),
      timeout: () => zx.ZX_ERR_TIMED_OUT,
    };
  },

  zx_port_cancel(call, model) {
    const port = call.object("port", "port", zx.ZX_RIGHT_WRITE);
    const watched = call.handle("source", zx.ZX_RIGHT_WAIT);
    return cancel(call, model, port, (source) => source === watched);
  },

  zx_port_cancel_key(call, model) {
    call.refuseIf(call.narrow("options") !== 0, zx.ZX_ERR_INVALID_ARGS, "options-first");
    return cancel(call, model, call.object("port", "port", zx.ZX_RIGHT_WRITE), () => true);
  },
} satisfies Record<string, Handler>;
