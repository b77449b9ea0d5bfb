import * as zx from "../../../abi/constants";
import { zx_time_t } from "../../../abi/integers";
import { KOID_PLACEHOLDER } from "../../programs/program";
import * as state from "./interrupt-state";
import type { Handler } from "./invocation";
import type { State } from "./state";
import type { Interrupt, Port } from "./objects";
import { demandResource } from "./resources";
import { unspecifiedIf, refusalOf, refuse, refuseIf } from "./verdicts";

const COMMON_OPTIONS = zx.ZX_INTERRUPT_WAKE_VECTOR | zx.ZX_INTERRUPT_TIMESTAMP_MONO;
const VIRTUAL_OPTIONS = COMMON_OPTIONS | zx.ZX_INTERRUPT_VIRTUAL;
const PHYSICAL_OPTIONS = COMMON_OPTIONS | zx.ZX_INTERRUPT_REMAP_IRQ | zx.ZX_INTERRUPT_MODE_MASK;

/** Whether a closed port still holds its packets is unspecified. */
const portIsClosed = ({ handles }: State, { binding }: Interrupt): boolean =>
  binding !== undefined && !handles.reaches(binding.port);

function bind(model: State, interrupt: Interrupt, port: Port, key: bigint): void {
  refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED);
  refuseIf(model.isAwaited(interrupt, "zx_interrupt_wait"), zx.ZX_ERR_BAD_STATE);
  refuseIf(interrupt.binding, zx.ZX_ERR_ALREADY_BOUND);
  unspecifiedIf(interrupt.state === "delivered" || interrupt.faulted);
  interrupt.binding = { port, key };
  if (interrupt.state === "triggered") state.present(model, interrupt, interrupt.timestamp);
}

function unbind(interrupt: Interrupt, port: Port): void {
  refuseIf(interrupt.binding?.port !== port, zx.ZX_ERR_NOT_FOUND);
  refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED);
  const packet = state.unreadPacketOf(interrupt);
  if (packet && interrupt.state === "delivered") {
    // Unspecified: what comes back when the packet stands for more than one trigger.
    unspecifiedIf(interrupt.held !== undefined || packet.timestamp !== interrupt.timestamp);
    interrupt.state = "triggered";
  }
  state.takePacketBack(interrupt);
  interrupt.binding = undefined;
}

