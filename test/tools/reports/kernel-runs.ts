// Random lives of a device, and the reports that the kernel makes of them.
import fc from "fast-check";
import * as z from "../../../index";

const delay = fc.constantFrom(0n, 0n, 1n, 1000n, 500_000n, 1_000_000n, 1_500_000n, 3_000_000n);
const latency = fc.constantFrom(0n, 1000n, 1_000_000n);
const action = fc.record({
  kind: fc.constantFrom("fire", "fire", "fire", "fire", "ack", "ack", "ack", "level", "destroy", "replace", "report"),
  source: fc.nat(4),
});
const call = fc.record({
  sleep: fc.constantFrom(-1n, 0n, 2_000_000n, 1_000_000_000n),
  options: fc.constantFrom(0n, 0n, 0n, 1n, 2n, 2n, 3n),
  capacity: fc.constantFrom(0, 1, 2, 8, 8),
  during: fc.array(fc.tuple(delay, action), { maxLength: 4 }),
  races: fc.array(action, { maxLength: 3 }),
  fault: fc.oneof(
    { arbitrary: fc.constant(undefined), weight: 4 },
    fc.record({ copy: fc.integer({ min: 1, max: 3 }), byte: fc.nat(80) }),
  ),
  missed: fc.constantFrom(false, false, false, false, true),
});

export const boot = fc.record({
  latencies: fc.record({ syscallLatency: latency, enterLatency: latency, resumeLatency: latency }),
  kinds: fc.array(fc.constantFrom("edge", "level", "virtual"), { minLength: 5, maxLength: 5 }),
  threads: fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }),
  steps: fc.array(fc.oneof(action, action, call, delay), { minLength: 10, maxLength: 60 }),
});

const pulse = fc.record({ kind: fc.constant("fire"), source: fc.nat(2) });
const answer = fc.record({ kind: fc.constant("ack"), source: fc.nat(2) });
const microseconds = (max) => fc.noBias(fc.integer({ min: 1, max })).map((count) => 1000n * BigInt(count));
const everyAck = [0, 1, 2, 0, 1, 2].flatMap((source) => [{ kind: "ack", source }, 3000n]);
const awake = fc.array(fc.tuple(fc.oneof(pulse, answer), microseconds(5000)), { maxLength: 5 });
const cycle = fc
  .record({
    before: awake,
    isServed: fc.constantFrom(true, true, false),
    wake: microseconds(1_200_000),
    // Resuming takes a millisecond, so most of these come before the report.
    burst: fc.oneof(...[1, 4].map((maxLength) => fc.array(fc.tuple(microseconds(1200), pulse), { maxLength }))),
    capacity: fc.constantFrom(1, 8),
    beforeDrain: fc.oneof(fc.constant([]), awake),
  })
  .map(({ before, isServed, wake, burst, capacity, beforeDrain }) => [
    ...before.flat(),
    ...(isServed ? everyAck : []),
    { sleep: 1_000_000_000n, options: 0n, capacity, during: burst.map(([at, event]) => [wake + at, event]), races: [] },
    1000n,
    ...(capacity === 1 ? [...beforeDrain.flat(), { kind: "drain" }] : []),
  ]);

/** A busy device: three sources with repeated and held signals, bursts while resuming, late acks, and drains. */
export const busyBoot = fc.record({
  latencies: fc.constant({}),
  kinds: fc.constant(["edge", "edge", "edge"]),
  threads: fc.constant([false, false, false]),
  steps: fc.array(cycle, { minLength: 8, maxLength: 8 }).map((cycles) => cycles.flat()),
});

const MODES = { edge: 0, level: z.ZX_INTERRUPT_MODE_LEVEL_HIGH, virtual: z.ZX_INTERRUPT_VIRTUAL };

/** `uptime` passes first, so that two boots do not share a timestamp by chance. */
export const reportsOf = (life, profile, uptime: bigint) => live(life, profile, uptime).reports;

