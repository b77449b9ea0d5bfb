import * as zx from "../../abi/constants";
import type { SyscallName } from "../../abi/syscall-table";
import type { Handle } from "../../kernel/objects/handles";
import { Interrupt } from "../../kernel/objects/interrupt";
import { KernelObject } from "../../kernel/objects/object";
import { giveHandle, type Handlers } from "../handler";

function isLastOfSource(interrupt: Handle<Interrupt> | number): boolean {
  return typeof interrupt !== "number" && interrupt.object.holdsSource && interrupt.object.handleCount === 1;
}

export const handleHandlers: Handlers<SyscallName & `zx_handle_${string}`> = {
  *zx_handle_close({ handles, machine: { reporter } }, handle) {
    if (isLastOfSource(handles.get(handle, Interrupt))) yield* reporter.untilIdle();
    return handle === zx.ZX_HANDLE_INVALID || handles.close(handle) ? zx.ZX_OK : zx.ZX_ERR_BAD_HANDLE;
  },

  zx_handle_duplicate(proc, handle, rights, out) {
    const source = proc.handles.get(handle, KernelObject, zx.ZX_RIGHT_DUPLICATE);
    if (typeof source === "number") return source;
    const wanted = rights === zx.ZX_RIGHT_SAME_RIGHTS ? source.rights : rights;
    if (wanted & ~source.rights) return zx.ZX_ERR_INVALID_ARGS;
    return giveHandle(proc, out, source.object, wanted);
  },
};
