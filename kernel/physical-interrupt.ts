import { ZX_INTERRUPT_MODE_LEVEL_HIGH, ZX_INTERRUPT_MODE_LEVEL_LOW, ZX_INTERRUPT_MODE_MASK } from "../abi/constants";
import { Interrupt } from "./interrupt";
import type { Machine } from "./machine";

/** An interrupt that a hardware line triggers. */
export class PhysicalInterrupt extends Interrupt {
  readonly isLevelTriggered: boolean;

  constructor(
    machine: Machine,
    readonly vector: number,
    options: number,
    countsAsSource: boolean,
  ) {
    super(machine, machine.nextKoid(), `IRQ ${vector}`, options, countsAsSource);
    const mode = options & ZX_INTERRUPT_MODE_MASK;
    this.isLevelTriggered = mode === ZX_INTERRUPT_MODE_LEVEL_LOW || mode === ZX_INTERRUPT_MODE_LEVEL_HIGH;
  }

  pulse(): void {
    // A level-triggered line is masked from firing to ack.
    if (this.isLevelTriggered && !this.isIdle) return;
    const { boot, monotonic } = this.machine.clock;
    this.fire(this.hasMonotonicTimestamps ? monotonic : boot, boot);
  }

  protected onIdle(): void {
    this.machine.lines.sample(this);
  }

  protected onDestroy(): void {
    this.machine.lines.disconnect(this);
  }
}

/** The interrupt controller: which lines are asserted, and which interrupt holds each vector. */
export class InterruptLines {
  readonly #holders = new Map<number, PhysicalInterrupt>();
  readonly #asserted = new Set<number>();

  isHeld(vector: number): boolean {
    return this.#holders.has(vector);
  }

  connect(interrupt: PhysicalInterrupt): void {
    this.#holders.set(interrupt.vector, interrupt);
    this.sample(interrupt);
  }

  disconnect(interrupt: PhysicalInterrupt): void {
    this.#holders.delete(interrupt.vector);
  }

  /** Fires a level-triggered interrupt whose line is asserted. */
  sample(interrupt: PhysicalInterrupt): void {
    if (interrupt.isLevelTriggered && this.#asserted.has(interrupt.vector)) interrupt.pulse();
  }

  pulse(vector: number): void {
    this.#holders.get(vector)?.pulse();
  }

  setLevel(vector: number, asserted: boolean): void {
    if (!asserted) {
      this.#asserted.delete(vector);
    } else if (!this.#asserted.has(vector)) {
      this.#asserted.add(vector);
      this.pulse(vector);
    }
  }
}
