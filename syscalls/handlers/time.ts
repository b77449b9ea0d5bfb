import { ZX_OK } from "../../abi/constants";
import type { SyscallName } from "../../abi/syscall-table";
import { addTime } from "../../kernel/time/clock";
import type { Handlers } from "../handler";

export const timeHandlers: Handlers<"zx_nanosleep" | "zx_deadline_after" | (SyscallName & `zx_clock_${string}`)> = {
  *zx_nanosleep({ machine }, deadline) {
    if (machine.clock.monotonic < deadline) yield { reason: "its deadline", deadline };
    return ZX_OK;
  },
  zx_deadline_after: ({ machine }, duration) => addTime(machine.clock.monotonic, duration),
  zx_clock_get_boot: ({ machine }) => machine.clock.boot,
  zx_clock_get_monotonic: ({ machine }) => machine.clock.monotonic,
};
