// Kernel objects, the handles that refer to them, and the signals that threads and ports wait for.
import { ZX_SIGNAL_HANDLE_CLOSED, ZX_USER_SIGNAL_ALL } from "../../abi/constants";
import { List } from "../list";
import type { WaitQueue } from "../time/thread";

export interface Handle<Target extends KernelObject = KernelObject> {
  readonly object: Target;
  readonly rights: number;
}

/** A thread in `zx_object_wait_one`. */
export interface Observer {
  readonly handle: Handle;
  readonly signals: number;
  readonly queue: WaitQueue;
  /** The object's signals at the instant that ended the wait. They may be gone before the thread runs. */
  observed?: number;
}

/** A port's wait for signals. Either method takes it off the object's list. */
export interface AsyncWait {
  readonly handle: Handle;
  readonly signals: number;
  fire(observed: number): void;
  cancel(): void;
}

/** What a handle refers to. */
export abstract class KernelObject {
  abstract readonly type: number;
  abstract readonly defaultRights: number;
  /** The signals that `zx_object_signal` may change. */
  readonly userSignals: number = ZX_USER_SIGNAL_ALL;
  handleCount = 0;
  readonly observers = new List<Observer>();
  /** Newest first, the order in which they fire. */
  readonly asyncWaits = new List<AsyncWait>();
  #signals = 0;

  constructor(readonly koid: bigint) {}

  get signals(): number {
    return this.#signals;
  }

  /** Clears, then sets, as one change. If any bit rises, each wait for a signal that is now set ends. */
  updateSignals(clear: number, set: number): void {
    const rises = (set & ~this.#signals) !== 0;
    const signals = (this.#signals = ((this.#signals & ~clear) | set) >>> 0);
    if (!rises) return;
    for (const observer of this.observers) if (observer.signals & signals) release(observer, signals);
    for (const wait of this.asyncWaits) if (wait.signals & signals) wait.fire(signals);
  }

  onLastHandleClosed?(): void;

  onHandleClosed(handle: Handle): void {
    const observed = (this.#signals | ZX_SIGNAL_HANDLE_CLOSED) >>> 0;
    for (const observer of this.observers) if (observer.handle === handle) release(observer, observed);
    for (const wait of this.asyncWaits) if (wait.handle === handle) wait.cancel();
    if (--this.handleCount === 0) this.onLastHandleClosed?.();
  }
}

function release(observer: Observer, observed: number): void {
  observer.observed ??= observed;
  observer.queue.wakeAll();
}
