// The messages between a native target's runtime and the fuzzer, declared once for both sides. They take turns: each
// side sends one message and then waits. A call is answered by `RETURN`, perhaps after calls in the other direction.
import { array, struct } from "../../../abi/aggregates";
import * as c from "../../../abi/integers";

/** Raise it with any change to this file, and go on serving the earlier versions. */
export const PROTOCOL_VERSION = 1;

/** It is set for a program that the fuzzer starts, which then reads one descriptor and writes the next. */
export const TARGET_VARIABLE = "ZIRCON_WAKE_TARGET";
export const INPUT_FD = 3;

/** "ZXWT" */
export const HELLO_MAGIC = 0x5457_585a;

/** A target's first message. It is the same in every version. */
export const hello = struct("target_hello_t", { magic: c.uint32_t, version: c.uint32_t });

/** Each but `RETURN` calls the function of that name, with its arguments in order. */
export const Kind = {
  RETURN: 0,
  TARGET_RESET: 1,
  TARGET_SOURCE_CREATE: 2,
  TARGET_SOURCE_SIGNAL: 3,
  TARGET_SOURCE_ACK: 4,
  TARGET_SOURCE_DESTROY: 5,
  TARGET_SUSPEND_ENTER: 6,
  HOST_CHECK_CPU_RESOURCE: 7,
  HOST_COPY_TO_USER: 8,
  HOST_SLEEP: 9,
  HOST_ALLOW_INTERRUPTS: 10,
} as const;

/** Nothing if there is no such kind. */
export const functionName = (kind?: number): string | undefined =>
  Object.entries(Kind)
    .find(([, value]) => value === kind)?.[0]
    .toLowerCase();

export const message = struct("target_message_t", {
  kind: c.uint16_t,
  /** From the host: whether anything would happen in `host_allow_interrupts`. If not, the runtime does not ask. */
  racing: c.uint16_t,
  /** The number of bytes that follow: a name, or what is to be copied. */
  size: c.uint32_t,
  /** From the host: the boot time. */
  now: c.zx_instant_boot_t,
  args: array(c.uint64_t, 7),
});

/** A longer copy goes in pieces. */
export const MAX_PAYLOAD = 4096 - message.size;
