import * as zx from "../../abi/constants";
import type { SyscallName } from "../../abi/syscall-table";
import { Interrupt } from "../../kernel/objects/interrupt";
import { type Handle, KernelObject } from "../../kernel/objects/object";
import type { Process } from "../../kernel/process";
import type { Task } from "../../kernel/time/thread";
import { giveHandle, type Handlers } from "../handler";

function isLastOfSource(interrupt: Handle<Interrupt> | number): boolean {
  return typeof interrupt !== "number" && interrupt.object.holdsSource && interrupt.object.handleCount === 1;
}

function* close({ handles, machine: { reporter } }: Process, handle: number): Task<number> {
  if (isLastOfSource(handles.get(handle, Interrupt))) yield* reporter.untilIdle();
  return handle === zx.ZX_HANDLE_INVALID || handles.close(handle) ? zx.ZX_OK : zx.ZX_ERR_BAD_HANDLE;
}

function duplicate(proc: Process, source: Handle, rights: number, out: bigint): number {
  const wanted = rights === zx.ZX_RIGHT_SAME_RIGHTS ? source.rights : rights;
  return wanted & ~source.rights ? zx.ZX_ERR_INVALID_ARGS : giveHandle(proc, out, source.object, wanted);
}

export const handleHandlers: Handlers<SyscallName & `zx_handle_${string}`> = {
  zx_handle_close: close,

  zx_handle_duplicate(proc, handle, rights, out) {
    const source = proc.handles.get(handle, KernelObject, zx.ZX_RIGHT_DUPLICATE);
    return typeof source === "number" ? source : duplicate(proc, source, rights, out);
  },

  *zx_handle_replace(proc, handle, rights, out) {
    const source = proc.handles.get(handle, KernelObject);
    if (typeof source === "number") return source;
    const status = duplicate(proc, source, rights, out);
    yield* close(proc, handle);
    return status;
  },
};
