// What /proc says about the program. A thread can end at any moment, so every read may come to nothing.
import { closeSync, openSync, readdirSync, readFileSync, readSync } from "node:fs";

export function unlessGone<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Error && "errno" in error) return undefined;
    throw error;
  }
}

export const readProc = (path: string): string | undefined => unlessGone(() => readFileSync(`/proc/${path}`, "latin1"));

export const numberedEntries = (path: string): number[] =>
  (unlessGone(() => readdirSync(`/proc/${path}`)) ?? []).map(Number).filter(Number.isInteger);

/** A field of a `stat` file, numbered as in proc(5). The second is a name, which may hold anything. */
export function statField(stat: string | undefined, field: number): number {
  return Number(stat?.slice(stat.lastIndexOf(")") + 2).split(" ", field)[field - 3]);
}

const scratch = Buffer.alloc(16 * 1024);

/** A small file that is read often, so it stays open. */
export class ProcFile {
  readonly #descriptor: number | undefined;

  constructor(path: string) {
    this.#descriptor = unlessGone(() => openSync(`/proc/${path}`, "r"));
  }

  read(): string | undefined {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) return undefined;
    return unlessGone(() => scratch.toString("latin1", 0, readSync(descriptor, scratch, 0, scratch.length, 0)));
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
  }
}

interface LinuxMapping {
  readonly start: bigint;
  readonly end: bigint;
  readonly writable: boolean;
  readonly shared: boolean;
}

let parsed = { text: "", mappings: [] as LinuxMapping[] };

/** In order of address. Asking a thread works even after the main thread has ended. */
export function mappingsOf(thread: number): LinuxMapping[] | undefined {
  const text = readProc(`${thread}/maps`);
  if (!text) return undefined;
  if (text !== parsed.text) {
    const mappings = [...text.matchAll(/^(\w+)-(\w+) .(.).(.)/gm)].map(([, start, end, write, sharing]) => ({
      start: BigInt(`0x${start}`),
      end: BigInt(`0x${end}`),
      writable: write === "w",
      shared: sharing === "s",
    }));
    parsed = { text, mappings };
  }
  return parsed.mappings;
}

/** How many of the `length` bytes at `address` the thread can write at this moment. */
export function writableNow(thread: number, address: bigint, length: number): number | undefined {
  const mappings = mappingsOf(thread);
  if (!mappings) return undefined;
  let reached = address;
  for (const { start, end, writable } of mappings) if (writable && start <= reached && reached < end) reached = end;
  return Math.min(length, Number(reached - address));
}
