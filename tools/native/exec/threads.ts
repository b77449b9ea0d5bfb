import { innermostId, numberedEntries, ProcFile, readProc, statField } from "./linux";
import { Mappings } from "./mappings";
import type { Hello } from "./messages";
import { printable } from "../../text/printable";

/** Stands for a main thread that has ended, which Linux keeps listed while the others live. */
const ENDED = "ended";
/** Stands for a thread that runs, but no longer holds time still. */
export const BUSY = "busy";
const STAT_USER_TIME = 14;
const STAT_SYSTEM_TIME = 15;
const STAT_THREAD_COUNT = 20;
/** The unit of the times in a `stat` file. */
export const TICK_MS = 10;

/** For each thread, a text that stays the same for as long as it does not run: its syscall, and its switch counts. */
export type Snapshot = ReadonlyMap<number, string>;

interface Task {
  /** Its folder in /proc. */
  readonly path: string;
  readonly syscall: ProcFile;
  readonly status: ProcFile;
}

/**
 * The program's threads, as Linux sees them. Each goes by the id that the program knows it by, which in another PID
 * namespace is not the one in our /proc.
 */
export class Threads {
  readonly mappings: Mappings;
  /** The threads that are past `--busy-limit`. */
  readonly busy = new Set<number>();
  readonly #stat: ProcFile;
  readonly #tasks = new Map<number, Task>();
  /** The program's id for each of ours. */
  readonly #ids = new Map<number, number>();

  constructor(
    readonly pid: number,
    readonly hello: Hello,
  ) {
    this.mappings = new Mappings(pid);
    this.#stat = new ProcFile(`${pid}/task/${pid}/stat`);
  }

  count(): number {
    return statField(this.#stat.read(), STAT_THREAD_COUNT);
  }

  /** The threads that there are now. The other methods know only those of the latest listing. */
  list(): number[] {
    const listed = new Set(numberedEntries(`${this.pid}/task`));
    for (const task of this.#ids.keys()) if (!listed.has(task)) this.#forget(task);
    for (const task of listed) if (!this.#ids.has(task)) this.#learn(task);
    return [...this.#tasks.keys()];
  }

  /** The program's id for the thread that our /proc lists as `task`. */
  idOf(task: number): number | undefined {
    return this.#ids.get(task);
  }

  /** The thread's entry in a snapshot, or nothing if it holds time still. */
  sleepOf(thread: number): string | undefined {
    const task = this.#tasks.get(thread);
    const awake = task && this.busy.has(thread) ? BUSY : undefined;
    // A thread's state turns to S a little before it stops, but `syscall` says "running" until it has.
    const syscall = task?.syscall.read() ?? "unknown";
    if (syscall.startsWith("running")) return awake;
    const status = task?.status.read() ?? "";
    const state = /^State:\s+(\w)/m.exec(status)?.[1];
    if (state === "Z" && thread === this.hello.pid) return ENDED;
    if (state === "S") return `${syscall} ${status.slice(status.indexOf("voluntary_ctxt_switches"))}`;
    // One that a debugger has stopped holds time still, busy or not.
    return state === "R" ? awake : undefined;
  }

  /** Nothing unless each thread was asleep when its turn came. It takes two equal ones to show that all were at once. */
  snapshot(): Snapshot | undefined {
    const sleeps = new Map<number, string>();
    for (const thread of this.list()) {
      const sleep = this.sleepOf(thread);
      if (sleep === undefined) return undefined;
      sleeps.set(thread, sleep);
    }
    // A listing can skip a thread while another ends.
    return sleeps.size === this.count() && livingThreads(sleeps).length > 0 ? sleeps : undefined;
  }

  /** The processor time that the thread has used, in milliseconds; NaN if it has ended. */
  cpuTime(thread: number): number {
    const stat = this.#read(thread, "stat");
    return (statField(stat, STAT_USER_TIME) + statField(stat, STAT_SYSTEM_TIME)) * TICK_MS;
  }

  /** "thread 12 (driver)". */
  describe(thread: number): string {
    const name = thread === this.hello.pid ? "main" : this.#read(thread, "comm")?.trimEnd();
    return name ? `thread ${thread} (${printable(name)})` : `thread ${thread}`;
  }

  close(): void {
    for (const task of this.#ids.keys()) this.#forget(task);
    this.#stat.close();
    this.mappings.close();
  }

  #read(thread: number, file: string): string | undefined {
    const task = this.#tasks.get(thread);
    return task && readProc(`${task.path}/${file}`);
  }

  #learn(task: number): void {
    const path = `${this.pid}/task/${task}`;
    const thread = innermostId(path);
    if (Number.isNaN(thread)) return;
    this.#ids.set(task, thread);
    this.#tasks.set(thread, { path, syscall: new ProcFile(`${path}/syscall`), status: new ProcFile(`${path}/status`) });
  }

  #forget(task: number): void {
    const thread = this.#ids.get(task) as number;
    this.#tasks.get(thread)?.syscall.close();
    this.#tasks.get(thread)?.status.close();
    this.#tasks.delete(thread);
    this.#ids.delete(task);
    this.busy.delete(thread);
  }
}

export function livingThreads(snapshot: Snapshot): number[] {
  return [...snapshot].filter(([, sleep]) => sleep !== ENDED).map(([thread]) => thread);
}
