import { checkObject } from "../../abi/aggregates";
import { atLeast, type Integer } from "../arguments";

/**
 * A fault to inject into good memory, once: in the `copy`th user copy from now (the next is 1), after at most `byte`
 * bytes (0 unless given); or at the byte at `address`, in the next copy that reaches it.
 */
export type Fault = { readonly copy: number; readonly byte?: number } | { readonly address: Integer };

/** Sees each copy. Returns how many of its bytes get through, if this is the copy that faults. */
type Trap = (address: number, length: number) => number | undefined;

function trapFor(fault: Fault): Trap {
  if ("address" in checkObject(fault, "the fault")) {
    const bad = Number(atLeast(0n, (fault as { address: Integer }).address, "the fault's address"));
    return (address, length) => (bad >= address && bad < address + length ? bad - address : undefined);
  }
  const { copy, byte = 0 } = fault as { copy: number; byte?: number };
  let copiesLeft = atLeast(1n, copy, "the fault's copy");
  const passed = Number(atLeast(0n, byte, "the fault's byte"));
  return (_address, length) => (--copiesLeft === 0n ? Math.min(passed, length) : undefined);
}

export class InjectedFaults {
  readonly #traps = new Set<Trap>();

  add(fault: Fault): () => void {
    const trap = trapFor(fault);
    this.#traps.add(trap);
    return () => {
      this.#traps.delete(trap);
    };
  }

  /** How many bytes of this copy get through, if an injected fault stops it. */
  strike(address: number, length: number): number | undefined {
    if (this.#traps.size === 0) return undefined;
    let passed: number | undefined;
    for (const trap of this.#traps) {
      const stop = trap(address, passed ?? length);
      if (stop === undefined) continue;
      this.#traps.delete(trap);
      passed = stop;
    }
    return passed;
  }
}
