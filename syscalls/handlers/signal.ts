import * as zx from "../../abi/constants";
import { zx_signals_t } from "../../abi/integers";
import { Link } from "../../kernel/list";
import { EventObject } from "../../kernel/objects/event";
import { type Handle, KernelObject, type Observer } from "../../kernel/objects/object";
import { Port } from "../../kernel/objects/port";
import type { Clock } from "../../kernel/time/clock";
import { type Task, WaitQueue } from "../../kernel/time/thread";
import { giveHandle, type Handlers, NULL } from "../handler";

const TIMESTAMPS = zx.ZX_WAIT_ASYNC_TIMESTAMP | zx.ZX_WAIT_ASYNC_BOOT_TIMESTAMP;
const WAIT_OPTIONS = TIMESTAMPS | zx.ZX_WAIT_ASYNC_EDGE;

/** Returns the object's signals at the instant that the wait ended. */
function* observe(handle: Handle, signals: number, deadline: bigint, clock: Clock): Task<number> {
  const { object } = handle;
  if (object.signals & signals || clock.monotonic >= deadline) return object.signals;
  const observer: Observer = { handle, signals, queue: new WaitQueue() };
  const place = new Link(observer);
  object.observers.pushBack(place);
  try {
    const reason = `signals 0x${signals.toString(16)} on the object with koid ${object.koid}`;
    yield { reason, queue: observer.queue, deadline };
    return observer.observed ?? object.signals;
  } finally {
    place.remove();
  }
}

export const signalHandlers: Handlers<"zx_event_create" | `zx_object_${"signal" | "wait_one" | "wait_async"}`> = {
  zx_event_create(proc, options, out) {
    return options === 0 ? giveHandle(proc, out, new EventObject(proc.machine.nextKoid())) : zx.ZX_ERR_INVALID_ARGS;
  },

  zx_object_signal({ handles }, value, clear, set) {
    const handle = handles.get(value, KernelObject, zx.ZX_RIGHT_SIGNAL);
    if (typeof handle === "number") return handle;
    if ((clear | set) & ~handle.object.userSignals) return zx.ZX_ERR_INVALID_ARGS;
    handle.object.updateSignals(clear, set);
    return zx.ZX_OK;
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

  zx_object_wait_async({ handles }, value, portHandle, key, signals, options) {
    if (options & ~WAIT_OPTIONS || (options & TIMESTAMPS) === TIMESTAMPS) return zx.ZX_ERR_INVALID_ARGS;
    const port = handles.get(portHandle, Port, zx.ZX_RIGHT_WRITE);
    if (typeof port === "number") return port;
    const handle = handles.get(value, KernelObject, zx.ZX_RIGHT_WAIT);
    if (typeof handle === "number") return handle;
    port.object.watch(handle, key, signals, options);
    return zx.ZX_OK;
  },
};
