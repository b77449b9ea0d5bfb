// The signals of events, timers and interrupts, and the waits that watch them.
import * as zx from "../../../abi/constants";
import { zx_signals_t } from "../../../abi/integers";
import type { Handler, Invocation } from "./invocation";
import type { AsyncWait, Handle, Waitable } from "./objects";
import type { State } from "./state";
import { unspecifiedIf } from "./verdicts";

const TIMESTAMPS = zx.ZX_WAIT_ASYNC_TIMESTAMP | zx.ZX_WAIT_ASYNC_BOOT_TIMESTAMP;

/** Ports and resources have no handle with the right to wait or to signal. */
const waitableHandle = (call: Invocation, name: string, right: number): Handle<Waitable> =>
  call.handle(name, right) as Handle<Waitable>;

function fire(model: State, { source, port, key, wanted, options }: AsyncWait): void {
  const { now, monotonic } = model.time;
  const timestamp = options & TIMESTAMPS ? (options & zx.ZX_WAIT_ASYNC_TIMESTAMP ? monotonic : now) : 0n;
  const signal = {
    trigger: BigInt(wanted),
    observed: BigInt(source.object.signals),
    count: 1n,
    timestamp,
    reserved1: 0n,
  };
  model.touch(port);
  model.cite("async-wait-fires");
  port.packets.push({ source, fields: { key, type: BigInt(zx.ZX_PKT_TYPE_SIGNAL_ONE), status: 0n, signal } });
}

export function changeSignals(model: State, object: Waitable, clear: number, set: number): void {
  const raised = set & ~object.signals;
  object.signals = ((object.signals & ~clear) | set) >>> 0;
  if (raised === 0) return;
  for (const waiter of object.waiters) if (waiter.wanted & object.signals) waiter.observed ??= object.signals;
  const fired = model.takeWaits(({ source, wanted }) => source.object === object && (wanted & object.signals) !== 0);
  if (fired.length > 1) model.cite("newest-wait-first");
  if (fired.some(({ wanted }) => (wanted & raised) === 0)) model.cite("any-rise-fires");
  for (const wait of fired.reverse()) fire(model, wait);
}

export const signalHandlers = {
  zx_event_create(call) {
    call.refuseIf(call.narrow("options") !== 0, zx.ZX_ERR_INVALID_ARGS, "unknown-options");
    return call.returnHandle((name) => ({ type: "event", name, signals: 0, waiters: [] }));
  },

  zx_object_signal(call, model) {
    const { object } = waitableHandle(call, "handle", zx.ZX_RIGHT_SIGNAL);
    const [clear, set] = [call.narrow("clear"), call.narrow("set")];
    const allowed = zx.ZX_USER_SIGNAL_ALL | (object.type === "event" ? zx.ZX_EVENT_SIGNALED : 0);
    call.refuseIf((clear | set) & ~allowed, zx.ZX_ERR_INVALID_ARGS, "forbidden-signal");
    if (clear & (set | object.signals)) model.cite("signal-changes");
    changeSignals(model, object, clear, set);
    return zx.ZX_OK;
  },

  zx_object_wait_async(call, model) {
    const options = call.narrow("options");
    call.refuseIf(options & ~(TIMESTAMPS | zx.ZX_WAIT_ASYNC_EDGE), zx.ZX_ERR_INVALID_ARGS, "options-first");
    call.refuseIf((options & TIMESTAMPS) === TIMESTAMPS, zx.ZX_ERR_INVALID_ARGS, "two-timestamps");
    const port = call.object("port", "port", zx.ZX_RIGHT_WRITE);
    const source = waitableHandle(call, "handle", zx.ZX_RIGHT_WAIT);
    const wait = { source, port, key: call.wide("key"), wanted: call.narrow("signals"), options };
    const isSet = (wait.wanted & source.object.signals) !== 0;
    const edge = (options & zx.ZX_WAIT_ASYNC_EDGE) !== 0;
    if (isSet) model.cite(edge ? "edge-waits" : "fires-at-once");
    if (isSet && !edge) fire(model, wait);
    else model.waits.push(wait);
    return zx.ZX_OK;
  },

  zx_object_wait_one(call, model) {
    const find = (): Handle<Waitable> => waitableHandle(call, "handle", zx.ZX_RIGHT_WAIT);
    const wouldFault = !call.isZero("observed") && call.room("observed", "out") < zx_signals_t.size;
    unspecifiedIf(wouldFault && call.wouldRefuse(find));
    const handle = find();
    const { object } = handle;
    const wanted = call.narrow("signals");
    const waiter = { wanted, observed: wanted & object.signals ? object.signals : undefined };
    object.waiters.push(waiter);
    if (object.type === "interrupt" && object.vector === undefined) model.cite("untriggered");
    const end = (status: number, observed?: number): number => {
      object.waiters.splice(object.waiters.indexOf(waiter), 1);
      call.copyOutUnlessNull("observed", zx_signals_t.size, observed === undefined ? null : BigInt(observed >>> 0));
      return status;
    };
    return {
      attempt() {
        if (!model.handles.live.includes(handle)) {
          model.cite("close-cancels-wait");
          // The last close also destroys an interrupt, which sets a signal before or after the wait ends.
          const destroyed = object.type === "interrupt" && !model.handles.reaches(object);
          return end(zx.ZX_ERR_CANCELED, destroyed ? undefined : object.signals | zx.ZX_SIGNAL_HANDLE_CLOSED);
        }
        if (waiter.observed === undefined) return undefined;
        // If the signals have changed again, the thread may see either state.
        return end(zx.ZX_OK, waiter.observed === object.signals ? object.signals : undefined);
      },
      deadline: call.wide("deadline"),
      timeout: () => end(zx.ZX_ERR_TIMED_OUT, object.signals),
    };
  },
} satisfies Record<string, Handler>;
