import { viewOf } from "../../abi/bytes";
import { ZX_ERR_INVALID_ARGS, ZX_OK } from "../../abi/constants";
import { type IntegerType, uint32_t, uint64_t } from "../../abi/integers";
import { type AddressSpace, USER_LIMIT } from "./address-space";
import type { InjectedFaults } from "./injected-faults";

const wide = new Uint8Array(uint64_t.size);
const narrow = wide.subarray(0, uint32_t.size);
const integerView = viewOf(wide);

/** The only way in which the kernel touches user memory. Bytes are copied upward, and those before a fault stay. */
export class UserCopy {
  constructor(
    private readonly space: AddressSpace,
    private readonly faults: InjectedFaults,
  ) {}

  toUser(pointer: bigint, bytes: Uint8Array): number {
    return this.#copy(pointer, bytes, true);
  }

  /** Fills `bytes`. */
  fromUser(pointer: bigint, bytes: Uint8Array): number {
    return this.#copy(pointer, bytes, false);
  }

  /** For 32-bit and 64-bit types. */
  integerToUser<Value extends number | bigint>(pointer: bigint, type: IntegerType<Value>, value: Value): number {
    if (typeof value === "bigint") integerView.setBigUint64(0, value, true);
    else integerView.setUint32(0, value, true);
    return this.toUser(pointer, type.size === wide.length ? wide : narrow);
  }

  #copy(pointer: bigint, kernelBytes: Uint8Array, toUser: boolean): number {
    // Rounding touches only pointers far above the limit, and a range that wraps starts there too.
    const address = Number(pointer);
    const { length } = kernelBytes;
    const inRange = address < USER_LIMIT && address + length <= USER_LIMIT;
    const mapping = inRange ? this.space.nearest(address) : undefined;
    const offset = address - (mapping?.address ?? 0);
    const usable = mapping?.region.usable(offset, length, toUser) ?? 0;
    const stop = this.faults.strike(address, usable);
    const count = stop ?? usable;
    if (mapping && count > 0) {
      const bytes = count === length ? kernelBytes : kernelBytes.subarray(0, count);
      if (toUser) mapping.region.write(offset, bytes);
      else mapping.region.read(offset, bytes);
    }
    return inRange && usable === length && stop === undefined ? ZX_OK : ZX_ERR_INVALID_ARGS;
  }
}
