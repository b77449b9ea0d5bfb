import { PATIENCE_MS } from "./deadlock";
import { BUSY, type Snapshot, type Threads, TICK_MS } from "./threads";

const MAX_INTERVAL_MS = 100;

export interface BusyOptions {
  /** `--busy-limit`, in milliseconds of a thread's processor time. */
  readonly busyLimit?: number;
  /** Tells the user something about a run that goes on. */
  readonly notify: (notice: string) => void;
}

/** A thread's work since its latest call or sleep, in milliseconds. */
interface Stretch {
  readonly startedAt: number;
  readonly startCpu: number;
  cpu: number;
}

/** Finds the threads that hold simulated time still: it names them, or with a limit lets time go on without them. */
export class BusyWatch {
  readonly #stretches = new Map<number, Stretch>();
  readonly #timer: NodeJS.Timeout;
  /** The call that has waited longest for time to move, and since when. */
  #waiting: { readonly call: unknown; readonly since: number } | undefined;
  #latestCaller: number | undefined;
  #hasNotified = false;

  /** `waitingCall` gives the oldest call in flight, if one of them could return were the program idle. */
  constructor(
    private readonly threads: Threads,
    private readonly inCall: ReadonlyMap<number, unknown>,
    private readonly waitingCall: () => unknown,
    private readonly options: BusyOptions,
  ) {
    const interval = Math.min(MAX_INTERVAL_MS, Math.max(TICK_MS, (options.busyLimit ?? Infinity) / 4));
    this.#timer = setInterval(() => this.#look(), interval);
  }

  onCall(thread: number): void {
    this.#latestCaller = thread;
    this.#forgive(thread);
  }

  /** A thread that sleeps starts afresh, so that many short jobs do not add up to the limit. */
  onIdle(snapshot: Snapshot): void {
    for (const thread of this.#stretches.keys()) if (snapshot.get(thread) !== BUSY) this.#forgive(thread);
  }

  onJump(): void {
    this.#waiting = undefined;
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #forgive(thread: number): void {
    this.#stretches.delete(thread);
    this.threads.busy.delete(thread);
  }

  #look(): void {
    const [call, now, caller] = [this.waitingCall(), performance.now(), this.#latestCaller];
    this.#latestCaller = undefined;
    if (call !== this.#waiting?.call) this.#waiting = call === undefined ? undefined : { call, since: now };
    if (!this.#waiting) return;
    for (const thread of this.threads.list()) if (!this.inCall.has(thread)) this.#measure(thread, now);
    // A thread that spins gets its turn first, since the others may only be polling for its result.
    if (caller === undefined || now - this.#waiting.since < PATIENCE_MS + 2 * MAX_INTERVAL_MS) return;
    this.#notifyOnce(
      `${this.threads.describe(caller)} keeps making calls, so for ${PATIENCE_MS / 1000} real seconds simulated time ` +
        "has moved only by their latency, while another thread waits. If it polls, let it wait in zx_nanosleep.",
    );
  }

  #measure(thread: number, now: number): void {
    const { busyLimit } = this.options;
    const cpu = this.threads.cpuTime(thread);
    const stretch = this.#stretches.get(thread) ?? { startedAt: now, startCpu: cpu, cpu };
    const hasRun = cpu > stretch.cpu;
    stretch.cpu = cpu;
    this.#stretches.set(thread, stretch);
    if (busyLimit !== undefined) {
      // Two readings in whole ticks can differ by a tick more than the time between them.
      if (cpu - stretch.startCpu >= busyLimit + TICK_MS) this.threads.busy.add(thread);
    } else if (hasRun && now - stretch.startedAt >= PATIENCE_MS) {
      this.#notifyOnce(
        `${this.threads.describe(thread)} has computed for ${PATIENCE_MS / 1000} real seconds without a call, which ` +
          "holds simulated time still. If it spins until another thread is done, add --busy-limit 100ms.",
      );
    }
  }

  #notifyOnce(notice: string): void {
    if (!this.#hasNotified) this.options.notify(notice);
    this.#hasNotified = true;
  }
}
