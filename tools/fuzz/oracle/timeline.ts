import { ZX_TIME_INFINITE } from "../../../abi/constants";
import type { Settings } from "../../programs/program";
import { unspecifiedIf } from "./verdicts";

export type Clock = "boot" | "monotonic";

export interface Alarm {
  clock: Clock;
  when: bigint;
  fire(): void;
  /** If it falls due while the system sleeps, it waits for the wake. */
  deferred: boolean;
}

/** Programs stay well clear of the end of time, where clocks saturate. */
const HORIZON = 1n << 62n;

/** The two clocks, their timers, and the phases of a suspend. */
export class Timeline {
  now = 0n;
  phase: "awake" | "entering" | "asleep" | "resuming" = "awake";
  /** The time spent asleep, up to the last wake. */
  slept = 0n;
  private sleepsAt = 0n;
  private timers: Alarm[] = [];
  private suspendTimers: Alarm[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly afterTimer: () => void,
  ) {}

  get monotonic(): bigint {
    return (this.phase === "asleep" ? this.sleepsAt : this.now) - this.slept;
  }

  on(clock: Clock): bigint {
    return clock === "boot" ? this.now : this.monotonic;
  }

  /** Whether this is the instant at which the system falls asleep, when a thread may or may not still run. */
  get fallingAsleep(): boolean {
    return (this.phase === "entering" || this.phase === "asleep") && this.now === this.sleepsAt;
  }

  get hasTimers(): boolean {
    return this.timers.length > 0;
  }

  /** Whether a boot timer is set that cannot fire until the system wakes. */
  get hasDeferred(): boolean {
    return this.phase === "asleep" && this.timers.some(({ clock, deferred }) => deferred && clock === "boot");
  }

  get timerIsDue(): boolean {
    return this.timers.some((timer) => this.dueAt(timer) <= this.now);
  }

  set(clock: Clock, when: bigint, fire: () => void, inSleep?: "after sleep"): Alarm {
    const timer = { clock, when, fire, deferred: inSleep !== undefined };
    if (when !== ZX_TIME_INFINITE) this.timers.push(timer);
    return timer;
  }

  cancel(timer: Alarm): void {
    this.timers = this.timers.filter((other) => other !== timer);
  }

  /** Fires the next timer, if one falls due by `limit`. */
  fireNext(limit = ZX_TIME_INFINITE - 1n): boolean {
    let next: Alarm | undefined;
    for (const timer of this.timers) if (!next || this.dueAt(timer) < this.dueAt(next)) next = timer;
    if (!next || this.dueAt(next) > limit) return false;
    this.now = this.dueAt(next);
    unspecifiedIf(this.now > HORIZON);
    this.cancel(next);
    next.fire();
    this.afterTimer();
    return true;
  }

  advance(duration: bigint): void {
    const end = this.now + duration;
    while (this.fireNext(end));
    this.now = end;
  }

  suspend(deadline: bigint, onDeadline: () => void): void {
    this.phase = "entering";
    this.sleepsAt = this.now + this.settings.enterLatency;
    this.suspendTimers = [
      this.set("boot", deadline, onDeadline),
      this.set("boot", this.sleepsAt, () => (this.phase = "asleep")),
    ];
  }

  wake(): void {
    if (this.phase !== "entering" && this.phase !== "asleep") return;
    if (this.phase === "asleep") this.slept += this.now - this.sleepsAt;
    this.phase = "resuming";
    for (const timer of this.suspendTimers) this.cancel(timer);
    // One that falls due in the very instant of the wake may signal before the threads run, or after.
    unspecifiedIf(this.timers.some((timer) => timer.deferred && this.dueAt(timer) === this.now));
    const overdue = this.timers.filter(({ clock, when, deferred }) => deferred && clock === "boot" && when < this.now);
    for (const timer of overdue.sort((a, b) => Number(a.when - b.when))) {
      this.cancel(timer);
      timer.fire();
    }
    unspecifiedIf(this.settings.resumeLatency === 0n && this.timerIsDue);
    this.set("boot", this.now + this.settings.resumeLatency, () => (this.phase = "awake"));
  }

  private dueAt({ clock, when, deferred }: Alarm): bigint {
    if (this.phase === "asleep" && (deferred || clock === "monotonic")) return ZX_TIME_INFINITE;
    return clock === "boot" ? when : when + this.slept;
  }
}
