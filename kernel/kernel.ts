// A deterministic model of Zircon's suspend path, grouped by subject: time and threads, objects, user memory, and wake
// and suspend. This file is its public face, and `machine.ts` wires the parts together.
import { uint32_t } from "../abi/integers";
import { atLeast, checkFunction, type Integer, toBigInt } from "./arguments";
import { Machine } from "./machine";
import { checkOptions } from "./options";
import { createProcess, type Process } from "./process";
import { type ProfileName, profiles } from "./profile";

/** How a kernel behaves. Times are nanoseconds, and may be 0. */
export interface KernelOptions {
  /** `"rfc"` unless given. */
  readonly profile?: ProfileName;
  /** What each call through `bindSyscalls` costs: 1 µs unless given. */
  readonly syscallLatency?: Integer;
  /** From the start of a suspend until the system sleeps: 1 ms unless given. */
  readonly enterLatency?: Integer;
  /** From a wake until its report: 1 ms unless given. */
  readonly resumeLatency?: Integer;
}

export const KERNEL_OPTIONS = [
  "profile",
  "syscallLatency",
  "enterLatency",
  "resumeLatency",
] as const satisfies (keyof KernelOptions)[];

function toVector(value: unknown): number {
  const vector = Number(toBigInt(value, "vector"));
  uint32_t.check(vector, "vector");
  return vector;
}

/** A deterministic model of Zircon's suspend path. Its time moves only when told to, and kernels share no state. */
export class Kernel {
  /** @internal */
  readonly machine: Machine;

  constructor(options: KernelOptions = {}) {
    checkOptions(options, KERNEL_OPTIONS, "Kernel");
    const { profile = "rfc", syscallLatency = 1_000n, enterLatency = 1_000_000n, resumeLatency = 1_000_000n } = options;
    if (!Object.hasOwn(profiles, profile)) {
      throw new RangeError(`profile must be ${Object.keys(profiles).join(" or ")}, not ${profile}`);
    }
    this.machine = new Machine(profiles[profile], {
      syscallLatency: atLeast(0n, syscallLatency, "syscallLatency"),
      enterLatency: atLeast(0n, enterLatency, "enterLatency"),
      resumeLatency: atLeast(0n, resumeLatency, "resumeLatency"),
    });
  }

  /** Boot time in nanoseconds, 0 at first. */
  get now(): bigint {
    return this.machine.clock.boot;
  }

  /** A new process with no handles and nothing mapped. */
  createProcess(): Process {
    return createProcess(this.machine);
  }

  /** Lets time pass, and runs what falls due. */
  advance(ns: Integer): void {
    const { scheduler } = this.machine;
    if (scheduler.isSimulated) throw new Error("time moves only while every task waits; use await sim.sleep(ns)");
    if (scheduler.inCallback) throw new Error("time cannot advance inside a callback; schedule the rest with at()");
    scheduler.advance(atLeast(0n, ns, "ns"));
  }

  /** Lets the outside world act at `bootTime`, also while the system sleeps. Ties run in the order given. */
  at(bootTime: Integer, callback: () => void): void {
    const { scheduler } = this.machine;
    const time = toBigInt(bootTime, "bootTime");
    checkFunction(callback, "callback");
    scheduler.refuseEndlessChain(time);
    scheduler.at(time, callback);
  }

  /** One pulse on a physical line. It is lost if the line is masked, or if no interrupt holds the vector. */
  raiseIrq(vector: Integer): void {
    this.machine.lines.pulse(toVector(vector));
    this.machine.scheduler.runReady();
  }

  /** Holds a physical line asserted, or releases it. */
  setIrqLevel(vector: Integer, asserted: boolean): void {
    this.machine.lines.setLevel(toVector(vector), asserted);
    this.machine.scheduler.runReady();
  }

  /** Runs `callback` after each entry that a report reads, to race with it. Returns a function that removes it. */
  betweenEntries(callback: () => void): () => void {
    checkFunction(callback, "callback");
    return this.machine.reporter.betweenEntries.add(callback);
  }
}
