// A long night as a capture, written from the format's description, so that a million reports take a second to make.
import { closeSync, openSync, writeSync } from "node:fs";

const NEVER = 2n ** 63n - 1n;
const SOURCES = 60;

/** Each suspend has a waker and up to two entries from the time awake before it. One in twenty is blocked. */
export function writeNight(path, reports) {
  const file = openSync(path, "w");
  const buffer = Buffer.alloc(1 << 20);
  let at = buffer.write("ZXWAKE\r\n\x01\0\0\0\x48\0\0\0", "latin1");
  let seed = 1;
  const random = (below) => (seed = (seed * 48271) % 0x7fffffff) % below;
  function entry(source, first, last, ack, count, flags) {
    at = buffer.writeBigUInt64LE(BigInt(40_000 + 2 * source), at);
    buffer.fill(0, at, at + 32).write(`IRQ ${32 + source}`, at);
    at += 32;
    for (const time of [first, last, ack]) at = buffer.writeBigInt64LE(time, at);
    at = buffer.writeUInt32LE(flags, buffer.writeUInt32LE(count, at));
  }

  let now = 60_000_000_000n;
  for (let report = 0; report < reports; report++) {
    const [source, earlier, isBlocked] = [random(SOURCES), random(3), random(20) === 0];
    const start = now + 200_000_000n + BigInt(random(1e9));
    const signal = isBlocked ? start - 50_000n : start + 5_000_000n + BigInt(random(2e9)) * 10n;
    const end = isBlocked ? start : signal + 1_000_000n;
    at = buffer.writeBigInt64LE(start, buffer.writeBigInt64LE(end, at));
    for (const word of [SOURCES + 1, 0, 1 + earlier, 0]) at = buffer.writeUInt32LE(word, at);
    for (let other = 1; other <= earlier; other++) {
      const [first, count] = [now + BigInt(1 + random(1e8)), 1 + random(3)];
      const last = count > 1 ? first + BigInt(random(5e7)) : first;
      entry((source + other) % SOURCES, first, last, last + BigInt(random(2e7)), count, 0);
    }
    entry(source, signal, signal, NEVER, 1, 1);
    now = end;
    if (at < buffer.length - 1024) continue;
    writeSync(file, buffer, 0, at);
    at = 0;
  }
  writeSync(file, buffer, 0, at);
  closeSync(file);
}
