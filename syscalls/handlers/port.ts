import * as zx from "../../abi/constants";
import { zx_port_packet_t } from "../../abi/structs";
import type { SyscallName } from "../../abi/syscall-table";
import { KernelObject } from "../../kernel/objects/object";
import { Port } from "../../kernel/objects/port";
import { giveHandle, type Handlers } from "../handler";

export const portHandlers: Handlers<SyscallName & `zx_port_${string}`> = {
  zx_port_create(proc, options, out) {
    if (options & ~zx.ZX_PORT_BIND_TO_INTERRUPT) return zx.ZX_ERR_INVALID_ARGS;
    return giveHandle(proc, out, new Port(proc.machine, options === zx.ZX_PORT_BIND_TO_INTERRUPT));
  },

  zx_port_wait(proc, handle, deadline, out) {
    const port = proc.handles.get(handle, Port, zx.ZX_RIGHT_READ);
    if (typeof port === "number") return port;
    return port.object.wait(deadline, (packet) => proc.memory.copy.toUser(out, packet));
  },

  zx_port_queue(proc, handle, pointer) {
    const port = proc.handles.get(handle, Port, zx.ZX_RIGHT_WRITE);
    if (typeof port === "number") return port;
    const packet = new Uint8Array(zx_port_packet_t.size);
    const status = proc.memory.copy.fromUser(pointer, packet);
    return status === zx.ZX_OK ? port.object.queueUser(packet) : status;
  },

  zx_port_cancel({ handles }, portHandle, sourceHandle, key) {
    const port = handles.get(portHandle, Port, zx.ZX_RIGHT_WRITE);
    if (typeof port === "number") return port;
    const source = handles.get(sourceHandle, KernelObject, zx.ZX_RIGHT_WAIT);
    return typeof source === "number" ? source : port.object.cancel(key, source);
  },

  zx_port_cancel_key({ handles }, portHandle, options, key) {
    if (options !== 0) return zx.ZX_ERR_INVALID_ARGS;
    const port = handles.get(portHandle, Port, zx.ZX_RIGHT_WRITE);
    return typeof port === "number" ? port : port.object.cancel(key);
  },
};
