// What a program in the style of an event loop would do next.
import * as zx from "../../../abi/constants";
import { type Call, named, NOW } from "../../programs/program";
import type { Plan } from "../oracle/plan";
import { handlesOf, SIGNAL_SETS, span, waitablesOf } from "./calls";
import type { Rand } from "./rand";
import * as steps from "./steps";

const { call } = steps;
const { ZX_WAIT_ASYNC_BOOT_TIMESTAMP: BOOT, ZX_WAIT_ASYNC_EDGE: EDGE, ZX_WAIT_ASYNC_TIMESTAMP: MONOTONIC } = zx;

/** A new event or timer, and a port if there is none. */
export function createWaitable(plan: Plan, rand: Rand): Call[] {
  const port = handlesOf(plan, "port").length === 0 ? [steps.createPort(plan.newName("port"))] : [];
  if (rand.oneIn(3)) return [...port, steps.createEvent(plan.newName("event"))];
  return [...port, steps.createTimer(plan.newName("timer"), rand.pick([zx.ZX_CLOCK_BOOT, zx.ZX_CLOCK_MONOTONIC]))];
}

export function signalActivity(plan: Plan, rand: Rand): Call[] {
  // Events and timers come up twice as often as interrupts.
  const waitable = rand.pick([...handlesOf(plan, "event"), ...handlesOf(plan, "timer"), ...waitablesOf(plan)]);
  const port = rand.pick(handlesOf(plan, "port"))?.name;
  if (!waitable || port === undefined) return [];
  const { name: handle, object } = waitable;
  const key = rand.below(3);
  const own = object.type === "interrupt" ? zx.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED : zx.ZX_EVENT_SIGNALED;
  const signals = rand.pick([own, own, own | zx.ZX_USER_SIGNAL_0, zx.ZX_USER_SIGNAL_0]);
  const deadline = plan.model.time.monotonic + span(plan, rand);

  const watch = (): Call =>
    steps.waitAsync(handle, port, key, signals, rand.pick([0, BOOT, MONOTONIC, EDGE, EDGE | BOOT]));
  const change = (): Call => {
    if (object.type === "timer" && !rand.oneIn(5)) {
      if (rand.oneIn(5)) return call("zx_timer_cancel", { handle });
      const due = rand.oneIn(5) ? 0n : object.clock === "boot" ? named(NOW, span(plan, rand)) : deadline;
      return call("zx_timer_set", { handle, deadline: due, slack: rand.pick([0n, steps.MILLISECOND]) });
    }
    const allowed = zx.ZX_USER_SIGNAL_ALL | (object.type === "event" ? own : 0);
    return steps.signal(handle, (rand.pick(SIGNAL_SETS) & allowed) >>> 0, (rand.pick(SIGNAL_SETS) & allowed) >>> 0);
  };
  const copy = (name: "zx_handle_duplicate" | "zx_handle_replace"): Call =>
    call(name, { handle, rights: zx.ZX_RIGHT_SAME_RIGHTS }, { as: plan.newName(object.type) });
  const thread = { thread: rand.oneIn(2) };

  return rand.pick<() => Call[]>([
    () => [watch(), change()],
    () => [watch(), change()],
    () => [watch()],
    () => [watch()],
    () => [change()],
    () => [change()],
    () => [steps.poll(port)],
    () => [call("zx_port_wait", { handle: port, deadline }, thread)],
    () => [call("zx_object_wait_one", { handle, signals, deadline }, thread)],
    () => [steps.queue(port, key)],
    () => [call("zx_port_cancel", { port, source: handle, key })],
    () => [call("zx_port_cancel_key", { port, key })],
    () => [copy(rand.pick(["zx_handle_duplicate", "zx_handle_replace"]))],
    () => [call("zx_handle_close", { handle: rand.oneIn(4) ? port : handle }, thread)],
  ])();
}
