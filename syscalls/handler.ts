import { ZX_OK } from "../abi/constants";
import { zx_handle_t } from "../abi/integers";
import type { SyscallName, syscallTable, ValueArgument } from "../abi/syscall-table";
import type { KernelObject } from "../kernel/objects/object";
import type { Process } from "../kernel/process";
import type { Task } from "../kernel/time/thread";
import type { ResultOf } from "./signatures";

type Values<Args> = { -readonly [Index in keyof Args]: Args[Index] extends ValueArgument<infer V> ? V : bigint };

/** The handlers of some syscalls, typed by their rows. One that can block is a generator. */
export type Handlers<Name extends SyscallName> = {
  [N in Name]: (proc: Process, ...args: Values<(typeof syscallTable)[N]["args"]>) => ResultOf<N> | Task<ResultOf<N>>;
};

export const NULL = 0n;

/** Gives the caller a handle to `object` through `out`. If that faults, the handle is closed, so nothing leaks. */
export function giveHandle(proc: Process, out: bigint, object: KernelObject, rights?: number): number {
  const handle = proc.handles.add(object, rights);
  const status = proc.memory.copy.integerToUser(out, zx_handle_t, handle);
  if (status !== ZX_OK) proc.handles.close(handle);
  return status;
}
