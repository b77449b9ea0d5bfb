import { describeValue } from "../../abi/c-type";

function unit(size: bigint): (count: number | bigint) => bigint {
  return (count) => {
    if (typeof count === "bigint") return count * size;
    if (!Number.isFinite(count)) throw new TypeError(`a duration must be a finite number, not ${describeValue(count)}`);
    // The whole part is multiplied as a bigint, so that a long duration stays exact.
    return BigInt(Math.trunc(count)) * size + BigInt(Math.round((count % 1) * Number(size)));
  };
}

/** That many microseconds, to the nearest nanosecond. */
export const microseconds = unit(1_000n);
/** That many milliseconds, to the nearest nanosecond. */
export const milliseconds = unit(microseconds(1_000));
/** That many seconds, to the nearest nanosecond. */
export const seconds = unit(milliseconds(1_000));
/** That many minutes, to the nearest nanosecond. */
export const minutes = unit(seconds(60));
/** That many hours, to the nearest nanosecond. */
export const hours = unit(minutes(60));
/** That many days, to the nearest nanosecond. */
export const days = unit(hours(24));
