import { ZX_HANDLE_FIXED_BITS_MASK, ZX_KOID_FIRST } from "../abi/constants";
import { Clock } from "./time/clock";
import { InterruptLines } from "./objects/physical-interrupt";
import { type Latencies, Power } from "./wake/power";
import type { Profile } from "./profile";
import { Reporter } from "./wake/reporter";
import { ResourceRanges } from "./objects/resource";
import { Scheduler } from "./time/scheduler";
import { WakeSources } from "./wake/wake-sources";

/** The parts of one kernel, wired together. `Kernel` is its public face. */
export class Machine {
  readonly clock = new Clock();
  readonly scheduler = new Scheduler(this.clock);
  readonly lines = new InterruptLines();
  readonly resourceRanges = new ResourceRanges();
  readonly wakeSources: WakeSources;
  readonly reporter: Reporter;
  readonly power: Power;
  #koid = ZX_KOID_FIRST;
  #handleValue = 0x1000 | ZX_HANDLE_FIXED_BITS_MASK;

  constructor(
    readonly profile: Profile,
    readonly latencies: Latencies & { readonly syscallLatency: bigint },
  ) {
    this.wakeSources = new WakeSources(this.clock, profile, (source) => this.power.wake(source));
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
