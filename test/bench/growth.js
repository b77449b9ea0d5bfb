// Costs that must not grow with the number of sources, the capacity passed, or the length of a run.
import assert from "node:assert";
import * as zw from "zircon-wake";
import { hold, measure, show } from "./measure.js";

const BATCH = 10;

/** A kernel with `count` signaled sources, each bound to one port. */
function device(count) {
  const kernel = new zw.Kernel();
  const proc = kernel.createProcess();
  const zx = zw.bindSyscalls(proc);
  const [irq, cpu] = [zw.ZX_RSRC_KIND_IRQ, zw.ZX_RSRC_KIND_SYSTEM].map((kind) => proc.grantResource(kind));
  const view = new DataView(new ArrayBuffer(4096));
  const out = proc.memory.map(view);
  const ok = (status) => status === zw.ZX_OK || assert.fail(`status ${status}`);
  const handleFrom = (status) => ok(status) && view.getUint32(0, true);
  function create(vector) {
    const handle = handleFrom(zx.zx_interrupt_create(irq, vector, zw.ZX_INTERRUPT_WAKE_VECTOR, out));
    kernel.raiseIrq(vector);
    ok(zx.zx_interrupt_wait(handle, 0));
    ok(zx.zx_interrupt_bind(handle, port, 0, zw.ZX_INTERRUPT_BIND));
    return handle;
  }
  const port = handleFrom(zx.zx_port_create(zw.ZX_PORT_BIND_TO_INTERRUPT, out));
  const handles = Array.from({ length: count }, (_, vector) => create(vector));
  const suspend = (deadline, options, capacity) =>
    ok(zx.zx_system_suspend_enter(cpu, deadline, options, out, out + 24n, capacity, out + 4092n));
  return { kernel, zx, port, out, handles, create, suspend, ok };
}

/** Times `run` alone, over a batch of sources spread across the list, and then lets `restore` undo it. */
function operation(count, { prepare = () => {}, run, restore }) {
  const d = device(count);
  const vectors = Array.from({ length: BATCH }, (_, index) => (index * count) / BATCH);
  for (const vector of vectors) prepare(d, vector);
  return () => {
    const start = performance.now();
    for (const vector of vectors) run(d, vector);
    const overriddenDuration = (performance.now() - start) / BATCH;
    for (const vector of vectors) restore(d, vector);
    return { overriddenDuration };
  };
}

const ack = (d, vector) => d.ok(d.zx.zx_interrupt_ack(d.handles[vector]));
const signal = (d, vector) => d.kernel.raiseIrq(vector);
const readPacket = (d) => d.ok(d.zx.zx_port_wait(d.port, 0n, d.out));
const destroy = (d, vector) => d.ok(d.zx.zx_handle_close(d.handles[vector]));
const recreate = (d, vector) => (d.handles[vector] = d.create(vector));
const report = (d) => d.suspend(0n, zw.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY | zw.ZX_SYSTEM_SUSPEND_OPTION_DISCARD, 8);
const operations = {
  signal: { prepare: ack, run: signal, restore: (d, vector) => readPacket(d) && ack(d, vector) },
  ack: { run: ack, restore: (d, vector) => [signal(d, vector), readPacket(d)] },
  destroy: { run: destroy, restore: recreate },
  create: { prepare: destroy, run: recreate, restore: destroy },
  "a report of 8 entries": { run: report, restore: () => {} },
};

console.log("With 100,000 sources against 10");
for (const [name, steps] of Object.entries(operations)) {
  const { many, few } = measure({ many: operation(100_000, steps), few: operation(10, steps) });
  hold(name, many / few, 2);
}

const small = device(8);
const withCapacity = (capacity) => () => {
  for (let index = 0; index < 100; index++) small.suspend(0n, zw.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY, capacity);
};
const { huge, exact } = measure({ huge: withCapacity(2 ** 32 - 1), exact: withCapacity(8) });
hold("a report of 8 entries, capacity 2^32 - 1 against 8", huge / exact, 2);

function heapInUse() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The heap after all the rounds against after the first hundredth of them. */
function holdHeap(name, rounds, run) {
  const d = device(1);
  ack(d, 0);
  let early;
  for (let round = 0; round < rounds; round++) {
    if (round === rounds / 100) early = heapInUse();
    run(d, round);
  }
  const late = heapInUse();
  show(`${name}: growth`, `${((late - early) / 1024).toFixed(0)} KiB`);
  hold(`${name}: heap`, late / early, 1.05);
  report(d);
}

console.log("Memory at the end of a run against near its start");
const serve = (d) => readPacket(d) && ack(d, 0);
holdHeap("ten million signals", 10_000_000, (d) => [signal(d, 0), serve(d)]);
holdHeap("a million suspends, woken early", 1_000_000, (d) => {
  d.kernel.at(d.kernel.now + 5_000_000n, () => signal(d, 0));
  d.suspend(d.kernel.now + 10n ** 18n, 0n, 4);
  serve(d);
});
holdHeap("a million sources, created and closed", 1_000_000, (d, round) =>
  d.ok(d.zx.zx_handle_close(d.create(round + 1))),
);
