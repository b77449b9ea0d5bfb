import { ZX_TIME_INFINITE } from "../../abi/constants";
import { addTime, type Clock } from "./clock";
import { List } from "../list";
import type { Thread } from "./thread";

/** Calls started from one another's `onReturn` queue up past this depth, so that a long chain fits the stack. */
const MAX_NESTING = 64;
/** Started calls and callbacks cost no time, so a chain of them that never waits would spin for ever. */
const MAX_CHAIN = 1_000_000;

/** Decides what runs next: ready threads in order, then the next timer. */
export class Scheduler {
  /** Set while async tasks share the kernel. Their event loop then moves time, and no call may. */
  isSimulated = false;
  readonly #ready = new List<Thread>();
  #nesting = 0;
  #threadIsRunning = false;
  #steps = 0;
  /** How many callbacks other callbacks have scheduled for the present instant. */
  #chain = { time: 0n, length: 0 };

  constructor(readonly clock: Clock) {}

  /** True while the kernel is calling out, or a task runs: time must not move then. */
  get inCallback(): boolean {
    return this.#nesting > 0 || this.isSimulated;
  }

  makeReady(thread: Thread): void {
    this.#ready.pushBack(thread.link);
  }

  /** Runs a new thread at once or, while the system sleeps, at the wake. */
  start(thread: Thread): void {
    if (this.clock.asleep || this.#nesting >= MAX_NESTING) this.makeReady(thread);
    else this.#run(thread);
    this.runReady();
  }

  /** A running thread is never preempted: those that it makes ready run after it. */
  runReady(): void {
    const lastStep = this.#steps + this.#ready.size + MAX_CHAIN;
    while (this.#ready.first && !this.#threadIsRunning && !this.clock.asleep) {
      const thread = this.#ready.first.item;
      if (this.#steps > lastStep) {
        thread.abandon();
        throw new Error(`${MAX_CHAIN} calls started one another with no time passing; is a level line stuck asserted?`);
      }
      this.#run(thread);
    }
  }

  /** Lets the outside world act, and the threads that it makes ready run, even in the middle of a call. */
  interject(callback: () => void): void {
    const interrupted = this.#threadIsRunning;
    this.#threadIsRunning = false;
    this.#nesting++;
    try {
      callback();
      this.runReady();
    } finally {
      this.#nesting--;
      this.#threadIsRunning = interrupted;
    }
  }

  /** Lets the outside world act at a boot time. */
  at(time: bigint, callback: () => void): void {
    this.clock.atBoot(time, () => this.interject(callback));
  }

  /** Call it before `at`, for a callback that might schedule itself for ever. */
  refuseEndlessChain(time: bigint): void {
    const { boot } = this.clock;
    if (time > boot) return;
    if (this.#nesting === 0 || this.#chain.time !== boot) this.#chain = { time: boot, length: 0 };
    if (++this.#chain.length <= MAX_CHAIN) return;
    this.#chain.length = 0;
    throw new Error(`${MAX_CHAIN} callbacks scheduled one another with no time passing; give kernel.at a later time`);
  }

  /** Fires the next timer due by `limit` and runs the threads that it makes ready. False if there is none. */
  runNextTimer(limit = ZX_TIME_INFINITE): boolean {
    this.runReady();
    const fired = this.clock.fireNext(limit);
    this.runReady();
    return fired;
  }

  advance(duration: bigint): void {
    const end = addTime(this.clock.boot, duration);
    while (this.runNextTimer(end));
    this.clock.boot = end;
  }

  #run(thread: Thread): void {
    thread.link.remove();
    this.#steps++;
    const outer = this.#threadIsRunning;
    this.#threadIsRunning = true;
    this.#nesting++;
    try {
      thread.step();
    } finally {
      this.#nesting--;
      this.#threadIsRunning = outer;
    }
  }
}
