import { ZX_TIME_INFINITE, ZX_TIME_INFINITE_PAST } from "../../abi/constants";

const MICROSECOND = 1000n;
const MILLISECOND = 1000n * MICROSECOND;
const LONG_UNITS = [
  ["d", 86_400_000n],
  ["h", 3_600_000n],
  ["min", 60_000n],
] as const;

function decimal(value: bigint, places: number): string {
  const digits = String(value).padStart(places + 1, "0");
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

const thousandths = (value: bigint): string => decimal(value, 3).replace(".000", "");
const rounded = (value: bigint, unit: bigint): bigint => (value + unit / 2n) / unit;

/** Nanoseconds for people, rounded to three decimals: "1 µs", "1.500 ms", "2.000 s", "1 h 30 min". */
export function formatDuration(nanoseconds: bigint): string {
  if (nanoseconds < 0n) return `-${formatDuration(-nanoseconds)}`;
  if (nanoseconds < MICROSECOND) return `${nanoseconds} ns`;
  if (nanoseconds < MILLISECOND) return `${thousandths(nanoseconds)} µs`;
  const microseconds = rounded(nanoseconds, MICROSECOND);
  if (microseconds < 1_000_000n) return `${thousandths(microseconds)} ms`;
  let milliseconds = rounded(nanoseconds, MILLISECOND);
  if (milliseconds < 60_000n) return `${decimal(milliseconds, 3)} s`;
  const parts: string[] = [];
  for (const [unit, size] of LONG_UNITS) {
    if (milliseconds >= size) parts.push(`${milliseconds / size} ${unit}`);
    milliseconds %= size;
  }
  if (milliseconds > 0n) parts.push(`${thousandths(milliseconds)} s`);
  return parts.join(" ");
}

/** A boot time in seconds, exact to the nanosecond. */
export function formatInstant(time: bigint): string {
  if (time === ZX_TIME_INFINITE) return "never";
  if (time === ZX_TIME_INFINITE_PAST) return "-infinite";
  return time < 0n ? `-${decimal(-time, 9)}` : decimal(time, 9);
}

export const earlierOf = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const laterOf = (a: bigint, b: bigint): bigint => (a > b ? a : b);
