// Arithmetic, printing and hashing are all slow on a bigint, and nearly every koid and time fits a number.
const wide = new BigInt64Array(1);
const halves = new Uint32Array(wide.buffer);
const [LOW, HIGH] = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? [0, 1] : [1, 0];

/** A 64-bit value as a number, if it is from 0 to 2⁵³ − 1. Otherwise -1. */
export function asSafeNumber(value: bigint): number {
  wide[0] = value;
  const high = halves[HIGH] as number;
  return high < 2 ** 21 ? high * 2 ** 32 + (halves[LOW] as number) : -1;
}

export type KoidKey = number | bigint;

/** Stands for a koid in a `Map`. */
export function keyOfKoid(koid: bigint): KoidKey {
  wide[0] = koid;
  return halves[HIGH] === 0 ? (halves[LOW] as number) | 0 : koid;
}
