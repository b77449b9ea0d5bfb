import { ZX_INTERRUPT_MODE_LEVEL_HIGH, ZX_INTERRUPT_MODE_LEVEL_LOW, ZX_INTERRUPT_MODE_MASK } from "../../abi/constants";
import { Interrupt } from "./interrupt";
import type { KernelServices } from "./services";

/** An interrupt that a hardware line triggers. */
export class PhysicalInterrupt extends Interrupt {
  readonly isLevelTriggered: boolean;

  constructor(
    protected override readonly machine: KernelServices & { readonly lines: InterruptLines },
    readonly vector: number,
    options: number,
    countsAsSource: boolean,
  ) {
    super(machine, machine.nextKoid(), `IRQ ${vector}`, options, countsAsSource);
    const mode = options & ZX_INTERRUPT_MODE_MASK;
    this.isLevelTriggered = mode === ZX_INTERRUPT_MODE_LEVEL_LOW || mode === ZX_INTERRUPT_MODE_LEVEL_HIGH;
  }

  /** A level-triggered line is masked from firing to ack. */
  get isMasked(): boolean {
    return this.isLevelTriggered && !this.isIdle;
  }

  pulse(): void {
    if (this.isMasked) return;
    const { clock } = this.machine;
    this.fire(this.hasMonotonicTimestamps ? clock.monotonic : clock.boot, clock.boot);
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
  // Not a Map or a Set: in V8, a key that leaves and returns slows down in proportion to the size of the table.
  readonly #holders: Partial<Record<number, PhysicalInterrupt>> = {};
  readonly #asserted: Partial<Record<number, true>> = {};

  isHeld(vector: number): boolean {
    return vector in this.#holders;
  }

  /** The lines on which a pulse would now signal a wake source, by rising vector. */
  wakeLines(): { vector: number; koid: bigint }[] {
    return (Object.values(this.#holders) as PhysicalInterrupt[])
      .filter(({ isWakeVector, isMasked }) => isWakeVector && !isMasked)
      .map(({ vector, koid }) => ({ vector, koid }));
  }

  connect(interrupt: PhysicalInterrupt): void {
    this.#holders[interrupt.vector] = interrupt;
    this.sample(interrupt);
  }

  disconnect(interrupt: PhysicalInterrupt): void {
    Reflect.deleteProperty(this.#holders, interrupt.vector);
  }

  /** Fires a level-triggered interrupt whose line is asserted. */
  sample(interrupt: PhysicalInterrupt): void {
    if (interrupt.isLevelTriggered && this.#asserted[interrupt.vector]) interrupt.pulse();
  }

  pulse(vector: number): void {
    this.#holders[vector]?.pulse();
  }

  setLevel(vector: number, asserted: boolean): void {
    if (!asserted) {
      Reflect.deleteProperty(this.#asserted, vector);
    } else if (!this.#asserted[vector]) {
      this.#asserted[vector] = true;
      this.pulse(vector);
    }
  }
}
