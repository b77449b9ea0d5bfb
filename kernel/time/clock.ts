import { ZX_TIME_INFINITE } from "../../abi/constants";
import { firesBefore, type Timer, TimerQueue } from "./timer-queue";

/** `time` is a clock's reading, never negative, so only the upper end can saturate. */
export function addTime(time: bigint, duration: bigint): bigint {
  const sum = time + duration;
  return sum < ZX_TIME_INFINITE ? sum : ZX_TIME_INFINITE;
}

const later = (a: bigint, b: bigint): bigint => (a > b ? a : b);

/** The boot clock, the monotonic clock that stands still while the system sleeps, and the timers on both. */
export class Clock {
  boot = 0n;
  #asleepSince: bigint | undefined;
  #timeAsleep = 0n;
  #timersSet = 0;
  readonly #bootTimers = new TimerQueue();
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

  wake(): void {
    this.#timeAsleep = this.boot - this.monotonic;
    this.#asleepSince = undefined;
  }

  atBoot(time: bigint, fire: () => void): Timer {
    return this.#bootTimers.add(later(time, this.boot), this.#timersSet++, fire);
  }

  /** `time` must not be in the past. */
  atMonotonic(time: bigint, fire: () => void): Timer {
    return this.#monotonicTimers.add(time, this.#timersSet++, fire);
  }

  /** Moves to the next timer and fires it, unless none is due by the boot time `limit`. */
  fireNext(limit: bigint): boolean {
    let timer = this.#bootTimers.first;
    let due = timer?.due ?? ZX_TIME_INFINITE;
    const monotonic = this.asleep ? undefined : this.#monotonicTimers.first;
    if (monotonic && (!timer || firesBefore(monotonic.due + this.#timeAsleep, monotonic.order, timer))) {
      timer = monotonic;
      due = monotonic.due + this.#timeAsleep;
    }
    if (!timer || due > limit || due >= ZX_TIME_INFINITE) return false;
    this.boot = due;
    timer.cancel();
    timer.fire();
    return true;
  }
}
