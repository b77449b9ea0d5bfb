import type { Clock } from "../time/clock";
import { Link, List } from "../list";
import { type Task, WaitQueue } from "../time/thread";
import type { Timer } from "../time/timer-queue";
import type { WakeSources } from "./wake-sources";

export interface Latencies {
  readonly enterLatency: bigint;
  readonly resumeLatency: bigint;
}

/** Takes the system through entering, sleep and resuming, for one caller at a time. */
export class Power {
  /** The callers in line. The first has the turn. */
  readonly #turns = new List<WaitQueue>();
  /** Set while the system enters or sleeps. */
  #onWake: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly sources: WakeSources,
    private readonly latencies: Latencies,
  ) {}

  /** Runs `task` once every suspend that was called before it has returned. */
  *inTurn<Result>(task: Task<Result>): Task<Result> {
    const turn = new Link(new WaitQueue());
    this.#turns.pushBack(turn);
    try {
      while (this.#turns.first !== turn) yield { reason: "another thread's suspend to end", queue: turn.item };
      return yield* task;
    } finally {
      turn.remove();
      this.#turns.first?.item.wakeAll();
    }
  }

  /** Returns once the system has resumed, or at once if it may not suspend. */
  *suspend(deadline: bigint): Task<void> {
    const { clock, sources } = this;
    if (deadline < clock.boot) {
      sources.fireDeadline();
      return;
    }
    if (sources.anySignaled) return;

    const caller = new WaitQueue();
    const entered = clock.atBoot(clock.boot + this.latencies.enterLatency, () => clock.sleep());
    const timeout = clock.atBoot(deadline, () => sources.fireDeadline());
    let resumed: Timer | undefined;
    this.#onWake = () => {
      entered.cancel();
      timeout.cancel();
      clock.wake();
      resumed = clock.atBoot(clock.boot + this.latencies.resumeLatency, () => caller.wakeAll());
    };
    try {
      yield { reason: "a wake source to be signaled, or its deadline", queue: caller };
    } finally {
      this.wake();
      resumed?.cancel();
    }
  }

  /** Starts to resume, if the system is entering or asleep. */
  wake(): void {
    const onWake = this.#onWake;
    this.#onWake = undefined;
    onWake?.();
  }
}
