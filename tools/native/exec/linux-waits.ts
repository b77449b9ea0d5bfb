// What a thread that sleeps outside a Zircon syscall waits for, and whether anything outside the program can end that.
import { opendirSync, readFileSync } from "node:fs";
import { constants } from "node:os";
import { readProc, readProcLink, statusField, unlessGone } from "./linux";
import { BUSY, type Snapshot, type Threads } from "./threads";

/** FUTEX_WAIT, FUTEX_LOCK_PI, FUTEX_WAIT_BITSET, FUTEX_WAIT_REQUEUE_PI and FUTEX_LOCK_PI2. */
const FUTEX_WAITS = [0, 6, 9, 11, 13];
const FUTEX_COMMAND_MASK = 0x7f;
const FUTEX_PRIVATE_FLAG = 0x80;
/** Linux's syscall numbers on x86-64, and on Arm, RISC-V and the rest that share one table. */
const SYSCALL_TABLES = [
  { futex: 202, read: 0, sleeps: [35, 230] },
  { futex: 98, read: 63, sleeps: [101, 115] },
];

export interface Wait {
  readonly text: string;
  /**
   * What can end it: another thread alone; real time; standard input, or the thread's own work, which need no remark;
   * or something that `exec` cannot see.
   */
  readonly endedBy: "program" | "clock" | "expected" | "unknown";
}

export class LinuxWaits {
  readonly #syscalls: (typeof SYSCALL_TABLES)[number] | undefined;
  #hasThreadSanitizer: boolean | undefined;

  constructor(private readonly threads: Threads) {
    this.#syscalls = SYSCALL_TABLES.find(({ futex }) => futex === threads.hello.futex_syscall);
  }

  /** Nothing for ThreadSanitizer's own thread, which wakes ten times a second and never wakes another. */
  of(thread: number, snapshot: Snapshot): Wait | undefined {
    const sleep = snapshot.get(thread) ?? "";
    if (sleep === BUSY) return { text: "computes", endedBy: "expected" };
    const [number = NaN, first, operation, value = 0, timeout] = sleep.split(" ").map(Number);
    if (Number.isNaN(number)) {
      return {
        text: "waits in Linux, and this system hides /proc/PID/syscall, which says for what",
        endedBy: "unknown",
      };
    }
    if (number === this.#syscalls?.read && first === 0) return { text: "reads standard input", endedBy: "expected" };
    const isFutexWait =
      number === this.threads.hello.futex_syscall && FUTEX_WAITS.includes(Number(operation) & FUTEX_COMMAND_MASK);
    if (isFutexWait && timeout === 0) {
      // glibc joins a thread by waiting on a word that holds its id. A lock's word holds 0, 1 or 2, and is private.
      const isJoin = snapshot.has(value) && (value > 2 || !(Number(operation) & FUTEX_PRIVATE_FLAG));
      return this.#futexWait(BigInt(Number(first)), isJoin ? value : undefined);
    }
    if (isFutexWait || this.#syscalls?.sleeps.includes(number)) {
      return this.#belongsToSanitizer(thread) ? undefined : { text: "waits for a real timeout", endedBy: "clock" };
    }
    return { text: `waits in Linux syscall ${number}, which something outside may end`, endedBy: "unknown" };
  }

  /** Why a real timer may yet wake a thread: the program has a handler for one. */
  alarmDoubt(): string | undefined {
    const { pid } = this.threads;
    const caught = BigInt(`0x${statusField(readProc(`${pid}/status`), "SigCgt") ?? 0}`);
    if (((caught >> BigInt(constants.signals.SIGALRM - 1)) & 1n) === 0n) return undefined;
    return readProcLink(`${pid}/exe`)?.includes("valgrind")
      ? "Valgrind catches every signal, which hides whether the program has set an alarm that will wake a thread."
      : "The program handles SIGALRM, so an alarm may still wake a thread.";
  }

  #futexWait(futex: bigint, joined: number | undefined): Wait {
    if (this.threads.mappings.read()?.some(({ start, end, shared }) => shared && start <= futex && futex < end)) {
      return { text: "waits for a lock in shared memory, which another process may release", endedBy: "unknown" };
    }
    const text =
      joined !== undefined
        ? `pthread_join waits for thread ${joined}`
        : `waits for a mutex, a condition variable or a semaphore (futex 0x${futex.toString(16)})`;
    return { text, endedBy: "program" };
  }

  /** The sanitizer starts its thread before the program's first, and /proc lists threads from the oldest. */
  #belongsToSanitizer(thread: number): boolean {
    const { pid } = this.threads;
    this.#hasThreadSanitizer ??= unlessGone(() => readFileSync(`/proc/${pid}/exe`).includes("__tsan_init")) ?? false;
    const folder = this.#hasThreadSanitizer ? unlessGone(() => opendirSync(`/proc/${pid}/task`)) : undefined;
    const [, second] = unlessGone(() => [folder?.readSync(), folder?.readSync()]) ?? [];
    folder?.closeSync();
    return this.threads.idOf(Number(second?.name)) === thread;
  }
}
