import * as zx from "../../abi/constants";
import { size_t, zx_signals_t } from "../../abi/integers";
import { zx_info_handle_basic_t } from "../../abi/structs";
import type { SyscallName } from "../../abi/syscall-table";
import type { Clock } from "../../kernel/time/clock";
import type { Handle } from "../../kernel/objects/handles";
import { KernelObject, type Observer } from "../../kernel/objects/object";
import { type Task, WaitQueue } from "../../kernel/time/thread";
import { type Handlers, NULL } from "../handler";

function basicInfo({ object: { koid, type }, rights }: Handle): Uint8Array {
  const related_koid = zx.ZX_KOID_INVALID;
  return zx_info_handle_basic_t.encode({ koid, rights, type, related_koid, reserved: 0, padding1: [0, 0, 0, 0] });
}

/** Returns the object's signals at the instant that the wait ended. */
function* observe(handle: Handle, signals: number, deadline: bigint, clock: Clock): Task<number> {
  const { object } = handle;
  if (object.signals() & signals || clock.monotonic >= deadline) return object.signals();
  const observer: Observer = { handle, signals, queue: new WaitQueue() };
  object.observers.add(observer);
  try {
    const reason = `signals 0x${signals.toString(16)} on the object with koid ${object.koid}`;
    yield { reason, queue: observer.queue, deadline };
    return observer.observed ?? object.signals();
  } finally {
    object.observers.delete(observer);
  }
}

export const objectHandlers: Handlers<SyscallName & `zx_object_${string}`> = {
  zx_object_get_info({ handles, memory: { copy } }, value, topic, buffer, size, actual, avail) {
    const handle = handles.get(value, KernelObject);
    if (typeof handle === "number") return handle;
    if (topic === zx.ZX_INFO_HANDLE_VALID) return zx.ZX_OK;
    if (topic !== zx.ZX_INFO_HANDLE_BASIC) return zx.ZX_ERR_NOT_SUPPORTED;

    const fits = size >= zx_info_handle_basic_t.size;
    let status = fits ? copy.toUser(buffer, basicInfo(handle)) : zx.ZX_OK;
    if (status === zx.ZX_OK && actual !== NULL) status = copy.integerToUser(actual, size_t, fits ? 1n : 0n);
    if (status === zx.ZX_OK && avail !== NULL) status = copy.integerToUser(avail, size_t, 1n);
    return status === zx.ZX_OK && !fits ? zx.ZX_ERR_BUFFER_TOO_SMALL : status;
  },

  *zx_object_wait_one({ handles, memory: { copy }, machine }, value, signals, deadline, out) {
    const handle = handles.get(value, KernelObject, zx.ZX_RIGHT_WAIT);
    if (typeof handle === "number") return handle;
    const observed = yield* observe(handle, signals, deadline, machine.clock);
    const status = out === NULL ? zx.ZX_OK : copy.integerToUser(out, zx_signals_t, observed);
    if (status !== zx.ZX_OK) return status;
    if (observed & zx.ZX_SIGNAL_HANDLE_CLOSED) return zx.ZX_ERR_CANCELED;
    return observed & signals ? zx.ZX_OK : zx.ZX_ERR_TIMED_OUT;
  },
};
