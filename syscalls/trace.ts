import { nameOf, statusName } from "../abi/constant-groups";
import { type Argument, type Signature, syscallTable } from "../abi/syscall-table";
import type { Integer } from "../kernel/arguments";
import type { Kernel } from "../kernel/kernel";
import { Listeners } from "../kernel/listeners";
import type { Machine } from "../kernel/machine";
import type { Process } from "../kernel/process";
import type { CallResult, Task } from "../kernel/time/thread";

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

const tracersOf = new WeakMap<Machine, Listeners<SyscallTracer>>();

/** Shows `tracer` every call of every process and thread of `kernel`. Returns a function that stops it. */
export function traceSyscalls(kernel: Kernel, tracer: SyscallTracer): () => void {
  const { machine } = kernel;
  const tracers = tracersOf.get(machine) ?? new Listeners();
  tracersOf.set(machine, tracers);
  return tracers.add(tracer);
}

export const isTraced = (proc: Process): boolean => tracersOf.has(proc.machine);

/** Runs `act` between the tracers' two methods. */
export function* traced(
  proc: Process,
  name: string,
  args: readonly Integer[],
  act: () => CallResult | Task<CallResult>,
): Task<CallResult> {
  const tracers = tracersOf.get(proc.machine) as Listeners<SyscallTracer>;
  const call = { proc, name, args, time: proc.machine.clock.boot };
  for (const { listener } of tracers.all) listener.onCall?.(call);
  const outcome = act();
  const result = typeof outcome === "object" ? yield* outcome : outcome;
  for (const { listener } of tracers.all) listener.onReturn?.(call, result);
  return result;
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
