// Costs that must not grow with the number of sources or the capacity passed.
import * as zw from "zircon-wake";
import { ack, device, readPacket, signal } from "./device.js";
import { hold, measure } from "./measure.js";

const BATCH = 10;

/** Times `run` alone, over a batch of sources spread across the list, and then lets `restore` undo it. */
function operation(count, { prepare = () => {}, run, restore }) {
  const d = device(count);
  const vectors = Array.from({ length: BATCH }, (_, index) => (index * count) / BATCH);
  for (const vector of vectors) prepare(d, vector);
  return () => {
    const start = performance.now();
    for (const vector of vectors) run(d, vector);
    const overriddenDuration = performance.now() - start;
    for (const vector of vectors) restore(d, vector);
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
  hold(name, many / few, 2);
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
hold("a report of 8 entries, every source signaled", busy / ten, 4);

const small = device(8);
const withCapacity = (capacity) => () => {
  for (let index = 0; index < 100; index++) small.suspend(0n, zw.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY, capacity);
};
const { huge, exact } = measure({ huge: withCapacity(2 ** 32 - 1), exact: withCapacity(8) });
hold("a report of 8 entries, capacity 2^32 - 1 against 8", huge / exact, 2);
