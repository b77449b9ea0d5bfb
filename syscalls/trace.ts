import { nameOf, statusName } from "../abi/constant-groups";
import { type Argument, type Signature, syscallTable } from "../abi/syscall-table";
import type { Integer } from "../kernel/arguments";
import type { Kernel } from "../kernel/kernel";
import { Listeners } from "../kernel/listeners";
import type { Machine } from "../kernel/machine";
import type { Process } from "../kernel/process";

/** A call as the kernel sees it. */
export interface TracedCall {
  readonly proc: Process;
  readonly name: string;
  /** The arguments, cut to their C types. */
  readonly args: readonly Integer[];
  /** The boot time at which the call acts. */
  readonly time: bigint;
}

/** Sees calls. Both methods get the same `call` object. */
export interface SyscallTracer {
  /** Just before the call acts. */
  onCall?(call: TracedCall): void;
  /** When it returns, which a blocked call may never do. */
  onReturn?(call: TracedCall, result: Integer): void;
}

export const tracersOf = new WeakMap<Machine, Listeners<SyscallTracer>>();

/** Shows `tracer` every call of every process and thread of `kernel`. Returns a function that stops it. */
export function traceSyscalls({ machine }: Kernel, tracer: SyscallTracer): () => void {
  const tracers = tracersOf.get(machine) ?? new Listeners();
  tracersOf.set(machine, tracers);
  return tracers.add(tracer);
}

function formatArgument(value: Integer, argument: Argument | undefined): string {
  if (argument?.kind === "pointer") return value === 0n ? "NULL" : `0x${value.toString(16)}`;
  if (argument?.type.name === "zx_handle_t") return value === 0 ? "ZX_HANDLE_INVALID" : `0x${value.toString(16)}`;
  return argument?.constants ? nameOf(value, argument.constants) : String(value);
}

/** A call as C would spell it, with flags by name, and with its result if one is given. */
export function formatCall({ name, args }: Pick<TracedCall, "name" | "args">, result?: Integer): string {
  const signature = (syscallTable as Partial<Record<string, Partial<Signature>>>)[name];
  const call = `${name}(${args.map((value, index) => formatArgument(value, signature?.args?.[index])).join(", ")})`;
  if (result === undefined) return call;
  return `${call} = ${typeof result === "number" ? statusName(result) : result}`;
}
