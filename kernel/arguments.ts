// Checks on what JavaScript callers pass, which no compiler may have seen.
import { describeValue } from "../abi/c-type";

/** An integer argument: a bigint, or a number that is a safe integer. */
export type Integer = number | bigint;

export function toBigInt(value: unknown, name: string): bigint {
  if (typeof value === "bigint") return value;
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  throw new TypeError(`${name} must be a bigint or a safe integer, not ${describeValue(value)}`);
}

export function atLeast(minimum: bigint, value: unknown, name: string): bigint {
  const integer = toBigInt(value, name);
  if (integer < minimum) throw new RangeError(`${name} must be at least ${minimum}, not ${integer}`);
  return integer;
}

export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== "function") throw new TypeError(`${name} must be a function, not ${describeValue(value)}`);
}
