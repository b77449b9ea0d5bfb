import { ZX_ERR_CANCELED, ZX_OK, ZX_VIRTUAL_INTERRUPT_UNTRIGGERED } from "../../abi/constants";
import { Interrupt } from "./interrupt";
import type { Machine } from "../machine";

/** An interrupt that software triggers. */
export class VirtualInterrupt extends Interrupt {
  constructor(machine: Machine, options: number, countsAsSource: boolean) {
    const koid = machine.nextKoid();
    super(machine, koid, `VirtIRQ ${koid}`, options, countsAsSource);
  }

  trigger(timestamp: bigint): number {
    if (this.destroyed) return ZX_ERR_CANCELED;
    // A monotonic time cannot be turned into a boot time after the fact.
    const usesNow = this.hasMonotonicTimestamps && !this.machine.profile.reportsMonotonicTimestamp;
    this.fire(timestamp, usesNow ? this.machine.clock.boot : timestamp);
    return ZX_OK;
  }

  override signals(): number {
    return this.isIdle || this.destroyed ? ZX_VIRTUAL_INTERRUPT_UNTRIGGERED : 0;
  }

  protected onIdle(): void {
    this.announce(ZX_VIRTUAL_INTERRUPT_UNTRIGGERED);
  }

  protected override onRetrigger(): void {
    this.onIdle();
  }

  protected onDestroy(): void {
    this.onIdle();
  }
}