/** The reports, and the kernel's own record of each suspend that made one. */
export function live({ latencies, kinds, threads, steps }, profile, uptime = 0n) {
  const kernel = new z.Kernel({ profile, ...latencies });
  const proc = kernel.createProcess();
  const [cpu, irqs] = [z.ZX_RSRC_KIND_SYSTEM, z.ZX_RSRC_KIND_IRQ].map((kind) => proc.grantResource(kind));
  const start = (name, args, onReturn?) => z.startSyscall(proc, name, args, onReturn);
  const word = new Uint32Array(12);
  const out = proc.memory.map(word);
  const reports: Uint8Array[] = [];
  const truths = [];
  let record;
  kernel.machine.power.listeners.add((_, current) => (record = current));
  const handles: number[] = [];
  const levels: boolean[] = [];
  kernel.advance(uptime);
  start("zx_port_create", [z.ZX_PORT_BIND_TO_INTERRUPT, out]);
  const [port] = word;

  function ack(source) {
    if (threads[source]) return start("zx_interrupt_wait", [handles[source], null]);
    start("zx_port_wait", [port, 0n, out]);
    start("zx_interrupt_ack", [handles[source]]);
  }
  function create(source) {
    const vector = kinds[source] === "virtual" ? 0 : 32 + source;
    start("zx_interrupt_create", [irqs, vector, MODES[kinds[source]] | z.ZX_INTERRUPT_WAKE_VECTOR, out], (status) => {
      if (status !== z.ZX_OK) return;
      [handles[source]] = word;
      if (threads[source]) ack(source);
      else start("zx_interrupt_bind", [handles[source], port, 0n, 0]);
    });
  }
  function report({ sleep = 0n, options = 2n, capacity = 2, missed = false }, onReturn?) {
    const bytes = new Uint8Array(1024);
    const at = proc.memory.map(bytes);
    const buffers = capacity ? [at + 24n, capacity, at + 1020n] : [null, 0, null];
    start("zx_system_suspend_enter", [cpu, kernel.now + sleep, options, at, ...buffers], (status) => {
      if (status === z.ZX_OK && !missed) reports.push(bytes.slice(0, 24 + 72 * bytes[1020]));
      if (status === z.ZX_OK && !missed && !(options & 2n)) truths.push(record);
      onReturn?.();
    });
  }
  // Another thread makes the call, so that reports are kept in the order that they were made.
  function reportAndWait(request) {
    let hasReturned = false;
    report(request, () => (hasReturned = true));
    for (let time = 1000n; !hasReturned; time *= 2n) kernel.advance(time);
  }
  function act({ kind, source }) {
    if (kind === "fire" && kinds[source] !== "virtual") kernel.raiseIrq(32 + source);
    else if (kind === "level") kernel.setIrqLevel(32 + source, (levels[source] = !levels[source]));
    // A thread reads the clock when it runs, which during a sleep is at the wake.
    else if (kind === "fire")
      start("zx_clock_get_boot", [], (now) => start("zx_interrupt_trigger", [handles[source], 0, now]));
    else if (kind === "ack") ack(source);
    else if (kind === "destroy") start("zx_interrupt_destroy", [handles[source]]);
    else if (kind === "replace") start("zx_handle_close", [handles[source]], () => create(source));
    else report({});
  }

  kinds.forEach((_, source) => create(source));
  for (const step of steps) {
    if (typeof step === "bigint") kernel.advance(step);
    else if (step.kind === "drain") {
      if (z.decodeReport(reports.at(-1)).header.unreported_wake_report_entries > 0) reportAndWait({ capacity: 8 });
    } else if ("kind" in step) act(step);
    else {
      for (const [after, event] of step.during) kernel.at(kernel.now + after, () => act(event));
      const races = [...step.races];
      const stopRacing = kernel.betweenEntries(() => races.length > 0 && act(races.pop()));
      const stopFault = step.fault && proc.memory.injectFault(step.fault);
      reportAndWait(step);
      stopRacing();
      stopFault?.();
    }
  }
  return { reports, truths };
}
