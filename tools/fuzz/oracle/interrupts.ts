import * as zx from "../../../abi/constants";
import { zx_time_t } from "../../../abi/integers";
import { KOID_PLACEHOLDER } from "../../programs/program";
import * as state from "./interrupt-state";
import type { Handler, Invocation } from "./invocation";
import type { State } from "./state";
import type { Interrupt, Port } from "./objects";
import { demandResource } from "./resources";
import { unspecifiedIf } from "./verdicts";

const COMMON_OPTIONS = zx.ZX_INTERRUPT_WAKE_VECTOR | zx.ZX_INTERRUPT_TIMESTAMP_MONO;
const VIRTUAL_OPTIONS = COMMON_OPTIONS | zx.ZX_INTERRUPT_VIRTUAL;
const PHYSICAL_OPTIONS = COMMON_OPTIONS | zx.ZX_INTERRUPT_REMAP_IRQ | zx.ZX_INTERRUPT_MODE_MASK;

/** Whether a closed port still holds its packets is unspecified. */
const portIsClosed = ({ handles }: State, { binding }: Interrupt): boolean =>
  binding !== undefined && !handles.reaches(binding.port);

function bind(call: Invocation, model: State, interrupt: Interrupt, port: Port): void {
  call.refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED, "destroyed");
  call.refuseIf(model.isAwaited(interrupt, "zx_interrupt_wait"), zx.ZX_ERR_BAD_STATE, "has-waiter");
  call.refuseIf(interrupt.binding, zx.ZX_ERR_ALREADY_BOUND, "already-bound");
  unspecifiedIf(interrupt.state === "delivered" || interrupt.faulted);
  interrupt.binding = { port, key: call.wide("key") };
  if (interrupt.state === "triggered") state.present(model, interrupt, interrupt.timestamp);
}

function unbind(call: Invocation, model: State, interrupt: Interrupt, port: Port): void {
  call.refuseIf(interrupt.binding?.port !== port, zx.ZX_ERR_NOT_FOUND, "not-bound-here");
  call.refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED, "destroyed");
  const packet = state.unreadPacketOf(interrupt);
  if (packet && interrupt.state === "delivered") {
    // Unspecified: what comes back when the packet stands for more than one trigger.
    unspecifiedIf(interrupt.held !== undefined || packet.timestamp !== interrupt.timestamp);
    interrupt.state = "triggered";
  }
  state.takePacketBack(model, interrupt);
  interrupt.binding = undefined;
}

