// The states in which the sweeps make their calls.
import * as zx from "../../../abi/constants";
import type { Step } from "../../programs/program";
import { FULL_CAPACITY } from "./races";
import * as steps from "./steps";

export interface Stage {
  setUp(): Step[];
  /** Shows whether anything has been lost, leaked or changed. */
  inspect(): Step[];
}

const { call, MILLISECOND } = steps;
const WAKE = zx.ZX_INTERRUPT_WAKE_VECTOR;

/** Three entries to report, a packet to read and a trigger to take. It needs no event, timer or async wait. */
export const wakeStage: Stage = {
  setUp: () => [
    ...steps.grants(),
    steps.createPort("port"),
    steps.createInterrupt("wired", 32, zx.ZX_INTERRUPT_MODE_EDGE_HIGH | WAKE),
    steps.createInterrupt("acked", 0, zx.ZX_INTERRUPT_VIRTUAL | WAKE),
    steps.createInterrupt("unbound", 0, zx.ZX_INTERRUPT_VIRTUAL | WAKE),
    ...["wired", "acked"].map((handle) => call("zx_interrupt_bind", { handle, port: "port" })),
    steps.trigger("acked"),
    steps.poll("port"),
    call("zx_interrupt_ack", { handle: "acked" }),
    { kind: "irq", vector: 32 },
    steps.trigger("unbound"),
  ],
  inspect: () => [steps.report(FULL_CAPACITY + 1)],
};

/** An event with a signal set, a timer that is running, and a wait on each. */
export const signalStage: Stage = {
  setUp: () => [
    steps.createPort("port"),
    call("zx_interrupt_create", { options: zx.ZX_INTERRUPT_VIRTUAL }, { as: "virtual" }),
    steps.createEvent("event"),
    steps.signal("event", 0, zx.ZX_USER_SIGNAL_0),
    steps.waitAsync("event", "port", 1, zx.ZX_EVENT_SIGNALED),
    steps.createTimer("timer", zx.ZX_CLOCK_BOOT),
    steps.setTimer("timer", MILLISECOND),
    steps.waitAsync("timer", "port", 1, zx.ZX_TIMER_SIGNALED, zx.ZX_WAIT_ASYNC_BOOT_TIMESTAMP),
  ],
  inspect: () => [
    ...["virtual", "event", "timer"].map(steps.readSignals),
    steps.signal("event", 0, zx.ZX_EVENT_SIGNALED),
    steps.wait(10n * MILLISECOND),
    ...steps.drain("port", 4),
  ],
};
