import { ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY as REPORT_ONLY } from "../../abi/constants";
import { type SyscallName, syscallTable } from "../../abi/syscall-table";
import { atLeast, checkFunction, type Integer, toBigInt } from "../../kernel/arguments";
import { Kernel, KERNEL_OPTIONS, type KernelOptions } from "../../kernel/kernel";
import { checkOptions } from "../../kernel/options";
import type { Process } from "../../kernel/process";
import { addTime } from "../../kernel/time/clock";
import type { CallResult } from "../../kernel/time/thread";
import type { ArgumentsOf, ResultOf } from "../../syscalls/signatures";
import { type AsyncClient, type BeforeSuspend, createAsyncClient } from "./async-client";
import { EventLoop } from "./event-loop";
import type { Injector, Signal } from "./injector";

/** The syscalls under their C names, as promises. */
export type AsyncSyscalls = {
  readonly [Name in SyscallName]: (...args: ArgumentsOf<Name>) => Promise<ResultOf<Name>>;
};

/** What a test gets. Every member works when taken off it. */
export interface Simulation {
  /** A new kernel. Its time moves only while every task waits, so `advance` throws. */
  readonly kernel: Kernel;
  /** The process that `zx` and `client` call from. */
  readonly proc: Process;
  /** The syscalls. Each call is a thread of its own, and costs `syscallLatency`. */
  readonly zx: AsyncSyscalls;
  /** The typed client. */
  readonly client: AsyncClient;
  /** Waits that many nanoseconds on the monotonic clock, which stands still while the system sleeps. */
  readonly sleep: (ns: Integer) => Promise<void>;
  /** Waits for real work, such as reading a file. Simulated time stands still meanwhile. */
  readonly external: <Value>(work: PromiseLike<Value>) => Promise<Value>;
  /** The pulses that `explore` has sent so far. */
  readonly signals: readonly Signal[];
  /** Tells `explore` to add no signal or fault from here on. */
  readonly quiet: () => void;
}

/** A test of asynchronous code. */
export type Test<Result = unknown> = (sim: Simulation) => Result | PromiseLike<Result>;

/** The kernel's options, and a limit. */
export interface SimulationOptions extends KernelOptions {
  /** A test that has not ended after this many calls, callbacks and timers fails: five million unless given. */
  readonly maxSteps?: number;
}

export const SIMULATION_OPTIONS = [...KERNEL_OPTIONS, "maxSteps"] as const satisfies (keyof SimulationOptions)[];

/** A count that may also be `Infinity`. */
export const limitOf = (value: unknown, minimum: bigint, name: string): number =>
  value === Infinity ? value : Number(atLeast(minimum, value, name));

function asyncSyscalls(proc: Process, loop: EventLoop, beforeSuspend: BeforeSuspend): AsyncSyscalls {
  const { syscallLatency } = proc.machine.latencies;
  const bind =
    (name: SyscallName) =>
    async (...args: unknown[]): Promise<CallResult> => {
      const suspends =
        name === "zx_system_suspend_enter" && !(toBigInt(args[2], `${name}: argument options`) & REPORT_ONLY);
      const preempted = suspends ? beforeSuspend() : undefined;
      if (preempted) await preempted;
      return loop.call(name, proc, name, args, syscallLatency);
    };
  const names = Object.keys(syscallTable) as SyscallName[];
  return Object.fromEntries(names.map((name) => [name, bind(name)])) as unknown as AsyncSyscalls;
}

/** A kernel from the options that are the kernel's. */
export const kernelFor = ({ profile, syscallLatency, enterLatency, resumeLatency }: KernelOptions): Kernel =>
  new Kernel({ profile, syscallLatency, enterLatency, resumeLatency });

export const stepLimitOf = ({ maxSteps = 5_000_000 }: SimulationOptions): number => limitOf(maxSteps, 1n, "maxSteps");

export function runTest<Result>(
  test: Test<Result>,
  kernel: Kernel,
  maxSteps: number,
  injector?: Injector,
): Promise<Result> {
  const loop = new EventLoop(kernel.machine, maxSteps);
  const beforeSuspend: BeforeSuspend = () => (injector?.beforeSuspend() ? loop.afterOtherCalls() : undefined);
  const client = createAsyncClient(kernel, loop, beforeSuspend);
  const { proc } = client;
  let zx: AsyncSyscalls | undefined;
  const sim: Simulation = {
    kernel,
    proc,
    client,
    // Most tests use only the client, and `explore` makes thousands of simulations.
    get zx() {
      return (zx ??= asyncSyscalls(proc, loop, beforeSuspend));
    },
    async sleep(ns) {
      const deadline = addTime(kernel.machine.clock.monotonic, atLeast(0n, ns, "ns"));
      await loop.call("sim.sleep", proc, "zx_nanosleep", [deadline], 0n);
    },
    external(work) {
      if (typeof work === "function")
        throw new TypeError("sim.external takes a promise, not a function: call it first");
      return loop.external(work);
    },
    signals: injector?.signals ?? [],
    quiet: () => injector?.quiet(),
  };
  return loop.run(() => test(sim));
}

/**
 * Runs an async test once, in simulated time on a new kernel, and gives its result. Tasks that still wait when it ends
 * are dropped. Rejects with `DeadlockError` if the test can never end.
 */
export async function simulate<Result>(test: Test<Result>, options: SimulationOptions = {}): Promise<Result> {
  checkFunction(test, "test");
  checkOptions(options, SIMULATION_OPTIONS, "simulate");
  return runTest(test, kernelFor(options), stepLimitOf(options));
}
