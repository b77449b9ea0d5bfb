// Costs that must not grow with the number of sources or the capacity passed.
import * as zw from "zircon-wake";
import { ack, device, readPacket, signal } from "./device.js";
import { hold, measure, show } from "./measure.js";

const BATCH = 10;

/** A prime, so that steps of this size visit every source, in an order that the processor cannot fetch ahead. */
const STRIDE = 7919;

/**
 * Times `run` alone over a batch of sources, and then lets `restore` undo it. The batch is spread across the list. It
 * is the same each time unless `acrossAll`.
 */
function operation(count, { prepare = () => {}, run, restore }, acrossAll) {
  const d = device(count);
  const vectors = Array.from({ length: acrossAll ? count : BATCH }, (_, index) => (index * STRIDE) % count);
  for (const vector of vectors) prepare(d, vector);
  let next = 0;
  return () => {
    const batch = vectors.slice(next, next + BATCH);
    next = (next + BATCH) % vectors.length;
    const start = performance.now();
    for (const vector of batch) run(d, vector);
    const overriddenDuration = performance.now() - start;
    for (const vector of batch) restore(d, vector);
    return { overriddenDuration };
  };
}

const destroy = (d, vector) => d.ok(d.zx.zx_handle_close(d.handles[vector]));
const recreate = (d, vector) => (d.handles[vector] = d.create(vector));
const report = (d) => d.suspend(0n, zw.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY | zw.ZX_SYSTEM_SUSPEND_OPTION_DISCARD, 8);
const operations = {
  signal: { prepare: ack, run: signal, restore: (d, vector) => readPacket(d) && ack(d, vector) },
  ack: { run: ack, restore: (d, vector) => [signal(d, vector), readPacket(d)] },
  destroy: { run: destroy, restore: recreate },
  create: { prepare: destroy, run: recreate, restore: destroy },
};

console.log("With 100,000 sources against 10");
for (const [name, steps] of Object.entries(operations)) {
  const { many, few } = measure({ many: operation(100_000, steps), few: operation(10, steps) });
  hold(`${name}, the same ${BATCH} sources each time`, many / few, 2);
}

/** Plain code's cost for one read that misses the cache: a chain of reads, through as much memory as the sources take. */
function cacheMiss() {
  const [lines, wordsPerLine, reads] = [2 ** 21, 16, 100];
  const memory = new Int32Array(lines * wordsPerLine);
  // This congruence visits every line once, with no steady stride for the processor to follow.
  for (let line = 0; line < lines; line++) memory[line * wordsPerLine] = (line * 1_664_525 + 1) % lines;
  let line = 0;
  const chase = () => {
    for (let read = 0; read < reads; read++) line = memory[line * wordsPerLine];
  };
  return measure({ chase }).chase / reads;
}

// The steps are the same, but each source has left the processor's cache, so these depend on the machine's memory.
const miss = cacheMiss();
show("one cache miss, in plain code", `${miss.toFixed(0)} ns`);
for (const name of ["signal", "ack"]) {
  const steps = operations[name];
  const { many, few } = measure({ many: operation(100_000, steps, true), few: operation(10, steps, true) });
  const [slow, quick] = [many, few].map((time) => (time / BATCH).toFixed(0));
  show(`${name}, across all sources (${slow} ns against ${quick})`, `${(many / few).toFixed(2)} ×`);
  show("  the difference, in cache misses", ((many - few) / BATCH / miss).toFixed(1));
}

/** Reports of 8 entries, while only the first `signaled` of the sources have one. */
function reports(count, signaled) {
  const d = device(count);
  for (let vector = signaled; vector < count; vector++) ack(d, vector);
  return () => {
    for (let index = 0; index < 100; index++) report(d);
  };
}

const { ten, idle, busy } = measure({
  ten: reports(10, 10),
  idle: reports(100_000, 10),
  busy: reports(100_000, 100_000),
});
hold("a report of 8 entries, the other sources idle", idle / ten, 2);
// Each report then reaches sources that have long left the processor's cache.
hold("a report of 8 entries, every source signaled", busy / ten, 2);

const small = device(8);
const withCapacity = (capacity) => () => {
  for (let index = 0; index < 100; index++) small.suspend(0n, zw.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY, capacity);
};
const { huge, exact } = measure({ huge: withCapacity(2 ** 32 - 1), exact: withCapacity(8) });
hold("a report of 8 entries, capacity 2^32 - 1 against 8", huge / exact, 2);
