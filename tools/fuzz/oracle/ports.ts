import * as zx from "../../../abi/constants";
import { zx_port_packet_t } from "../../../abi/structs";
import type { Fields } from "../../programs/program";
import type { Handler } from "./invocation";
import { unspecifiedIf, refuseIf } from "./verdicts";

/** A port refuses a user packet once it holds more than this many. */
export const PORT_LIMIT = 4096;

export const portHandlers = {
  zx_port_create(call) {
    const options = call.narrow("options");
    refuseIf(options > zx.ZX_PORT_BIND_TO_INTERRUPT, zx.ZX_ERR_INVALID_ARGS);
    const takesInterrupts = options !== 0;
    return call.returnHandle((name) => ({
      type: "port",
      name,
      takesInterrupts,
      interruptPackets: [],
      userPackets: [],
    }));
  },

  zx_port_queue(call) {
    const { userPackets } = call.object("handle", "port", zx.ZX_RIGHT_WRITE);
    call.copyIn("packet", zx_port_packet_t.size);
    refuseIf(userPackets.length > PORT_LIMIT, zx.ZX_ERR_SHOULD_WAIT);
    userPackets.push({ ...(call.step.reads?.packet as Fields), type: BigInt(zx.ZX_PKT_TYPE_USER) });
    return zx.ZX_OK;
  },

  zx_port_wait(call, model) {
    const port = call.object("handle", "port", zx.ZX_RIGHT_READ);
    // Which of two waiters gets a packet is unspecified.
    unspecifiedIf(model.isAwaited(port, "zx_port_wait"));
    return {
      attempt() {
        const [first] = port.interruptPackets;
        if (first) call.use(first.from);
        const packet = first
          ? {
              key: first.key,
              type: BigInt(zx.ZX_PKT_TYPE_INTERRUPT),
              status: BigInt(zx.ZX_OK),
              interrupt: { timestamp: first.timestamp, reserved0: 0n, reserved1: 0n, reserved2: 0n },
            }
          : port.userPackets[0];
        if (!packet) return undefined;
        call.copyOut("packet", zx_port_packet_t.size, packet);
        (first ? port.interruptPackets : port.userPackets).shift();
        return zx.ZX_OK;
      },
      deadline: call.wide("deadline"),
      timeout: () => zx.ZX_ERR_TIMED_OUT,
    };
  },
} satisfies Record<string, Handler>;
