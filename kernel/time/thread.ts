import { Link, List } from "../list";
import type { Clock } from "./clock";
import type { Timer } from "./timer-queue";

/** Blocks a thread until `queue` is woken or the monotonic `deadline` comes. */
interface Wait {
  /** Completes "waits for …". */
  readonly reason: string;
  readonly queue?: WaitQueue;
  readonly deadline?: bigint;
}

/** Kernel code that may block: it yields to wait, and cleans up in `finally` in case it is abandoned. */
export type Task<Result> = Generator<Wait, Result, undefined>;

/** A status, or the time that a clock call returns. */
export type CallResult = number | bigint;

export class WaitQueue extends List<Thread> {
  wakeAll(): void {
    while (this.first) this.first.item.wake();
  }
}

/** One syscall in flight. */
export class Thread {
  /** Its place in the queue that it waits in, or among the ready threads. */
  readonly link: Link<Thread> = new Link(this);
  /** Set once the call has returned. */
  result: CallResult | undefined;
  /** What it is blocked on, or was blocked on last. */
  waitsFor = "the system to wake";
  #task: Task<CallResult> | undefined;
  #timeout: Timer | undefined;

  constructor(
    private readonly scheduler: { readonly clock: Clock; makeReady(thread: Thread): void },
    /** The call. One that may block returns a task. */
    private readonly begin: () => CallResult | Task<CallResult>,
    private readonly onReturn?: (result: CallResult) => void,
  ) {}

  /** Runs until the call blocks or returns. */
  step(): void {
    const call = this.#task ?? this.begin();
    const outcome = typeof call === "object" ? (this.#task = call).next().value : call;
    if (typeof outcome !== "object") {
      this.result = outcome;
      this.onReturn?.(outcome);
      return;
    }
    const { reason, queue, deadline } = outcome;
    this.waitsFor = reason;
    queue?.pushBack(this.link);
    if (deadline !== undefined) this.#timeout = this.scheduler.clock.atMonotonic(deadline, () => this.wake());
  }

  wake(): void {
    this.#timeout?.cancel();
    this.scheduler.makeReady(this);
  }

  /** The call never returns. What it has done stands. */
  abandon(): void {
    this.#timeout?.cancel();
    this.link.remove();
    this.#task?.return(0);
  }
}
