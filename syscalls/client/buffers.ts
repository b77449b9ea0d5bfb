import type { UserMemory } from "../../kernel/memory/user-memory";

export interface UserBuffer {
  readonly bytes: Uint8Array;
  readonly address: bigint;
}

/** Mapped buffers for out-parameters. A call holds its own, so one made from a callback cannot overwrite them. */
export class BufferPool {
  readonly #free: UserBuffer[] = [];

  constructor(private readonly memory: UserMemory) {}

  take(size: number): UserBuffer {
    const spare = this.#free.pop();
    if (spare && spare.bytes.length >= size) return spare;
    if (spare) this.memory.unmap(spare.address);
    const bytes = new Uint8Array(size);
    return { bytes, address: this.memory.map(bytes) };
  }

  release(buffer: UserBuffer): void {
    this.#free.push(buffer);
  }
}
