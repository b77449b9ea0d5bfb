import { ZX_OK, ZX_TIME_INFINITE } from "../../../abi/constants";
import type { Handler } from "./invocation";
import { unspecifiedIf } from "./verdicts";

export const clockHandlers = {
  zx_clock_get_boot: (_, { time }) => time.now,

  zx_clock_get_monotonic: (_, { time }) => time.monotonic,

  zx_deadline_after(call, { time }) {
    call.output = { rule: "deadline-after" };
    const deadline = time.monotonic + call.wide("duration");
    return deadline < ZX_TIME_INFINITE ? deadline : ZX_TIME_INFINITE;
  },

  zx_nanosleep(call, { time }) {
    const deadline = call.wide("deadline");
    // A kernel may see at once that no timer can end this sleep, or run them all first.
    unspecifiedIf(deadline === ZX_TIME_INFINITE && time.hasTimers);
    return { attempt: () => undefined, deadline, timeout: () => ZX_OK };
  },
} satisfies Record<string, Handler>;