export const interruptHandlers = {
  zx_interrupt_create(call, model) {
    const options = call.narrow("options");
    const wakes = (options & zx.ZX_INTERRUPT_WAKE_VECTOR) !== 0;
    const vector = options & zx.ZX_INTERRUPT_VIRTUAL ? undefined : call.narrow("vector");
    if (wakes || vector !== undefined) demandResource(call, zx.ZX_RSRC_KIND_IRQ, call.wide("vector"));
    if (vector === undefined) {
      refuseIf(options & ~VIRTUAL_OPTIONS, zx.ZX_ERR_INVALID_ARGS);
    } else {
      const invalid = (options & ~PHYSICAL_OPTIONS) !== 0 || state.modeOf(options) >= zx.ZX_INTERRUPT_MODE_EDGE_BOTH;
      const taken = state.holderOf(model, vector);
      unspecifiedIf(invalid && taken);
      refuseIf(invalid, zx.ZX_ERR_INVALID_ARGS);
      refuseIf(taken, zx.ZX_ERR_ALREADY_BOUND);
      unspecifiedIf(model.assertedLines.has(vector));
    }
    return call.returnHandle((name) => {
      const label = vector === undefined ? `VirtIRQ ${KOID_PLACEHOLDER}` : `IRQ ${vector}`;
      const source = wakes ? { koid: name, name: label } : undefined;
      const idle = { state: "idle", timestamp: 0n, untriggered: true, timesUntriggered: 0 } as const;
      return { type: "interrupt", name, options, vector, source, ...idle };
    });
  },

  zx_interrupt_bind(call, model) {
    const options = call.narrow("options");
    refuseIf(options !== zx.ZX_INTERRUPT_BIND && options !== zx.ZX_INTERRUPT_UNBIND, zx.ZX_ERR_INVALID_ARGS);
    const findInterrupt = (): Interrupt => call.object("handle", "interrupt", zx.ZX_RIGHT_READ);
    const findPort = (): Port => call.object("port", "port", zx.ZX_RIGHT_WRITE);
    // Which of two bad handles is checked first is unspecified.
    const [first, second] = [refusalOf(findInterrupt), refusalOf(findPort)];
    unspecifiedIf(first && second && first !== second);
    const [interrupt, port] = [findInterrupt(), findPort()];
    refuseIf(!port.takesInterrupts, zx.ZX_ERR_WRONG_TYPE);
    if (options === zx.ZX_INTERRUPT_BIND) bind(model, interrupt, port, call.wide("key"));
    else unbind(interrupt, port);
    return zx.ZX_OK;
  },

  zx_interrupt_trigger(call, model) {
    refuseIf(call.narrow("options") !== 0, zx.ZX_ERR_INVALID_ARGS);
    const interrupt = call.object("handle", "interrupt", zx.ZX_RIGHT_SIGNAL);
    refuseIf(interrupt.vector !== undefined, zx.ZX_ERR_BAD_STATE);
    refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED);
    const timestamp = call.wide("timestamp");
    const restamped = interrupt.options & zx.ZX_INTERRUPT_TIMESTAMP_MONO && model.settings.profile === "rfc";
    state.trigger(model, interrupt, timestamp, restamped ? model.time.now : timestamp);
    return zx.ZX_OK;
  },

  zx_interrupt_ack(call, model) {
    const interrupt = call.object("handle", "interrupt", zx.ZX_RIGHT_WRITE);
    refuseIf(!interrupt.binding, zx.ZX_ERR_BAD_STATE);
    refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED);
    if (interrupt.held !== undefined && state.unreadPacketOf(interrupt)) {
      unspecifiedIf(portIsClosed(model, interrupt));
      refuse(zx.ZX_ERR_BAD_STATE);
    }
    if (interrupt.state === "delivered") state.acknowledge(model, interrupt);
    return zx.ZX_OK;
  },

  zx_interrupt_wait(call, model) {
    const interrupt = call.object("handle", "interrupt", zx.ZX_RIGHT_WAIT);
    refuseIf(interrupt.binding, zx.ZX_ERR_BAD_STATE);
    refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED);
    refuseIf(model.isAwaited(interrupt, "zx_interrupt_wait"), zx.ZX_ERR_BAD_STATE);
    if (interrupt.state === "delivered") {
      // Unspecified, for a wait that does not block: whether its ack stands after a fault, and whether it releases waiters.
      const faults = !call.isZero("timestamp") && call.room("timestamp", "out") < zx_time_t.size;
      unspecifiedIf(interrupt.held !== undefined && (faults || model.isAwaited(interrupt, "zx_object_wait_one")));
      state.acknowledge(model, interrupt);
    }
    return {
      attempt() {
        if (interrupt.state === "destroyed") return zx.ZX_ERR_CANCELED;
        if (interrupt.state !== "triggered") return undefined;
        interrupt.faulted = true;
        call.copyOutUnlessNull("timestamp", zx_time_t.size, interrupt.timestamp);
        interrupt.faulted = false;
        interrupt.state = "delivered";
        return zx.ZX_OK;
      },
    };
  },

  zx_interrupt_destroy(call, model) {
    const interrupt = call.object("handle", "interrupt");
    const owesAck = interrupt.binding !== undefined && interrupt.state === "delivered";
    const unread = state.unreadPacketOf(interrupt);
    unspecifiedIf(owesAck && unread && portIsClosed(model, interrupt));
    state.destroy(model, interrupt);
    if (model.afterReport) {
      // The source outlives the report. How much else of the call waits with it is unspecified.
      interrupt.readiedAt = model.time.now;
      if (interrupt.binding) interrupt.binding.port.readiedAt = model.time.now;
    }
    if (model.settings.profile === "rfc") {
      if (model.afterReport) model.afterReport.push(() => state.removeSource(model, interrupt));
      else state.removeSource(model, interrupt);
    }
    return owesAck && !unread ? zx.ZX_ERR_NOT_FOUND : zx.ZX_OK;
  },
} satisfies Record<string, Handler>;
