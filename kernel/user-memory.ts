import { asUint8Array, type Bytes } from "../abi/bytes";
import { AddressSpace, BufferRegion, type Region } from "./address-space";
import { type Integer, toBigInt } from "./arguments";
import { type Fault, InjectedFaults } from "./injected-faults";
import { UserCopy } from "./user-copy";

/** The address space of a process. */
export class UserMemory {
  readonly #space = new AddressSpace();
  readonly #faults = new InjectedFaults();
  /** @internal */
  readonly copy: UserCopy = new UserCopy(this.#space, this.#faults);

  /**
   * Maps the buffer, without copying it, and returns its user address. The mapping is exact to the byte, with unmapped
   * space on both sides. Bytes that the buffer later loses, by being detached or shrunk, fault.
   */
  map(buffer: Bytes, { writable = true }: { readonly writable?: boolean } = {}): bigint {
    return this.mapRegion(new BufferRegion(asUint8Array(buffer), writable));
  }

  /**
   * Maps memory that is not a buffer, such as another process's.
   * @internal
   */
  mapRegion(region: Region): bigint {
    return BigInt(this.#space.map(region));
  }

  /** Removes the mapping for which `map` returned `address`. Any other address is a `RangeError`. */
  unmap(address: Integer): void {
    const start = toBigInt(address, "address");
    if (!this.#space.unmap(Number(start))) throw new RangeError(`no mapping starts at address 0x${start.toString(16)}`);
  }

  /** Makes one user copy fault although its memory is good. Returns a function that withdraws the fault. */
  injectFault(fault: Fault): () => void {
    return this.#faults.add(fault);
  }
}
