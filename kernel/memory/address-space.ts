/** The first address that is not a user address. */
export const USER_LIMIT = 2 ** 47;
/** Above 32 bits, so that code which truncates a pointer faults. */
const FIRST_ADDRESS = 2 ** 32;
/** Mappings are aligned to this, and at least this far apart. */
const GUARD = 0x10000;

/** The memory behind a mapping. Offsets count from its start. */
export interface Region {
  readonly size: number;
  /** How many of the `length` bytes at `offset` can be read, or written if `writing`. */
  usable(offset: number, length: number, writing: boolean): number;
  write(offset: number, bytes: Uint8Array): void;
  /** Fills `bytes`. */
  read(offset: number, bytes: Uint8Array): void;
}

export class BufferRegion implements Region {
  readonly size: number;
  readonly #byteOffset: number;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly writable: boolean,
  ) {
    this.size = bytes.length;
    this.#byteOffset = bytes.byteOffset;
  }

  usable(offset: number, length: number, writing: boolean): number {
    if (writing && !this.writable) return 0;
    return Math.max(0, Math.min(length, Math.min(this.#surviving().length, this.size) - offset));
  }

  write(offset: number, bytes: Uint8Array): void {
    this.#surviving().set(bytes, offset);
  }

  read(offset: number, bytes: Uint8Array): void {
    bytes.set(this.#surviving().subarray(offset, offset + bytes.length));
  }

  /** The mapped bytes that still exist, and perhaps more: a buffer can be detached, shrunk or grown. */
  #surviving(): Uint8Array {
    if (this.bytes.length >= this.size) return this.bytes;
    const { buffer } = this.bytes;
    return buffer.byteLength > this.#byteOffset ? new Uint8Array(buffer, this.#byteOffset) : new Uint8Array(0);
  }
}

interface Mapping {
  readonly address: number;
  readonly region: Region;
}

/** Where each buffer is mapped. An address is never reused, so a stale pointer always faults. */
export class AddressSpace {
  /** In order of address. */
  readonly #mappings: Mapping[] = [];
  #next = FIRST_ADDRESS;

  map(region: Region): number {
    const address = this.#next;
    const next = address + (Math.ceil(region.size / GUARD) + 1) * GUARD;
    if (next > USER_LIMIT) throw new RangeError("the process has used up its address space; create another");
    this.#next = next;
    this.#mappings.push({ address, region });
    return address;
  }

  /** False if no mapping starts at `address`. */
  unmap(address: number): boolean {
    const index = this.#indexAtOrBelow(address);
    if (this.#mappings[index]?.address !== address) return false;
    this.#mappings.splice(index, 1);
    return true;
  }

  /** The only mapping that can hold `address`. It may end before it. */
  nearest(address: number): Mapping | undefined {
    return this.#mappings[this.#indexAtOrBelow(address)];
  }

  #indexAtOrBelow(address: number): number {
    let low = 0;
    let high = this.#mappings.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#mappings[middle] as Mapping).address <= address) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
