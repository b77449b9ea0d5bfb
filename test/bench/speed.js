// Codecs and the syscall against plain code and other libraries, over many different 16-entry reports.
import assert from "node:assert";
import * as zw from "zircon-wake";
import { CaptureView, formatReports } from "zircon-wake/reports";
import { binaryParser, ENTRIES, plain, restructure, structurae } from "./contenders.js";
import { hold, measure, show } from "./measure.js";

const REPORTS = 100;

/** A kernel whose 16 sources stay signaled, so that every call writes 16 entries. */
function device(seed) {
  const client = new zw.Client();
  const { kernel, proc } = client;
  for (let index = 0; index < ENTRIES; index++) {
    const source = client.createSource((seed + index) % 3 ? { irq: 16 * seed + index } : { virtual: true });
    for (let signals = (seed + index) % 4; signals >= 0; signals--) {
      kernel.advance(987_654_321n * BigInt(seed + 1));
      source.trigger();
      if (signals > 0) source.ack();
    }
  }
  const bytes = new Uint8Array(24 + 72 * ENTRIES);
  const [header, actual] = [proc.memory.map(bytes), proc.memory.map(new Uint8Array(4))];
  const entries = header + 24n;
  const cpu = proc.grantResource(zw.ZX_RSRC_KIND_SYSTEM);
  const zx = zw.bindSyscalls(proc);
  const call = () =>
    zx.zx_system_suspend_enter(cpu, 0n, zw.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY, header, entries, ENTRIES, actual);
  return { client, bytes, call };
}

const devices = Array.from({ length: REPORTS }, (_, seed) => device(seed));
for (const { client, bytes, call } of devices) {
  call();
  const { entries } = client.report();
  assert.equal(call(), zw.ZX_OK);
  assert.equal(entries.length, ENTRIES);
  assert.deepEqual(plain.decode(bytes).entries, entries);
}
const encoded = devices.map(({ bytes }) => bytes.slice());
const reports = encoded.map(plain.decode);

const codecs = {
  "zircon-wake": { decode: zw.decodeReport, encode: zw.encodeReport },
  "plain DataView": plain,
  structurae,
  restructure,
  "binary-parser": binaryParser,
};

// Results are kept, so that the compiler cannot skip building them.
const kept = Array(8);
const over = (inputs, run) => () => {
  for (let index = 0; index < REPORTS; index++) kept[index % 8] = run(inputs[index]);
};
const work = {};
for (const [name, { decode, encode }] of Object.entries(codecs)) {
  assert.deepEqual(
    encoded.map((bytes) => decode(bytes)),
    reports,
    `${name} decodes differently`,
  );
  work[`decode: ${name}`] = over(encoded, decode);
  if (!encode) continue;
  assert.deepEqual(
    reports.map((report) => encode(report)),
    encoded,
    `${name} encodes differently`,
  );
  work[`encode: ${name}`] = over(reports, encode);
}
work["REPORT_ONLY syscall"] = over(devices, ({ call }) => call());
work["memory copy"] = over(encoded, (bytes) => bytes.slice());

const capture = formatReports(reports, "capture");
function scan() {
  let signals = 0;
  for (const entry = new CaptureView(capture); entry.next();) signals += entry.signal_count;
  return signals;
}
function decodeAndScan() {
  let signals = 0;
  for (let at = 16; at < capture.length; at += 32 + 72 * ENTRIES) {
    // The last 24 bytes before the entries stand in for the header, which spares a copy that would flatter the view.
    for (const entry of zw.decodeReport(capture.subarray(at + 8, at + 32 + 72 * ENTRIES)).entries)
      signals += entry.signal_count;
  }
  return signals;
}
assert.equal(scan(), decodeAndScan());
work["scan a capture: CaptureView"] = scan;
work["scan a capture: decodeReport"] = decodeAndScan;

const times = measure(work);
console.log(`Time per report of ${ENTRIES} entries`);
for (const name of Object.keys(times).sort()) show(name, `${(times[name] / REPORTS).toFixed(0)} ns`);
console.log("Ratios");
for (const [verb, limit] of [
  ["decode", 1.25],
  ["encode", 1.5],
]) {
  for (const [other, most] of [
    ["plain DataView", limit],
    ["structurae", 0.5],
    ["restructure", 0.1],
  ]) {
    hold(`${verb} against ${other}`, times[`${verb}: zircon-wake`] / times[`${verb}: ${other}`], most);
  }
}
hold("REPORT_ONLY syscall against the plain encode", times["REPORT_ONLY syscall"] / times["encode: plain DataView"], 2);
hold(
  "scanning a capture against decoding it",
  times["scan a capture: CaptureView"] / times["scan a capture: decodeReport"],
  0.25,
);

/** Reports whose nth entry, counted across all of them, is from the source `sourceOf(n)`. */
function named(count, sourceOf) {
  const nameOf = (source) => (source % 3 ? `IRQ ${source}` : `VirtIRQ ${1024 + source}`);
  return Array.from({ length: count }, (_, index) => {
    const { header, entries } = reports[index % REPORTS];
    const renamed = entries.map((entry, place) => ({ ...entry, name: nameOf(sourceOf(index * ENTRIES + place)) }));
    return plain.encode({ header, entries: renamed });
  });
}

/** Goes on through `inputs` from call to call. */
function onward(inputs, decode) {
  let next = 0;
  return () => {
    for (let index = 0; index < REPORTS; index++) kept[index % 8] = decode(inputs[next++ % inputs.length]);
  };
}

for (const [names, inputs, limit] of [
  ["60 names that recur", named(REPORTS, (n) => (7 * n) % 60), 0.9],
  // A name comes round again only after 160,000 others, long after it was forgotten.
  ["every name new", named(10_000, (n) => n), 1.35],
]) {
  for (const bytes of inputs) assert.deepEqual(zw.decodeReport(bytes), plain.decode(bytes));
  const { ours, theirs } = measure({ ours: onward(inputs, zw.decodeReport), theirs: onward(inputs, plain.decode) });
  hold(`decode against plain DataView, ${names}`, ours / theirs, limit);
}

/** Each name comes three times running, which is enough to be remembered. */
function heapAfterNames(from, to) {
  const { header, entries } = reports[0];
  for (let source = from; source < to; source++) {
    zw.decodeReport(plain.encode({ header, entries: Array(3).fill({ ...entries[0], name: `IRQ ${source}` }) }));
  }
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
const heapBefore = heapAfterNames(0, 50_000);
hold("the heap after a million names, against after 50,000", heapAfterNames(50_000, 1_000_000) / heapBefore, 1.05);
