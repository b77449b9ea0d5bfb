import { ZX_CLOCK_BOOT, ZX_DEFAULT_TIMER_RIGHTS, ZX_OBJ_TYPE_TIMER, ZX_TIMER_SIGNALED } from "../../abi/constants";
import type { Clock } from "../time/clock";
import type { Timer } from "../time/timer-queue";
import { KernelObject } from "./object";

/** Raises `ZX_TIMER_SIGNALED` at a deadline on its clock. It never wakes the system. */
export class TimerObject extends KernelObject {
  readonly type = ZX_OBJ_TYPE_TIMER;
  readonly defaultRights = ZX_DEFAULT_TIMER_RIGHTS;
  #pending: Timer | undefined;

  constructor(
    koid: bigint,
    private readonly clockId: number,
    private readonly clock: Clock,
  ) {
    super(koid);
  }

  set(deadline: bigint): void {
    const { clock } = this;
    const onBoot = this.clockId === ZX_CLOCK_BOOT;
    const signal = (): void => this.updateSignals(0, ZX_TIMER_SIGNALED);
    this.cancel();
    if (deadline <= (onBoot ? clock.boot : clock.monotonic)) signal();
    else this.#pending = onBoot ? clock.atBootOrWake(deadline, signal) : clock.atMonotonic(deadline, signal);
  }

  cancel(): void {
    this.#pending?.cancel();
    this.updateSignals(ZX_TIMER_SIGNALED, 0);
  }

  override onLastHandleClosed(): void {
    this.cancel();
  }
}
