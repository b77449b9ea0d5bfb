import { InputError } from "../../text/input-error";
import { printable } from "../../text/printable";

/** Bytes that can be read in any order, and again: a file, or memory. */
export interface Input {
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
  /** Fewer bytes come back only at the end. They are never overwritten later. */
  read(offset: number, length: number): Uint8Array;
}

export const MIB = 1 << 20;
/** The forms that do not stream are read whole, up to this size. */
export const MAX_WHOLE_SIZE = 32 * MIB;
export const LARGE_FORMS = `only a log, a trace, a capture or JSON may be larger than ${MAX_WHOLE_SIZE / MIB} MiB`;
export const MAX_ENTRIES = 250_000;

export function inputOf(name: string, bytes: Uint8Array): Input {
  return { name, size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

export function refusal(input: Pick<Input, "name">, cause: string): InputError {
  return new InputError(`${printable(input.name)}: ${cause}`);
}

/** No reader has found anything of its own in a text. It may then be a log in which nothing happened. */
export class UnknownTextError extends InputError {}

export function readWhole(input: Input): Uint8Array {
  if (input.size <= MAX_WHOLE_SIZE) return input.read(0, input.size);
  throw refusal(input, `${LARGE_FORMS}, and this is none of these`);
}

/** Says that the input ends at `end`, inside a part that needs `size` bytes from `start`. */
export function cutOff(end: number, part: string, start: number, size: number): string {
  return `cut off at offset ${end}: ${part} starts at offset ${start} and has ${end - start} of its ${size} bytes`;
}

export const tooManyEntries = (count: number): string => `${count} entries are more than the limit of ${MAX_ENTRIES}`;

export const noRoomForEntries = (room: number): string =>
  `a report has more than the ${room} entries that fit in this heap. Give Node more, with --max-old-space-size`;

export const isZero = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === 0);

export const startsWith = (bytes: Uint8Array, prefix: Uint8Array): boolean =>
  prefix.every((byte, at) => bytes[at] === byte);
