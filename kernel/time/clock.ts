// Simulated time and threads: the two clocks, their timers, and the scheduler that runs each call as a thread.
import { ZX_TIME_INFINITE } from "../../abi/constants";
import { firesBefore, type Timer, TimerQueue } from "./timer-queue";

/** `time` is a clock's reading, never negative, so only the upper end can saturate. */
export function addTime(time: bigint, duration: bigint): bigint {
  const sum = time + duration;
  return sum < ZX_TIME_INFINITE ? sum : ZX_TIME_INFINITE;
}

const later = (a: bigint, b: bigint): bigint => (a > b ? a : b);

function expire(timer: Timer): void {
  timer.cancel();
  timer.fire();
}

/** The boot clock, the monotonic clock that stands still while the system sleeps, and the timers on both. */
export class Clock {
  boot = 0n;
  #asleepSince: bigint | undefined;
  #timeAsleep = 0n;
  #timersSet = 0;
  readonly #bootTimers = new TimerQueue();
  readonly #deferrableTimers = new TimerQueue();
  readonly #monotonicTimers = new TimerQueue();

  get asleep(): boolean {
    return this.#asleepSince !== undefined;
  }

  get monotonic(): bigint {
    return (this.#asleepSince ?? this.boot) - this.#timeAsleep;
  }

  sleep(): void {
    this.#asleepSince = this.boot;
  }

  /** Ends the sleep, if there is one, and fires the timers that it held back. */
  wake(): void {
    if (!this.asleep) return;
    this.#timeAsleep = this.boot - this.monotonic;
    this.#asleepSince = undefined;
    const timers = this.#deferrableTimers;
    while (timers.first && timers.first.due <= this.boot) expire(timers.first);
  }

  /** Fires also while the system sleeps. */
  atBoot(time: bigint, fire: () => void): Timer {
    return this.#bootTimers.add(later(time, this.boot), this.#timersSet++, fire);
  }

  /** Fires at the wake if `time`, which must not be in the past, comes while the system sleeps. */
  atBootOrWake(time: bigint, fire: () => void): Timer {
    return this.#deferrableTimers.add(time, this.#timersSet++, fire);
  }

  /** `time` must not be in the past. */
  atMonotonic(time: bigint, fire: () => void): Timer {
    return this.#monotonicTimers.add(time, this.#timersSet++, fire);
  }

  /** Whether time can move to a timer: one that is finite, and not held back by the sleep. */
  get hasTimerToFire(): boolean {
    return this.#dueOnBoot(this.#next()) < ZX_TIME_INFINITE;
  }

  /** Moves to the next timer and fires it, unless none is due by the boot time `limit`. */
  fireNext(limit: bigint): boolean {
    const queue = this.#next();
    const due = this.#dueOnBoot(queue);
    if (due > limit || due >= ZX_TIME_INFINITE) return false;
    this.boot = due;
    expire(queue.first as Timer);
    return true;
  }

  /** The queue whose first timer fires next. */
  #next(): TimerQueue {
    if (this.asleep) return this.#bootTimers;
    return this.#sooner(this.#sooner(this.#bootTimers, this.#deferrableTimers), this.#monotonicTimers);
  }

  /** `a` must be on the boot clock. */
  #sooner(a: TimerQueue, b: TimerQueue): TimerQueue {
    return b.first && (!a.first || firesBefore(this.#dueOnBoot(b), b.first.order, a.first)) ? b : a;
  }

  #dueOnBoot(queue: TimerQueue): bigint {
    const due = queue.first?.due ?? ZX_TIME_INFINITE;
    return queue === this.#monotonicTimers ? due + this.#timeAsleep : due;
  }
}
