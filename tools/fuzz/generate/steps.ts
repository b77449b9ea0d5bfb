// Shorthand for the well-formed steps from which programs build their state.
import * as zx from "../../../abi/constants";
import type { SyscallName } from "../../../abi/syscall-table";
import {
  type Call,
  type Grant,
  handleOutput,
  named,
  NOW,
  type Operand,
  pointersOf,
  type Step,
  impliedSize,
} from "../../programs/program";

export const MICROSECOND = 1_000n;
export const MILLISECOND = 1_000_000n;
export const SECOND = 1_000_000_000n;

const CPU = "cpu";
const IRQS = "irqs";

/** The resources that every program starts with. */
export const grants = (): Grant[] => [
  {
    kind: "grant",
    as: CPU,
    resourceKind: zx.ZX_RSRC_KIND_SYSTEM,
    range: { base: zx.ZX_RSRC_SYSTEM_CPU_BASE, size: 1n },
  },
  { kind: "grant", as: IRQS, resourceKind: zx.ZX_RSRC_KIND_IRQ },
];

/** A call whose pointers each have a buffer of the right size, unless `args` says otherwise. A string is a handle. */
export function call(name: SyscallName, args: Record<string, Operand | number | string>, more?: Partial<Call>): Call {
  const made: Call = { kind: "call", name, args: {}, buffers: {}, ...more };
  for (const [key, value] of Object.entries(args)) {
    made.args[key] = typeof value === "string" ? named(value) : typeof value === "number" ? BigInt(value) : value;
  }
  for (const pointer of pointersOf(name)) {
    const size = impliedSize(made, pointer);
    if (pointer.name in args || size === 0) continue;
    made.args[pointer.name] = named(pointer.name);
    made.buffers[pointer.name] = { size };
  }
  if (!handleOutput(name)) delete made.as;
  return made;
}

export const wait = (duration: bigint): Step => ({ kind: "wait", duration });

export const createPort = (as: string): Call =>
  call("zx_port_create", { options: zx.ZX_PORT_BIND_TO_INTERRUPT }, { as });

export const createInterrupt = (as: string, vector: number, options: number): Call =>
  call("zx_interrupt_create", { resource: IRQS, vector, options }, { as });

export const trigger = (handle: string): Call => call("zx_interrupt_trigger", { handle, timestamp: named(NOW) });

/** Reads a packet, if there is one. */
export const poll = (handle: string): Call => call("zx_port_wait", { handle });

export function suspend(duration: bigint, capacity: number, options = 0n): Call {
  const args = { resource: CPU, resume_deadline: named(NOW, duration), options, num_entries: capacity };
  return call("zx_system_suspend_enter", capacity > 0 ? args : { ...args, actual_entries: 0 });
}

export function report(capacity: number): Call {
  const made = suspend(0n, capacity, zx.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY);
  delete made.args.resume_deadline;
  return made;
}

/** A suspend that asks for no report, and has no deadline. */
export const blindSuspend = (options: bigint): Call =>
  call("zx_system_suspend_enter", {
    resource: CPU,
    resume_deadline: zx.ZX_TIME_INFINITE,
    options,
    out_header: 0,
    actual_entries: 0,
  });

export const drain = (port: string, packets: number): Call[] => Array.from({ length: packets }, () => poll(port));

export const queue = (handle: string, key: number): Call =>
  call(
    "zx_port_queue",
    { handle },
    { reads: { packet: { key: BigInt(key), status: -1n, user: { u64: [1n, 2n, 3n, 4n] } } } },
  );

export const createEvent = (as: string): Call => call("zx_event_create", {}, { as });

export const signal = (handle: string, clear: number, set: number): Call =>
  call("zx_object_signal", { handle, clear, set });

/** A wait for nothing, which times out at once and gives the object's signals. */
export const readSignals = (handle: string): Call => call("zx_object_wait_one", { handle });

export const waitAsync = (handle: string, port: string, key: number, signals: number, options = 0): Call =>
  call("zx_object_wait_async", { handle, port, key, signals, options });

export const createTimer = (as: string, clock: number): Call => call("zx_timer_create", { clock }, { as });

/** Until the system has slept, the two clocks agree. */
export const setTimer = (handle: string, delay: bigint): Call =>
  call("zx_timer_set", { handle, deadline: named(NOW, delay) });
