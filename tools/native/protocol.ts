// The messages between a program's runtime and `exec`, declared once for both sides.
import { array, struct } from "../../abi/aggregates";
import * as c from "../../abi/integers";
import { elementSize, type Signature, type SyscallName, syscallTable } from "../../abi/syscall-table";
import { hostCalls } from "../bindings/calls";

/**
 * Raise it with any change to this file, or to the names or the signatures of the calls. Version 2 only adds calls
 * to version 1, so `exec` serves both.
 */
export const PROTOCOL_VERSION = 2;

/** Holds "FD:ID": the descriptor of the channel, and a word that is unique to one run of `exec`. */
export const CHANNEL_VARIABLE = "ZIRCON_WAKE_CHANNEL";

/** The first four bytes of a hello and of a request: "ZXWH" and "ZXWR". */
export const HELLO_MAGIC = 0x4857_585a;
export const REQUEST_MAGIC = 0x5257_585a;

export type HostCallName = keyof typeof hostCalls;
export type CallName = SyscallName | HostCallName;

export const signatureOf: Record<CallName, Signature> = { ...syscallTable, ...hostCalls };

/** Programs that are already built use these numbers, wherever the rows now stand in the table. */
const VERSION_1_CALLS: readonly CallName[] = [
  "zx_system_suspend_enter",
  "zx_interrupt_create",
  "zx_interrupt_bind",
  "zx_interrupt_trigger",
  "zx_interrupt_ack",
  "zx_interrupt_wait",
  "zx_interrupt_destroy",
  "zx_port_create",
  "zx_port_wait",
  "zx_port_queue",
  "zx_resource_create",
  "zx_handle_close",
  "zx_handle_duplicate",
  "zx_object_get_info",
  "zx_object_wait_one",
  "zx_nanosleep",
  "zx_deadline_after",
  "zx_clock_get_boot",
  "zx_clock_get_monotonic",
  "zx_host_resource",
];

/** A call's number is its index here. */
export const callNames = [...new Set([...VERSION_1_CALLS, ...(Object.keys(signatureOf).sort() as CallName[])])];

/** A runtime of version 1 tests no more than this of the buffer of `zx_object_get_info`. */
export const VERSION_1_INFO_LIMIT = 32;

/** The runtime tests this much of a buffer, so that a huge one is not paged in. `exec` looks up the rest if needed. */
export const PROBE_LIMIT = 64 * 1024;

const signatures = Object.values(signatureOf);
const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;
// An even number keeps the request free of gaps.
const MAX_ARGS = roundUp(Math.max(...signatures.map(({ args }) => args.length)), 2);
// No call has more than one input buffer.
const MAX_INPUT = Math.max(
  ...signatures
    .flatMap(({ args }) => args)
    .map((arg) => (arg.kind === "pointer" && arg.direction === "in" ? elementSize(arg) * (arg.maxCount ?? 1) : 0)),
);

/** A program's first message. Its first two fields stay where they are in every version. */
export const hello = struct("host_hello_t", {
  magic: c.uint32_t,
  version: c.uint32_t,
  pid: c.uint32_t,
  /** Linux's number for `futex`, which differs by processor. */
  futex_syscall: c.uint32_t,
});

export const request = struct("host_request_t", {
  magic: c.uint32_t,
  thread: c.uint32_t,
  call: c.uint32_t,
  padding: c.uint32_t,
  args: array(c.uint64_t, MAX_ARGS),
  /** For each pointer, how many bytes from its start can be read (input) or written (output). */
  usable: array(c.uint32_t, MAX_ARGS),
  input: array(c.uint8_t, roundUp(MAX_INPUT, 8)),
});

/** Followed by `writes` writes. */
export const reply = struct("host_reply_t", { thread: c.uint32_t, writes: c.uint32_t, result: c.int64_t });

/** One copy into the program's memory, followed by its bytes. */
export const write = struct("host_write_t", { address: c.uint64_t, size: c.uint64_t });
