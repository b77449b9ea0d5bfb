import type { SyscallName } from "../../abi/syscall-table";
import type { Machine } from "../../kernel/machine";
import type { Process } from "../../kernel/process";
import { addTime } from "../../kernel/time/clock";
import type { CallResult, Thread } from "../../kernel/time/thread";
import { createThread } from "../../syscalls/dispatcher";
import { DeadlockError } from "../../syscalls/raw-api";
import { afterMicrotasks, afterRealTime } from "./macrotask";

/** A deadlock's message lists no more waiters than this. */
const MAX_WAITERS_SHOWN = 12;
/** How many syscall latencies `afterOtherCalls` waits, if other tasks keep calling. */
const MAX_TURNS_GIVEN_UP = 100;
/** How long real work may hold time still before the user is told. */
const PATIENCE_MS = 3000;

const REAL_WORLD = "A simulation does not wait for real timers or I/O unless they are passed to sim.external.";

const forever = <Value>(): Promise<Value> => new Promise(() => undefined);

/** Runs async tasks on a kernel: it moves time one step, lets every task run until it waits again, and repeats. */
export class EventLoop {
  /** The calls that have not returned, and what to call each in a message. */
  readonly #calls = new Map<Thread, string>();
  /** Real work that time waits for. Each gives the function that hands its result to the task. */
  readonly #external: Promise<() => void>[] = [];
  /** Calls whose latency has yet to pass. */
  #arriving = 0;
  #steps = 0;
  #fail: ((error: unknown) => void) | undefined;
  #cancelWarning: (() => void) | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly maxSteps: number,
  ) {}

  /** Settles as `test` does. Whatever still waits then is dropped: its promise never settles. */
  run<Result>(test: () => Result | PromiseLike<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const end =
        <Value>(settle: (value: Value) => void) =>
        (value: Value): void => {
          this.#stop();
          settle(value);
        };
      this.#fail = end(reject);
      this.machine.scheduler.isSimulated = true;
      new Promise<Result>((start) => start(test())).then(end(resolve), this.#fail);
      afterMicrotasks(this.#step);
    });
  }

  /** Makes a call from a thread of its own, after `latency`. */
  call(who: string, proc: Process, name: SyscallName, args: readonly unknown[], latency: bigint): Promise<CallResult> {
    if (!this.#fail) return forever();
    const { clock, scheduler } = this.machine;
    return new Promise((resolve) => {
      const thread = createThread(proc, name, args, (result) => {
        this.#calls.delete(thread);
        resolve(result);
      });
      this.#calls.set(thread, who);
      this.#arriving++;
      // Never at once, or a task that loops over calls would run before the others with no end.
      clock.atBoot(addTime(clock.boot, latency), () => {
        this.#arriving--;
        if (this.#fail) scheduler.start(thread);
      });
    });
  }

  /** Resolves once the other tasks have no call on its way, as if the caller had been preempted until then. */
  async afterOtherCalls(): Promise<void> {
    const { clock, latencies } = this.machine;
    let turns = 0;
    do {
      await new Promise<void>((resolve) => clock.atBoot(clock.boot + latencies.syscallLatency, resolve));
    } while (this.#arriving > 0 && ++turns < MAX_TURNS_GIVEN_UP);
  }

  /** Time stands still until `work` settles. Results are handed over in the order asked, so that every run is the same. */
  external<Value>(work: PromiseLike<Value>): Promise<Value> {
    return new Promise((resolve) => {
      const settled = Promise.resolve(work);
      const handOver = (): (() => void) => () => resolve(settled);
      this.#external.push(settled.then(handOver, handOver));
    });
  }

  readonly #step = (): void => {
    if (!this.#fail) return;
    const external = this.#external.shift();
    if (external) {
      this.#cancelWarning = afterRealTime(PATIENCE_MS, () => this.#warnOfStandstill());
      void external.then((handOver) => {
        this.#cancelWarning?.();
        if (this.#fail) handOver();
        afterMicrotasks(this.#step);
      });
      return;
    }
    try {
      if (++this.#steps > this.maxSteps) throw this.#endless();
      if (!this.machine.scheduler.runNextTimer()) throw this.#deadlock();
      afterMicrotasks(this.#step);
    } catch (error) {
      this.#fail(error);
    }
  };

  #stop(): void {
    this.#fail = undefined;
    this.#cancelWarning?.();
    for (const thread of this.#calls.keys()) thread.abandon();
    // Giving up a suspend can make a thread ready that was given up before it.
    for (const thread of this.#calls.keys()) thread.link.remove();
    this.#calls.clear();
    this.machine.scheduler.isSimulated = false;
  }

  #waiters(): string {
    const lines = [...this.#calls].map(([thread, who]) => `\n  ${who} waits for ${thread.waitsFor}`);
    const hidden = lines.splice(MAX_WAITERS_SHOWN).length;
    return lines.join("") + (hidden > 0 ? `\n  and ${hidden} more` : "");
  }

  #deadlock(): DeadlockError {
    const { asleep } = this.machine.clock;
    if (asleep) return new DeadlockError(`the system sleeps, and nothing is scheduled to wake it:${this.#waiters()}`);
    const waiters = this.#calls.size > 0 ? `:${this.#waiters()}` : ", and no task waits on the simulation.";
    return new DeadlockError(
      `the test has not ended, but nothing more is scheduled to happen${waiters}\n${REAL_WORLD}`,
    );
  }

  /** Work that itself waits for the simulation never ends, but looks just like slow work. */
  #warnOfStandstill(): void {
    console.warn(
      `zircon-wake: sim.external has held simulated time still for ${PATIENCE_MS / 1000} real seconds. If its work ` +
        `waits for the simulation, it will never end: pass only the real I/O. ${this.#underWay()}`,
    );
  }

  #underWay(): string {
    const callers = [...new Set(this.#calls.values())].slice(0, MAX_WAITERS_SHOWN).join(", ");
    return `Under way: ${callers || "no call"}.`;
  }

  #endless(): RangeError {
    const advice = "Either a task loops while the test waits for what never comes, or maxSteps must be raised.";
    return new RangeError(`the test has not ended after ${this.maxSteps} steps. ${advice} ${this.#underWay()}`);
  }
}
