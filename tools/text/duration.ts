import { ZX_TIME_INFINITE } from "../../abi/constants";

const SECOND = 1_000_000_000n;
const UNITS: readonly (readonly [RegExp, bigint])[] = [
  [/^(ns|nsec|nanoseconds?)$/, 1n],
  [/^([uµμ]s|usec|microseconds?)$/, 1_000n],
  [/^(ms|msec|milliseconds?)$/, 1_000_000n],
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, 60n * SECOND],
  [/^(h|hrs?|hours?)$/, 3_600n * SECOND],
  [/^(d|days?)$/, 86_400n * SECOND],
];
const TERM = /(\d{0,30})(?:\.(\d{1,30}))?\s*(\p{L}+)\s*/uy;

/** Nanoseconds, exactly, from "5 ms", "1.5s" or "1h 30min"; or why the text is not a duration. */
export function parseDuration(given: string): bigint | string {
  const text = given.trim().toLowerCase();
  if (/^[\d.]+$/.test(text)) return "has no unit; add ns, us, ms, s, min, h or d";
  let total = 0n;
  TERM.lastIndex = 0;
  do {
    const [, whole = "", fraction = "", name = ""] = TERM.exec(text) ?? [];
    const unit = UNITS.find(([pattern]) => pattern.test(name))?.[1];
    if (unit === undefined || whole + fraction === "") return "is not a duration such as 5ms, 1.5s or 1h 30min";
    const [scaled, scale] = [BigInt(whole + fraction) * unit, 10n ** BigInt(fraction.length)];
    if (scaled % scale !== 0n) return "is not a whole number of nanoseconds";
    total += scaled / scale;
  } while (TERM.lastIndex < text.length);
  return total < ZX_TIME_INFINITE ? total : "is longer than the 292 years that a time can hold";
}
