import * as zx from "../../abi/constants";
import { zx_time_t } from "../../abi/integers";
import type { SyscallName } from "../../abi/syscall-table";
import { Interrupt } from "../../kernel/objects/interrupt";
import { PhysicalInterrupt } from "../../kernel/objects/physical-interrupt";
import { Port } from "../../kernel/objects/port";
import { checkResource } from "../../kernel/objects/resource";
import { VirtualInterrupt } from "../../kernel/objects/virtual-interrupt";
import { giveHandle, type Handlers, NULL } from "../handler";

const COMMON_OPTIONS = zx.ZX_INTERRUPT_WAKE_VECTOR | zx.ZX_INTERRUPT_TIMESTAMP_MONO;
const VIRTUAL_OPTIONS = COMMON_OPTIONS | zx.ZX_INTERRUPT_VIRTUAL;
const PHYSICAL_OPTIONS = COMMON_OPTIONS | zx.ZX_INTERRUPT_REMAP_IRQ | zx.ZX_INTERRUPT_MODE_MASK;

export const interruptHandlers: Handlers<SyscallName & `zx_interrupt_${string}`> = {
  *zx_interrupt_create(proc, resource, vector, options, out) {
    const { machine } = proc;
    const isVirtual = (options & zx.ZX_INTERRUPT_VIRTUAL) !== 0;
    const isWakeVector = (options & zx.ZX_INTERRUPT_WAKE_VECTOR) !== 0;
    if (!isVirtual || isWakeVector) {
      const status = checkResource(proc.handles, resource, zx.ZX_RSRC_KIND_IRQ, BigInt(vector));
      if (status !== zx.ZX_OK) return status;
    }
    if (options & ~(isVirtual ? VIRTUAL_OPTIONS : PHYSICAL_OPTIONS)) return zx.ZX_ERR_INVALID_ARGS;
    if ((options & zx.ZX_INTERRUPT_MODE_MASK) > zx.ZX_INTERRUPT_MODE_LEVEL_HIGH) return zx.ZX_ERR_INVALID_ARGS;

    const countsAsSource = isWakeVector || (!isVirtual && machine.profile.countsEveryPhysicalInterrupt === true);
    if (countsAsSource) yield* machine.reporter.untilIdle();
    if (isVirtual) return giveHandle(proc, out, new VirtualInterrupt(machine, options, countsAsSource));

    if (machine.lines.isHeld(vector)) return zx.ZX_ERR_ALREADY_BOUND;
    const interrupt = new PhysicalInterrupt(machine, vector, options, countsAsSource);
    const status = giveHandle(proc, out, interrupt);
    // Only now, so that a failed call cannot fire an asserted line.
    if (status === zx.ZX_OK) machine.lines.connect(interrupt);
    return status;
  },

  zx_interrupt_bind(proc, handle, portHandle, key, options) {
    if (options !== zx.ZX_INTERRUPT_BIND && options !== zx.ZX_INTERRUPT_UNBIND) return zx.ZX_ERR_INVALID_ARGS;
    const interrupt = proc.handles.get(handle, Interrupt, zx.ZX_RIGHT_READ);
    if (typeof interrupt === "number") return interrupt;
    const port = proc.handles.get(portHandle, Port, zx.ZX_RIGHT_WRITE);
    if (typeof port === "number") return port;
    if (!port.object.acceptsInterrupts) return zx.ZX_ERR_WRONG_TYPE;
    if (options === zx.ZX_INTERRUPT_UNBIND) return interrupt.object.unbind(port.object);
    return interrupt.object.bind(port.object, key);
  },

  zx_interrupt_trigger(proc, handle, options, timestamp) {
    if (options !== 0) return zx.ZX_ERR_INVALID_ARGS;
    const interrupt = proc.handles.get(handle, Interrupt, zx.ZX_RIGHT_SIGNAL);
    if (typeof interrupt === "number") return interrupt;
    return interrupt.object instanceof VirtualInterrupt ? interrupt.object.trigger(timestamp) : zx.ZX_ERR_BAD_STATE;
  },

  zx_interrupt_ack(proc, handle) {
    const interrupt = proc.handles.get(handle, Interrupt, zx.ZX_RIGHT_WRITE);
    return typeof interrupt === "number" ? interrupt : interrupt.object.ack();
  },

  zx_interrupt_wait(proc, handle, out) {
    const interrupt = proc.handles.get(handle, Interrupt, zx.ZX_RIGHT_WAIT);
    if (typeof interrupt === "number") return interrupt;
    return interrupt.object.wait((timestamp) =>
      out === NULL ? zx.ZX_OK : proc.memory.copy.integerToUser(out, zx_time_t, timestamp),
    );
  },

  *zx_interrupt_destroy({ handles, machine: { reporter } }, handle) {
    const interrupt = handles.get(handle, Interrupt);
    if (typeof interrupt === "number") return interrupt;
    if (interrupt.object.holdsSource) yield* reporter.untilIdle();
    return interrupt.object.destroy();
  },
};
