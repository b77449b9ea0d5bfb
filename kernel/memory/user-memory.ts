// User memory: where buffers are mapped, how the kernel copies to and from them, and how such a copy can fault.
import { asUint8Array, type Bytes } from "../../abi/bytes";
import { AddressSpace, BufferRegion, type Region } from "./address-space";
import { type Integer, toBigInt } from "../arguments";
import { type Fault, InjectedFaults } from "./injected-faults";
import { UserCopy } from "./user-copy";

/** The address space of a process. */
export interface UserMemory {
  /**
   * Maps the buffer, without copying it, and returns its user address. The mapping is exact to the byte, with unmapped
   * space on both sides. Bytes that the buffer later loses, by being detached or shrunk, fault.
   */
  map(buffer: Bytes, options?: { readonly writable?: boolean }): bigint;
  /** Removes the mapping for which `map` returned `address`. Any other address is a `RangeError`. */
  unmap(address: Integer): void;
  /** Makes one user copy fault although its memory is good. Returns a function that withdraws the fault. */
  injectFault(fault: Fault): () => void;
  /**
   * Maps memory that is not a buffer, such as another process's.
   * @internal
   */
  mapRegion(region: Region): bigint;
  /** @internal */
  readonly copy: UserCopy;
}

export function createUserMemory(): UserMemory {
  const space = new AddressSpace();
  const faults = new InjectedFaults();
  const mapRegion = (region: Region): bigint => BigInt(space.map(region));
  return {
    map: (buffer, { writable = true } = {}) => mapRegion(new BufferRegion(asUint8Array(buffer), writable)),
    unmap(address) {
      const start = toBigInt(address, "address");
      if (!space.unmap(Number(start))) throw new RangeError(`no mapping starts at address 0x${start.toString(16)}`);
    },
    injectFault: (fault) => faults.add(fault),
    mapRegion,
    copy: new UserCopy(space, faults),
  };
}
