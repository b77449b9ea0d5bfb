// Zircon's ABI, declared once: its constants, C types, structs and syscalls, and the codecs for their bytes.
import type { Layout } from "./c-type";
import { type ConstantGroup, constantGroups as groups } from "./constant-groups";
import { ZX_MAX_NAME_LEN } from "./constants";
import * as c from "./integers";
import * as structs from "./structs";

export interface ValueArgument<Value extends number | bigint = number | bigint> {
  readonly kind: "value";
  readonly name: string;
  readonly type: c.IntegerType<Value>;
  /** The constants that name its values. */
  readonly constants?: ConstantGroup;
}

export interface PointerArgument {
  readonly kind: "pointer";
  readonly name: string;
  readonly direction: "in" | "out";
  /** `void` and `char` count in bytes. */
  readonly pointee: Layout | "void" | "char";
  /** The argument that holds the number of elements; without it there is one. */
  readonly count?: string;
  /** The kernel touches no more elements than this, whatever `count` says. */
  readonly maxCount?: number;
}

export const elementSize = ({ pointee }: PointerArgument): number => (typeof pointee === "string" ? 1 : pointee.size);

export type Argument = ValueArgument | PointerArgument;

export interface Signature {
  readonly returns: c.IntegerType;
  readonly args: readonly Argument[];
}

type Extent = Pick<PointerArgument, "count" | "maxCount">;

function value<Value extends number | bigint>(
  name: string,
  type: c.IntegerType<Value>,
  constants?: ConstantGroup,
): ValueArgument<Value> {
  return { kind: "value", name, type, constants };
}

const handle = (name = "handle"): ValueArgument<number> => value(name, c.zx_handle_t);
const options = (constants?: ConstantGroup): ValueArgument<number> => value("options", c.uint32_t, constants);
const key = value("key", c.uint64_t);
const rights = value("rights", c.zx_rights_t, groups.rights);
const signals = (name = "signals"): ValueArgument<number> => value(name, c.zx_signals_t, groups.signals);
const deadline = value("deadline", c.zx_instant_mono_t, groups.time);

function input(name: string, pointee: PointerArgument["pointee"], extent?: Extent): PointerArgument {
  return { kind: "pointer", name, direction: "in", pointee, ...extent };
}

function output(name: string, pointee: PointerArgument["pointee"], extent?: Extent): PointerArgument {
  return { kind: "pointer", name, direction: "out", pointee, ...extent };
}

function row<Result extends number | bigint, Args extends Argument[]>(
  returns: c.IntegerType<Result>,
  ...args: Args
): { readonly returns: c.IntegerType<Result>; readonly args: Readonly<Args> } {
  return { returns, args };
}

const status = c.zx_status_t;

/** One row per syscall. The dispatcher, the tracer, the fuzzer and the C declarations all read it. */
export const syscallTable = {
  zx_system_suspend_enter: row(
    status,
    handle("resource"),
    value("resume_deadline", c.zx_instant_boot_t, groups.time),
    value("options", c.uint64_t, groups.suspendOptions),
    output("out_header", structs.zx_wake_source_report_header_t),
    output("out_entries", structs.zx_wake_source_report_entry_t, { count: "num_entries" }),
    value("num_entries", c.uint32_t),
    output("actual_entries", c.uint32_t),
  ),

  zx_interrupt_create: row(
    status,
    handle("resource"),
    value("vector", c.uint32_t),
    options(groups.interruptOptions),
    output("out", c.zx_handle_t),
  ),
  zx_interrupt_bind: row(status, handle(), handle("port"), key, options(groups.bindOptions)),
  zx_interrupt_trigger: row(status, handle(), options(), value("timestamp", c.zx_time_t, groups.time)),
  zx_interrupt_ack: row(status, handle()),
  zx_interrupt_wait: row(status, handle(), output("timestamp", c.zx_time_t)),
  zx_interrupt_destroy: row(status, handle()),

  zx_port_create: row(status, options(groups.portOptions), output("out", c.zx_handle_t)),
  zx_port_wait: row(status, handle(), deadline, output("packet", structs.zx_port_packet_t)),
  zx_port_queue: row(status, handle(), input("packet", structs.zx_port_packet_t)),

  zx_resource_create: row(
    status,
    handle("parent"),
    options(groups.resourceOptions),
    value("base", c.uint64_t),
    value("size", c.size_t),
    input("name", "char", { count: "name_size", maxCount: ZX_MAX_NAME_LEN - 1 }),
    value("name_size", c.size_t),
    output("out", c.zx_handle_t),
  ),

  zx_handle_close: row(status, handle()),
  zx_handle_duplicate: row(status, handle(), rights, output("out", c.zx_handle_t)),

  zx_object_get_info: row(
    status,
    handle(),
    value("topic", c.uint32_t, groups.infoTopic),
    output("buffer", "void", { count: "size", maxCount: structs.zx_info_resource_t.size }),
    value("size", c.size_t),
    output("actual", c.size_t),
    output("avail", c.size_t),
  ),
  zx_object_wait_one: row(status, handle(), signals(), deadline, output("observed", c.zx_signals_t)),

  zx_nanosleep: row(status, deadline),
  zx_deadline_after: row(c.zx_instant_mono_t, value("duration", c.zx_duration_t, groups.time)),
  zx_clock_get_boot: row(c.zx_instant_boot_t),
  zx_clock_get_monotonic: row(c.zx_instant_mono_t),

  zx_event_create: row(status, options(), output("out", c.zx_handle_t)),
  zx_object_signal: row(status, handle(), signals("clear"), signals("set")),
  zx_object_wait_async: row(status, handle(), handle("port"), key, signals(), options(groups.waitOptions)),
  zx_port_cancel: row(status, handle("port"), handle("source"), key),
  zx_port_cancel_key: row(status, handle("port"), options(), key),
  zx_timer_create: row(
    status,
    options(groups.timerOptions),
    value("clock", c.zx_clock_t, groups.clock),
    output("out", c.zx_handle_t),
  ),
  zx_timer_set: row(
    status,
    handle(),
    value("deadline", c.zx_time_t, groups.time),
    value("slack", c.zx_duration_t, groups.time),
  ),
  zx_timer_cancel: row(status, handle()),
  zx_handle_replace: row(status, handle(), rights, output("out", c.zx_handle_t)),
} as const satisfies Record<string, Signature>;

/** The C name of a syscall. */
export type SyscallName = keyof typeof syscallTable;
