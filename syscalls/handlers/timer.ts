import * as zx from "../../abi/constants";
import type { SyscallName } from "../../abi/syscall-table";
import { TimerObject } from "../../kernel/objects/timer";
import { giveHandle, type Handlers } from "../handler";

export const timerHandlers: Handlers<SyscallName & `zx_timer_${string}`> = {
  zx_timer_create(proc, options, clock, out) {
    if (clock > zx.ZX_CLOCK_BOOT || options > zx.ZX_TIMER_SLACK_LATE) return zx.ZX_ERR_INVALID_ARGS;
    const { machine } = proc;
    return giveHandle(proc, out, new TimerObject(machine.nextKoid(), clock, machine.clock));
  },

  zx_timer_set({ handles }, handle, deadline, slack) {
    if (slack < 0n) return zx.ZX_ERR_OUT_OF_RANGE;
    const timer = handles.get(handle, TimerObject, zx.ZX_RIGHT_WRITE);
    if (typeof timer === "number") return timer;
    timer.object.set(deadline);
    return zx.ZX_OK;
  },

  zx_timer_cancel({ handles }, handle) {
    const timer = handles.get(handle, TimerObject, zx.ZX_RIGHT_WRITE);
    if (typeof timer === "number") return timer;
    timer.object.cancel();
    return zx.ZX_OK;
  },
};
