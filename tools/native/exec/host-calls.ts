// The calls of <zircon/host.h>. They ask about the world around the program, so they take no simulated time.
import { ZX_ERR_INVALID_ARGS, ZX_ERR_NOT_FOUND, ZX_HANDLE_INVALID, ZX_OK } from "../../../abi/constants";
import { resourceSpans } from "../../../kernel/objects/resource";
import { hostCalls, pulse } from "../../bindings/calls";
import type { CallName, HostCallName } from "../protocol";
import type { Request, Write } from "./messages";
import type { Rig } from "./rig";

interface Answer {
  readonly result: number;
  readonly writes?: readonly Write[];
}

const handlers: Record<HostCallName, (request: Request, rig: Rig) => Answer> = {
  zx_host_resource({ args }, { proc }) {
    const kind = Number(args[0]);
    return { result: resourceSpans.has(kind) ? proc.grantResource(kind) : ZX_HANDLE_INVALID };
  },

  zx_host_get_pulse({ args: [index, out = 0n], usable: [, room] }, { pulses }) {
    const sent = pulses[Number(index)];
    if (!sent) return { result: ZX_ERR_NOT_FOUND };
    if (room !== pulse.size) return { result: ZX_ERR_INVALID_ARGS };
    return { result: ZX_OK, writes: [{ address: out, bytes: pulse.encode({ ...sent, padding: 0 }) }] };
  },
};

export const isHostCall = (name: CallName): name is HostCallName => name in hostCalls;

export const answerHostCall = (name: HostCallName, request: Request, rig: Rig): Answer => handlers[name](request, rig);
