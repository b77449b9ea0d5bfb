// What every reader of pasted text comes to: the bytes that the text stands for.
import type { InputError } from "../../../text/input-error";
import { type Input, inputOf, MAX_WHOLE_SIZE, MIB, refusal } from "../input";
import { LineError } from "./lines";

/** What shows where each byte belongs: an address in memory, an offset in a file, the name of its field, or nothing. */
export type Addresses = "memory" | "offsets" | "fields" | "none";

export interface Dumped {
  readonly bytes: Uint8Array;
  readonly firstLine: number;
  readonly lastLine: number;
  readonly addresses: Addresses;
  /** How many entries are real, if the text says. */
  readonly count?: number | undefined;
  /** The refusal to give unless the bytes make a report in which nothing is odd. */
  readonly suspicion?: LineError | undefined;
}

export type DumpedInput = Input & Pick<Dumped, "addresses" | "count"> & { readonly suspicion?: InputError | undefined };

export const ONE_DUMP = "A file holds one dump; give a separate dump of the entries with --entries FILE";

/** The bytes, named after the lines that they came from. */
export function dumpedInput(name: string, { bytes, firstLine, lastLine, suspicion, ...rest }: Dumped): DumpedInput {
  return {
    ...inputOf(`${name}: the dump from line ${firstLine} to line ${lastLine}`, bytes),
    ...rest,
    suspicion: suspicion && refusal({ name }, suspicion.message),
  };
}

export function checkSize(line: number, size: number): void {
  if (size > MAX_WHOLE_SIZE)
    throw new LineError(line, `the dump grows past the limit of ${MAX_WHOLE_SIZE / MIB} MiB here`);
}

/** Collects bytes, up to the limit of a file that is read whole. */
export class ByteSink {
  size = 0;
  #room = new Uint8Array(0);

  get bytes(): Uint8Array {
    return this.#room.subarray(0, this.size);
  }

  add(line: number, bytes: ArrayLike<number>, times = 1): void {
    const end = this.size + bytes.length * times;
    checkSize(line, end);
    if (end > this.#room.length) {
      const held = this.bytes;
      this.#room = new Uint8Array(Math.min(2 * end, MAX_WHOLE_SIZE));
      this.#room.set(held);
    }
    for (; this.size < end; this.size += bytes.length) this.#room.set(bytes, this.size);
  }
}
