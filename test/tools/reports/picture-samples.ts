import { acked, left, MS, NEVER, raw, S, signaled } from "./samples";

/**
 * A suspend every 30 s, which sleeps for 20 s. IRQs 1 to 39 take turns to end it, and the device is then awake for
 * 10 s. IRQ 40 ends each of the middle third.
 */
export function night(suspends: number) {
  return Array.from({ length: suspends }, (_, at) => {
    const [start, wake] = [BigInt(at) * 30n * S + S, BigInt(at) * 30n * S + 21n * S];
    const isMiddle = 3 * at >= suspends && 3 * at < 2 * suspends;
    return raw(start, wake + MS, [signaled(isMiddle ? 40 : 1 + (at % 39), wake)]);
  });
}

/** IRQ 10 fired three times, and the entry lacks the second signal, which may have come before that of IRQ 11. */
export function inDoubt(start: bigint) {
  const wake = start + 5n * S;
  const repeated = { last_signal_time: wake + MS / 2n, last_ack_time: start - MS, signal_count: 3 };
  return raw(start, wake + MS, [signaled(10, start - 2n * MS, repeated), signaled(11, wake + MS / 5n)]);
}

/** A suspend, then drains that each show a new source and always leave one more out. */
export function endlessDrains(count: number) {
  const drain = (at: number) => raw(NEVER, 3n * S + BigInt(at) * MS, [acked(at + 1, MS, 2n * MS)], left(1));
  return [raw(S, 2n * S, [], left(1)), ...Array.from({ length: count }, (_, at) => drain(at))];
}

export const HOSTILE_NAME = '</text></script><img src=x>&"\x01';
