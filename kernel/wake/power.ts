// Suspend and wake: the wake sources and their entries, the phases of a suspend, and the making of its report.
import type { Clock } from "../time/clock";
import { Link, List } from "../list";
import { Listeners } from "../listeners";
import { type Task, WaitQueue } from "../time/thread";
import type { Timer } from "../time/timer-queue";
import type { SuspendListener, SuspendPhase, SuspendRecord } from "./suspend-record";
import type { WakeSource } from "./wake-source";
import { DEADLINE, type WakeSources } from "./wake-sources";

export interface Latencies {
  readonly enterLatency: bigint;
  readonly resumeLatency: bigint;
}

/** Takes the system through entering, sleep and resuming, for one caller at a time. */
export class Power {
  /** They see every suspend, and no `REPORT_ONLY` call. */
  readonly listeners = new Listeners<SuspendListener>();
  /** The callers in line. The first has the turn. */
  readonly #turns = new List<WaitQueue>();
  /** Set while the system enters or sleeps. */
  #onWake: ((waker?: WakeSource) => void) | undefined;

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
    const record: SuspendRecord = { start: clock.boot, deadline, culprits: [] };
    this.#announce("start", record);
    if (deadline < clock.boot) {
      sources.fireDeadline();
      record.outcome = "expired";
      record.culprits = [DEADLINE];
    } else if (sources.anySignaled) {
      record.outcome = "blocked";
      // Finding them takes a walk of the list, which a refusal otherwise does not need.
      if (this.listeners.all.length > 0) record.culprits = sources.signaled();
    } else {
      yield* this.#sleep(record);
    }
    record.end = clock.boot;
    this.#announce("report", record);
  }

  /** Starts to resume, if the system is entering or asleep. Without a `waker`, the suspend is being given up. */
  wake(waker?: WakeSource): void {
    const onWake = this.#onWake;
    this.#onWake = undefined;
    onWake?.(waker);
  }

  *#sleep(record: SuspendRecord): Task<void> {
    const { clock, sources, latencies } = this;
    const caller = new WaitQueue();
    const entered = clock.atBoot(clock.boot + latencies.enterLatency, () => {
      clock.sleep();
      record.asleepAt = clock.boot;
      this.#announce("asleep", record);
    });
    const timeout = clock.atBoot(record.deadline, () => sources.fireDeadline());
    let resumed: Timer | undefined;
    this.#onWake = (waker) => {
      entered.cancel();
      timeout.cancel();
      clock.wake();
      resumed = clock.atBoot(clock.boot + latencies.resumeLatency, () => caller.wakeAll());
      if (!waker) return;
      record.outcome = "woken";
      record.culprits = [waker.entry.identity];
      record.wokenAt = clock.boot;
      this.#announce("wake", record);
    };
    try {
      yield { reason: "a wake source to be signaled, or its deadline", queue: caller };
    } finally {
      this.wake();
      resumed?.cancel();
    }
  }

  #announce(phase: SuspendPhase, record: SuspendRecord): void {
    for (const { listener } of this.listeners.all) listener(phase, record);
  }
}