export const interruptHandlers = {
  zx_interrupt_create(call, model) {
    const options = call.narrow("options");
    const wakes = (options & zx.ZX_INTERRUPT_WAKE_VECTOR) !== 0;
    const vector = options & zx.ZX_INTERRUPT_VIRTUAL ? undefined : call.narrow("vector");
    if (vector === undefined && wakes)
      call.refuseIf(call.isZero("resource"), zx.ZX_ERR_BAD_HANDLE, "wake-needs-resource");
    if (vector === undefined && !wakes) call.mustNotGive(zx.ZX_ERR_BAD_HANDLE, "wake-needs-resource");
    if (wakes || vector !== undefined) demandResource(call, zx.ZX_RSRC_KIND_IRQ, call.wide("vector"));
    if (vector === undefined) {
      call.refuseIf(options & ~VIRTUAL_OPTIONS, zx.ZX_ERR_INVALID_ARGS, "interrupt-options");
    } else {
      const invalid = (options & ~PHYSICAL_OPTIONS) !== 0 || state.modeOf(options) >= zx.ZX_INTERRUPT_MODE_EDGE_BOTH;
      const taken = state.holderOf(model, vector);
      unspecifiedIf(invalid && taken);
      call.refuseIf(invalid, zx.ZX_ERR_INVALID_ARGS, "interrupt-options");
      call.refuseIf(taken, zx.ZX_ERR_ALREADY_BOUND, "vector-in-use");
      unspecifiedIf(model.assertedLines.has(vector));
    }
    return call.returnHandle((name) => {
      const label = vector === undefined ? `VirtIRQ ${KOID_PLACEHOLDER}` : `IRQ ${vector}`;
      const source = wakes ? { koid: name, name: label } : undefined;
      const signals = vector === undefined ? zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED : 0;
      return { type: "interrupt", name, options, vector, source, state: "idle", timestamp: 0n, signals, waiters: [] };
    });
  },

  zx_interrupt_bind(call, model) {
    const options = call.narrow("options");
    call.refuseIf(
      options !== zx.ZX_INTERRUPT_BIND && options !== zx.ZX_INTERRUPT_UNBIND,
      zx.ZX_ERR_INVALID_ARGS,
      "options-first",
    );
    const findInterrupt = (): Interrupt => call.object("handle", "interrupt", zx.ZX_RIGHT_READ);
    const findPort = (): Port => call.object("port", "port", zx.ZX_RIGHT_WRITE);
    // Which of two bad handles is checked first is unspecified.
    const [first, second] = [call.wouldRefuse(findInterrupt), call.wouldRefuse(findPort)];
    unspecifiedIf(first && second && first !== second);
    const [interrupt, port] = [findInterrupt(), findPort()];
    call.refuseIf(!port.takesInterrupts, zx.ZX_ERR_WRONG_TYPE, "port-takes-interrupts");
    if (options === zx.ZX_INTERRUPT_BIND) bind(call, model, interrupt, port);
    else unbind(call, model, interrupt, port);
    return zx.ZX_OK;
  },

  zx_interrupt_trigger(call, model) {
    call.refuseIf(call.narrow("options") !== 0, zx.ZX_ERR_INVALID_ARGS, "options-first");
    const interrupt = call.object("handle", "interrupt", zx.ZX_RIGHT_SIGNAL);
    call.refuseIf(interrupt.vector !== undefined, zx.ZX_ERR_BAD_STATE, "trigger-physical");
    call.refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED, "destroyed");
    const timestamp = call.wide("timestamp");
    const isMonotonic = (interrupt.options & zx.ZX_INTERRUPT_TIMESTAMP_MONO) !== 0;
    const restamped = isMonotonic && model.settings.profile === "rfc";
    if (isMonotonic) model.cite(restamped ? "boot-time-of-trigger" : "monotonic-time-of-trigger");
    state.trigger(model, interrupt, timestamp, restamped ? model.time.now : timestamp);
    return zx.ZX_OK;
  },

  zx_interrupt_ack(call, model) {
    const interrupt = call.object("handle", "interrupt", zx.ZX_RIGHT_WRITE);
    call.refuseIf(!interrupt.binding, zx.ZX_ERR_BAD_STATE, "ack-unbound");
    call.refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED, "destroyed");
    if (interrupt.held !== undefined && state.unreadPacketOf(interrupt)) {
      unspecifiedIf(portIsClosed(model, interrupt));
      const drops = model.settings.profile === "zircon";
      model.cite(drops ? "refused-ack-drops" : "refused-ack-keeps");
      if (drops) interrupt.held = undefined;
      call.refuse(zx.ZX_ERR_BAD_STATE, "ack-unread");
    }
    if (interrupt.state === "delivered") state.acknowledge(model, interrupt);
    return zx.ZX_OK;
  },

  zx_interrupt_wait(call, model) {
    const interrupt = call.object("handle", "interrupt", zx.ZX_RIGHT_WAIT);
    call.refuseIf(interrupt.binding, zx.ZX_ERR_BAD_STATE, "wait-bound");
    call.refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED, "destroyed");
    call.refuseIf(model.isAwaited(interrupt, "zx_interrupt_wait"), zx.ZX_ERR_BAD_STATE, "has-waiter");
    if (interrupt.state === "delivered") {
      // Unspecified, for a wait that does not block: whether its ack stands after a fault, and whether it releases waiters.
      const faults = !call.isZero("timestamp") && call.room("timestamp", "out") < zx_time_t.size;
      unspecifiedIf(interrupt.held !== undefined && (faults || state.isWatched(model, interrupt)));
      // A trigger that Zircon has lost still leaves the wait's event signaled, which its source does not provide for.
      unspecifiedIf(interrupt.lostTrigger && interrupt.held === undefined);
      state.acknowledge(model, interrupt);
    }
    return {
      attempt() {
        call.refuseIf(interrupt.state === "destroyed", zx.ZX_ERR_CANCELED, "destroyed");
        if (interrupt.state !== "triggered") return undefined;
        if (interrupt.faulted) model.cite("fault-keeps-trigger");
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
    } else if (interrupt.source ?? interrupt.vector !== undefined) model.cite("source-outlives-destroy");
    call.refuseIf(owesAck && !unread, zx.ZX_ERR_NOT_FOUND, "destroy-unacked");
    return zx.ZX_OK;
  },
} satisfies Record<string, Handler>;
