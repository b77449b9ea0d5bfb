import { describeValue } from "../abi/c-type";
import { type SyscallName, syscallTable } from "../abi/syscall-table";
import { checkFunction, type Integer } from "../kernel/arguments";
import type { Process } from "../kernel/process";
import type { CallResult } from "../kernel/time/thread";
import { createThread } from "./dispatcher";
import type { ResultOf, Syscalls } from "./signatures";

/** A blocking call can never return. The call is abandoned, the system is awake, and the kernel stays usable. */
export class DeadlockError extends Error {
  override readonly name = "DeadlockError";
}

/** What a function of `bindSyscalls` does. */
export function callAndWait(proc: Process, name: string, args: readonly unknown[]): CallResult {
  const { clock, latencies, power, scheduler } = proc.machine;
  const thread = createThread(proc, name, args);
  const timeMayPass = !scheduler.inCallback;
  try {
    if (timeMayPass) scheduler.advance(latencies.syscallLatency);
    scheduler.start(thread);
    while (thread.result === undefined && timeMayPass && scheduler.runNextTimer());
  } catch (error) {
    thread.abandon();
    throw error;
  }
  if (thread.result !== undefined) return thread.result;

  const stuck = `${name} waits for ${thread.waitsFor}`;
  thread.abandon();
  if (scheduler.isSimulated)
    throw new Error(`${stuck}, but a task of a simulation must not block; await sim.zx.${name}`);
  if (!timeMayPass) throw new Error(`${stuck}, which it cannot do inside a callback; use startSyscall there`);
  const why = clock.asleep
    ? "another thread has suspended the system for ever"
    : "nothing is scheduled to end the wait";
  power.wake();
  scheduler.runReady();
  throw new DeadlockError(`${stuck}, but ${why}`);
}

/**
 * The syscalls of `proc` under their C names, with their C arguments. Each call costs `syscallLatency`, and one that
 * blocks runs simulated time forward until it returns, or throws `DeadlockError` if it never can.
 */
export function bindSyscalls(proc: Process): Syscalls {
  const calls = Object.keys(syscallTable).map((name) => [name, (...args: unknown[]) => callAndWait(proc, name, args)]);
  return Object.fromEntries(calls) as Syscalls;
}

/**
 * Makes a call from another thread of `proc`. It acts at once, or at the wake if the system sleeps, and costs no time.
 * `onReturn` gets its result, which for an unknown `name` is `ZX_ERR_BAD_SYSCALL`.
 */
export function startSyscall<Name extends SyscallName | (string & {})>(
  proc: Process,
  name: Name,
  args: readonly (Integer | null)[],
  onReturn?: (result: Name extends SyscallName ? ResultOf<Name> : number) => void,
): void {
  if (!Array.isArray(args)) throw new TypeError(`args must be an array, not ${describeValue(args)}`);
  if (onReturn !== undefined) checkFunction(onReturn, "onReturn");
  proc.machine.scheduler.start(createThread(proc, name, args, onReturn as (result: CallResult) => void));
}
