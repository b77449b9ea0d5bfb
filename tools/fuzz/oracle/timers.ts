import * as zx from "../../../abi/constants";
import type { Handler } from "./invocation";
import type { Timer } from "./objects";
import { changeSignals } from "./signals";
import type { State } from "./state";
import { unspecifiedIf } from "./verdicts";

function cancelTimer(model: State, timer: Timer): void {
  if (timer.alarm ?? timer.signals & zx.ZX_TIMER_SIGNALED) model.cite("timer-cancel");
  if (timer.alarm) model.time.cancel(timer.alarm);
  timer.alarm = undefined;
  changeSignals(model, timer, zx.ZX_TIMER_SIGNALED, 0);
}

function expire(model: State, timer: Timer, deadline: bigint): void {
  const { time } = model;
  unspecifiedIf(time.fallingAsleep);
  model.touch(timer);
  if (time.on(timer.clock) > deadline) model.cite("timer-in-sleep");
  timer.alarm = undefined;
  changeSignals(model, timer, 0, zx.ZX_TIMER_SIGNALED);
}

export const timerHandlers = {
  zx_timer_create(call) {
    const id = call.narrow("clock");
    call.refuseIf(id > zx.ZX_CLOCK_BOOT, zx.ZX_ERR_INVALID_ARGS, "unknown-clock");
    call.refuseIf(call.narrow("options") > zx.ZX_TIMER_SLACK_LATE, zx.ZX_ERR_INVALID_ARGS, "unknown-slack");
    const clock = id === zx.ZX_CLOCK_BOOT ? "boot" : "monotonic";
    return call.returnHandle((name) => ({ type: "timer", name, clock, signals: 0, waiters: [] }));
  },

  zx_timer_set(call, model) {
    call.refuseIf(call.wide("slack") < 0n, zx.ZX_ERR_OUT_OF_RANGE, "negative-slack");
    const timer = call.object("handle", "timer", zx.ZX_RIGHT_WRITE);
    const deadline = call.wide("deadline");
    cancelTimer(model, timer);
    if (deadline <= model.time.on(timer.clock)) {
      model.cite("timer-past");
      changeSignals(model, timer, 0, zx.ZX_TIMER_SIGNALED);
    } else {
      model.cite(call.isZero("slack") ? "timer-fires" : "slack-unused");
      timer.alarm = model.time.set(timer.clock, deadline, () => expire(model, timer, deadline), "after sleep");
    }
    return zx.ZX_OK;
  },

  zx_timer_cancel(call, model) {
    cancelTimer(model, call.object("handle", "timer", zx.ZX_RIGHT_WRITE));
    return zx.ZX_OK;
  },
} satisfies Record<string, Handler>;
