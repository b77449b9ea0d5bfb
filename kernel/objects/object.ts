import { ZX_SIGNAL_HANDLE_CLOSED } from "../../abi/constants";
import type { Handle } from "./handles";
import type { WaitQueue } from "../time/thread";

/** A thread in `zx_object_wait_one`. */
export interface Observer {
  readonly handle: Handle;
  readonly signals: number;
  readonly queue: WaitQueue;
  /** The object's signals at the instant that ended the wait. They may be gone before the thread runs. */
  observed?: number;
}

/** What a handle refers to. */
export abstract class KernelObject {
  abstract readonly type: number;
  abstract readonly defaultRights: number;
  handleCount = 0;
  readonly observers = new Set<Observer>();

  constructor(readonly koid: bigint) {}

  signals(): number {
    return 0;
  }

  onLastHandleClosed?(): void;

  onHandleClosed(handle: Handle): void {
    this.#release((observer) => observer.handle === handle, this.signals() | ZX_SIGNAL_HANDLE_CLOSED);
    if (--this.handleCount === 0) this.onLastHandleClosed?.();
  }

  /** Ends the waits for any of `signals`. */
  protected announce(signals: number): void {
    this.#release((observer) => (observer.signals & signals) !== 0, signals);
  }

  #release(matches: (observer: Observer) => boolean, observed: number): void {
    for (const observer of this.observers) {
      if (!matches(observer)) continue;
      observer.observed ??= observed;
      observer.queue.wakeAll();
    }
  }
}
