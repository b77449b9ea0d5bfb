import * as zx from "../../abi/constants";
import { uint32_t } from "../../abi/integers";
import { atLeast, type Integer } from "../../kernel/arguments";
import type { Kernel } from "../../kernel/kernel";
import type { BoundInterrupt, Driver } from "./driver";

/** A physical wake source on the line `irq`, edge-triggered unless `level`; or a virtual one. */
export type SourceOptions = { readonly irq: number; readonly level?: boolean } | { readonly virtual: true };

/** A wake source. Its methods also work in `kernel.at` and `kernel.betweenEntries` callbacks. */
export class Source {
  /** What its entries carry in reports. */
  readonly koid: bigint;
  readonly #kernel: Kernel;
  readonly #driver: Driver;
  readonly #interrupt: BoundInterrupt;
  readonly #irq: number | undefined;

  /** @internal */
  constructor(kernel: Kernel, driver: Driver, options: SourceOptions) {
    const { irq, level, virtual = false } = options as { irq?: number; level?: boolean; virtual?: boolean };
    if (virtual === (irq !== undefined)) throw new TypeError("a source needs either an irq or virtual: true");
    if (irq !== undefined) uint32_t.check(irq, "irq");
    const mode = level ? zx.ZX_INTERRUPT_MODE_LEVEL_HIGH : zx.ZX_INTERRUPT_MODE_DEFAULT;
    this.#interrupt = driver.create(
      irq ?? 0,
      zx.ZX_INTERRUPT_WAKE_VECTOR | mode | (virtual ? zx.ZX_INTERRUPT_VIRTUAL : 0),
    );
    this.koid = this.#interrupt.koid;
    this.#kernel = kernel;
    this.#driver = driver;
    this.#irq = irq;
  }

  /** Pulses its line, or triggers it if it is virtual. A virtual trigger during the sleep waits for the wake. */
  trigger(): void {
    if (this.#irq === undefined) this.#driver.trigger(this.#interrupt);
    else this.#kernel.raiseIrq(this.#irq);
  }

  /** Triggers it `ns` nanoseconds from now. */
  triggerAfter(ns: Integer): void {
    this.#kernel.at(this.#kernel.now + atLeast(0n, ns, "ns"), () => this.trigger());
  }

  /** Reads its packet and acknowledges it, once. If it was triggered again meanwhile, it stays signaled. */
  ack(): void {
    this.#driver.ack(this.#interrupt);
  }

  /** Closes it. Its entry goes with it. */
  destroy(): void {
    this.#driver.close(this.#interrupt);
  }
}
