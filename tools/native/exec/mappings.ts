import { numberedEntries, ProcFile, readProc } from "./linux";

export interface LinuxMapping {
  readonly start: bigint;
  readonly end: bigint;
  readonly writable: boolean;
  readonly shared: boolean;
}

/** The program's memory map. */
export class Mappings {
  readonly #file: ProcFile;
  #text = "";
  #parsed: LinuxMapping[] = [];

  constructor(private readonly pid: number) {
    this.#file = new ProcFile(`${pid}/maps`);
  }

  /** As it is at this moment, in order of address. */
  read(): readonly LinuxMapping[] | undefined {
    const text = this.#file.readPages() || this.#askAnotherThread();
    if (!text) return undefined;
    if (text === this.#text) return this.#parsed;
    this.#text = text;
    this.#parsed = [...text.matchAll(/^(\w+)-(\w+) .(.).(.)/gm)].map(([, start, end, write, sharing]) => ({
      start: BigInt(`0x${start}`),
      end: BigInt(`0x${end}`),
      writable: write === "w",
      shared: sharing === "s",
    }));
    return this.#parsed;
  }

  close(): void {
    this.#file.close();
  }

  /** The process has no map of its own once its main thread has ended. */
  #askAnotherThread(): string | undefined {
    for (const task of numberedEntries(`${this.pid}/task`)) {
      const text = readProc(`${this.pid}/task/${task}/maps`);
      if (text) return text;
    }
    return undefined;
  }
}

/** How many of the `length` bytes at `address` can be written. */
export function writableSize(mappings: readonly LinuxMapping[], address: bigint, length: number): number {
  let reached = address;
  for (const { start, end, writable } of mappings) if (writable && start <= reached && reached < end) reached = end;
  return Math.min(length, Number(reached - address));
}
