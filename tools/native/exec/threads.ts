import { constants } from "node:os";
import { numberedEntries, ProcFile, readProc, statField } from "./linux";
import { Mappings } from "./mappings";
import type { Hello } from "./messages";

/** Stands for a main thread that has ended, which Linux keeps listed while the others live. */
const ENDED = "ended";
const STAT_THREAD_COUNT = 20;
/** FUTEX_WAIT, FUTEX_LOCK_PI, FUTEX_WAIT_BITSET, FUTEX_WAIT_REQUEUE_PI and FUTEX_LOCK_PI2. */
const FUTEX_WAITS = [0, 6, 9, 11, 13];
const FUTEX_COMMAND_MASK = 0x7f;

/** For each thread, a text that stays the same for as long as it does not run: its syscall, and its switch counts. */
export type Snapshot = ReadonlyMap<number, string>;

/** The program's threads, as Linux sees them. */
export class Threads {
  readonly pid: number;
  readonly mappings: Mappings;
  readonly #futexSyscall: number;
  readonly #stat: ProcFile;
  readonly #files = new Map<number, Record<"syscall" | "status", ProcFile>>();

  constructor({ pid, futex_syscall }: Hello) {
    this.pid = pid;
    this.mappings = new Mappings(pid);
    this.#futexSyscall = futex_syscall;
    this.#stat = new ProcFile(`${pid}/task/${pid}/stat`);
  }

  count(): number {
    return statField(this.#stat.read(), STAT_THREAD_COUNT);
  }

  /** The thread's entry in a snapshot, or nothing unless it is asleep. */
  sleepOf(thread: number): string | undefined {
    const path = `${this.pid}/task/${thread}`;
    const files = this.#files.get(thread) ?? {
      syscall: new ProcFile(`${path}/syscall`),
      status: new ProcFile(`${path}/status`),
    };
    this.#files.set(thread, files);
    // A thread's state turns to S a little before it stops, but `syscall` says "running" until it has.
    const syscall = files.syscall.read() ?? "unknown";
    if (syscall.startsWith("running")) return undefined;
    const status = files.status.read() ?? "";
    const state = /^State:\s+(\w)/m.exec(status)?.[1];
    if (state === "Z" && thread === this.pid) return ENDED;
    return state === "S" ? `${syscall} ${status.slice(status.indexOf("voluntary_ctxt_switches"))}` : undefined;
  }

  /** Nothing unless each thread was asleep when its turn came. It takes two equal ones to show that all were at once. */
  snapshot(): Snapshot | undefined {
    const listed = new Set(numberedEntries(`${this.pid}/task`));
    for (const thread of this.#files.keys()) if (!listed.has(thread)) this.#forget(thread);
    const sleeps = new Map<number, string>();
    for (const thread of listed) {
      const sleep = this.sleepOf(thread);
      if (sleep === undefined) return undefined;
      sleeps.set(thread, sleep);
    }
    // A listing can skip a thread while another ends.
    return sleeps.size === this.count() && livingThreads(sleeps).length > 0 ? sleeps : undefined;
  }

  /** What a sleeping thread waits for, if only another thread of the program can end the wait. */
  innerWait(thread: number, snapshot: Snapshot): string | undefined {
    const [number, address = "", operation, value, timeout] = snapshot.get(thread)?.split(" ") ?? [];
    const isFutexWait =
      Number(number) === this.#futexSyscall && FUTEX_WAITS.includes(Number(operation) & FUTEX_COMMAND_MASK);
    if (!isFutexWait || Number(timeout) !== 0 || this.#catchesAlarms()) return undefined;
    const futex = BigInt(address);
    if (this.mappings.read(thread)?.some(({ start, end, shared }) => shared && start <= futex && futex < end))
      return undefined;
    // glibc joins a thread by waiting on a word that holds its id.
    return Number(value) > 2 && snapshot.has(Number(value))
      ? `pthread_join waits for thread ${Number(value)}`
      : `waits for a mutex, a condition variable or a semaphore (futex ${address})`;
  }

  nameOf(thread: number): string {
    return thread === this.pid ? "main" : (readProc(`${this.pid}/task/${thread}/comm`) ?? "").trimEnd();
  }

  close(): void {
    for (const thread of this.#files.keys()) this.#forget(thread);
    this.#stat.close();
    this.mappings.close();
  }

  #forget(thread: number): void {
    for (const file of Object.values<ProcFile>(this.#files.get(thread) ?? {})) file.close();
    this.#files.delete(thread);
  }

  /** Such a program may have a real timer running, whose handler can wake a thread. */
  #catchesAlarms(): boolean {
    const caught = /^SigCgt:\s+(\w+)/m.exec(readProc(`${this.pid}/status`) ?? "")?.[1] ?? "0";
    return ((BigInt(`0x${caught}`) >> BigInt(constants.signals.SIGALRM - 1)) & 1n) === 1n;
  }
}

export function livingThreads(snapshot: Snapshot): number[] {
  return [...snapshot].filter(([, sleep]) => sleep !== ENDED).map(([thread]) => thread);
}
