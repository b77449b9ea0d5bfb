// The heap must not grow with the length of a run.
import { ack, device, readPacket, signal } from "./device.js";
import { hold, show } from "./measure.js";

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
  // Keeps the kernel alive until after the measurement.
  ack(d, 0);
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
