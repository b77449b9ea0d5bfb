import { ZX_ERR_CANCELED, ZX_OK, ZX_VIRTUAL_INTERRUPT_UNTRIGGERED as UNTRIGGERED } from "../../abi/constants";
import { Interrupt } from "./interrupt";
import type { KernelServices } from "./services";

/** An interrupt that software triggers. */
export class VirtualInterrupt extends Interrupt {
  constructor(machine: KernelServices, options: number, countsAsSource: boolean) {
    const koid = machine.nextKoid();
    super(machine, koid, `VirtIRQ ${koid}`, options, countsAsSource);
    this.onIdle();
  }

  trigger(timestamp: bigint): number {
    if (this.destroyed) return ZX_ERR_CANCELED;
    // A monotonic time cannot be turned into a boot time after the fact.
    const usesNow = this.hasMonotonicTimestamps && !this.machine.profile.reportsMonotonicTimestamp;
    this.fire(timestamp, usesNow ? this.machine.clock.boot : timestamp);
    this.updateSignals(UNTRIGGERED, 0);
    return ZX_OK;
  }

  protected onIdle(): void {
    this.updateSignals(0, UNTRIGGERED);
  }

  protected override onRetrigger(): void {
    this.onIdle();
    this.updateSignals(UNTRIGGERED, 0);
  }

  protected onDestroy(): void {
    this.onIdle();
  }
}
