import type { Snapshot, Threads } from "./threads";

/** A thread that is about to block does so within a few looks. */
const QUICK_LOOKS = 8;
const MAX_PAUSE_MS = 50;

const areEqual = (a: Snapshot, b: Snapshot): boolean =>
  a.size === b.size && [...a].every(([thread, sleep]) => b.get(thread) === sleep);

/**
 * Finds the moments at which every thread is in a call or asleep in Linux. Real time decides only when it looks, never
 * what it concludes.
 */
export class IdleWatch {
  /** The threads outside a call when the program was last seen idle. */
  #sleepers: [thread: number, sleep: string][] = [];
  #previous: Snapshot | undefined;
  #looks = 0;
  #soon: NodeJS.Immediate | undefined;
  #later: NodeJS.Timeout | undefined;
  #pause = 0;
  #stopped = false;

  constructor(
    private readonly threads: Threads,
    private readonly inCall: ReadonlyMap<number, unknown>,
    private readonly onIdle: (snapshot: Snapshot) => void,
  ) {}

  /** True if no thread is outside a call, but for those that have not run since the program was last seen idle. */
  isKnownIdle(): boolean {
    const outside = this.threads.count() - this.inCall.size;
    if (outside === 0) return true;
    const sleepers = this.#sleepers.filter(([thread]) => !this.inCall.has(thread));
    return sleepers.length === outside && sleepers.every(([thread, sleep]) => this.threads.sleepOf(thread) === sleep);
  }

  /** Something has happened, so what was seen before is void. After a reply there is no hurry: its thread runs. */
  restart(hurry: boolean): void {
    this.#previous = undefined;
    this.#looks = hurry ? 0 : QUICK_LOOKS;
    this.#schedule();
  }

  stop(): void {
    this.#stopped = true;
    clearImmediate(this.#soon);
    clearTimeout(this.#later);
  }

  #schedule(): void {
    if (this.#stopped) return;
    if (this.#previous || this.#looks < QUICK_LOOKS) {
      // The event loop reads the channel before this runs. So no request lies unread between two equal snapshots.
      this.#soon ??= setImmediate(() => this.#look());
      return;
    }
    clearImmediate(this.#soon);
    this.#soon = undefined;
    const pause = Math.min(MAX_PAUSE_MS, 1 + ((this.#looks - QUICK_LOOKS) >> 2));
    if (pause === this.#pause) {
      this.#later?.refresh();
      return;
    }
    clearTimeout(this.#later);
    this.#pause = pause;
    this.#later = setTimeout(() => (this.#soon ??= setImmediate(() => this.#look())), pause);
  }

  #look(): void {
    const [previous, snapshot] = [this.#previous, this.threads.snapshot()];
    this.#soon = undefined;
    this.#looks++;
    this.#previous = previous ? undefined : snapshot;
    this.#schedule();
    if (!previous || !snapshot || !areEqual(previous, snapshot)) return;
    this.#sleepers = [...snapshot].filter(([thread]) => !this.inCall.has(thread));
    this.onIdle(snapshot);
  }
}
