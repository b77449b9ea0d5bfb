import * as zx from "../../abi/constants";
import { uint32_t } from "../../abi/integers";
import { atLeast, type Integer } from "../../kernel/arguments";
import type { Kernel } from "../../kernel/kernel";
import { checkOptions } from "../../kernel/options";
import type { BoundInterrupt, Driver } from "./driver";

/** A physical wake source on the line `irq`, edge-triggered unless `level`; or a virtual one. */
export type SourceOptions = { readonly irq: number; readonly level?: boolean } | { readonly virtual: true };

/** A wake source. Its methods also work in `kernel.at` and `kernel.betweenEntries` callbacks. */
export interface Source {
  /** What its entries carry in reports. */
  readonly koid: bigint;
  /** Pulses its line, or triggers it if it is virtual. A virtual trigger during the sleep waits for the wake. */
  trigger(): void;
  /** Triggers it `ns` nanoseconds from now. */
  triggerAfter(ns: Integer): void;
  /** Reads its packet and acknowledges it, once. If it was triggered again meanwhile, it stays signaled. */
  ack(): void;
  /** Closes it. Its entry goes with it. */
  destroy(): void;
}

export function createInterrupt(driver: Driver, options: SourceOptions): BoundInterrupt {
  checkOptions(options, ["irq", "level", "virtual"], "createSource");
  const { irq, level, virtual = false } = options as { irq?: number; level?: boolean; virtual?: boolean };
  if (virtual === (irq !== undefined)) throw new TypeError("a source needs either an irq or virtual: true");
  if (irq !== undefined) uint32_t.check(irq, "irq");
  const mode = level ? zx.ZX_INTERRUPT_MODE_LEVEL_HIGH : zx.ZX_INTERRUPT_MODE_DEFAULT;
  return driver.create(irq, zx.ZX_INTERRUPT_WAKE_VECTOR | mode | (virtual ? zx.ZX_INTERRUPT_VIRTUAL : 0));
}

export function sourceOf(kernel: Kernel, driver: Driver, interrupt: BoundInterrupt): Source {
  const { irq, koid } = interrupt;
  const trigger = (): void => (irq === undefined ? driver.trigger(interrupt) : kernel.raiseIrq(irq));
  return {
    koid,
    trigger,
    triggerAfter: (ns) => kernel.at(kernel.now + atLeast(0n, ns, "ns"), trigger),
    ack: () => driver.ack(interrupt),
    destroy: () => driver.close(interrupt),
  };
}
