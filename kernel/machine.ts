import { ZX_HANDLE_FIXED_BITS_MASK, ZX_KOID_FIRST } from "../abi/constants";
import { Clock } from "./time/clock";
import { InterruptLines } from "./objects/physical-interrupt";
import { type Latencies, Power } from "./wake/power";
import type { Profile } from "./profile";
import { Reporter } from "./wake/reporter";
import { ResourceRanges } from "./objects/resource";
import { Scheduler } from "./time/scheduler";
import { WakeSources } from "./wake/wake-sources";
import type { HandleTable } from "./objects/handles";
import type { UserCopy } from "./memory/user-copy";
import type { Task } from "./time/thread";

/** Gets the caller's handles and memory, and the arguments of `zx_system_suspend_enter`, all unchecked. */
export type ForeignSuspend = (handles: HandleTable, copy: UserCopy, args: readonly (number | bigint)[]) => Task<number>;

/** The parts of one kernel, wired together. `Kernel` is its public face. */
export class Machine {
  readonly clock = new Clock();
  readonly scheduler = new Scheduler(this.clock);
  readonly lines = new InterruptLines();
  readonly resourceRanges = new ResourceRanges();
  readonly wakeSources: WakeSources;
  readonly reporter: Reporter;
  readonly power: Power;
  /** Takes the place of `zx_system_suspend_enter` when the wake code is a native fuzz target's. */
  foreignSuspend: ForeignSuspend | undefined;
  #koid = ZX_KOID_FIRST;
  #handleValue = 0x1000 | ZX_HANDLE_FIXED_BITS_MASK;

  constructor(
    readonly profile: Profile,
    readonly latencies: Latencies & { readonly syscallLatency: bigint },
    Sources = WakeSources,
  ) {
    this.wakeSources = new Sources(this.clock, profile, (source) => this.power.wake(source));
    this.reporter = new Reporter(this.wakeSources, this.scheduler, profile);
    this.power = new Power(this.clock, this.wakeSources, latencies);
  }

  nextKoid(): bigint {
    return this.#koid++;
  }

  /** One sequence for all processes, so that a stale or foreign handle is a bad one until 2³⁰ more are made. */
  nextHandleValue(): number {
    this.#handleValue = (this.#handleValue + ZX_HANDLE_FIXED_BITS_MASK + 1) >>> 0;
    return this.#handleValue;
  }
}
