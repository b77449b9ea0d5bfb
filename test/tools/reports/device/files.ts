// Writes a night as a device would, from the formats in Fuchsia's source and with none of the product's writers.
import { zipSync } from "fflate";
import { MS, REPORTED, S, SIGNALED, US } from "../samples";
import { driverOf, type Night } from "./night";

export interface Line {
  time: bigint;
  text: string;
  /** A component wrote it, and not the kernel. */
  from?: string;
}

const yesOrNo = (bit: number) => (bit ? "yes" : "no");

export const block = (entry): string[] => [
  ...Object.entries({
    koid: entry.koid,
    pending: yesOrNo(entry.flags & SIGNALED),
    "prev reported": yesOrNo(entry.flags & REPORTED),
    "signal count": entry.signal_count,
    "initial trigger": entry.initial_signal_time,
    "last trigger": entry.last_signal_time,
    "last ack": entry.last_ack_time,
    extra: entry.name,
  }).map(([label, value]) => `  ${label.padEnd(16)}: ${value}`),
  "",
];

function wakeReason(suspend: Night[number], { koid }) {
  const driver = driverOf(suspend, koid);
  return driver ? `koid:${koid} name:${driver} report WakeSourceReport { koid: Koid(${koid}), .. }` : "<unnamed>";
}

/** `isQuiet` leaves only the lines that every log level has. `hasNames` adds the activity governor's. */
export function logLines(suspends: Night, { isQuiet = false, hasNames = false } = {}): Line[] {
  return suspends.flatMap((suspend) => {
    const { header, entries, isBlocked, resume } = suspend;
    const at = (time: bigint, ...texts: string[]) => texts.map((text) => ({ time, text }));
    const chatter = (time: bigint, ...texts: string[]) => (isQuiet ? [] : at(time, ...texts));
    const [start, blocks] = [header.suspend_start_time + 12n * US, entries.flatMap(block)];
    const kernel = isBlocked
      ? [
          ...chatter(start, `Aborting suspend due to ${entries.length} pending wake events`),
          ...at(start, "begin dump of pending wake events", ...blocks, "end dump of pending wake events"),
        ]
      : [
          ...chatter(start, "Active non-boot CPUs before suspend: 0xe", "Suspending non-boot CPUs..."),
          ...chatter(start + 400n * US, "Done suspending non-boot CPUs.", "Attempting to suspend boot CPU..."),
          ...chatter(resume, "Boot CPU resumed."),
          ...at(resume, "Wake events triggered after/during suspend:", ...blocks),
          ...chatter(resume, "Resuming non-boot CPUs..."),
          ...chatter(header.report_time - 40n * US, "Done resuming non-boot CPUs."),
        ];
    const named = entries.filter(({ koid }) => hasNames && driverOf(suspend, koid));
    const governor = { time: header.report_time + MS, from: "system-activity-governor" };
    return [...kernel, ...named.map((entry) => ({ ...governor, text: `wake vector: ${wakeReason(suspend, entry)}` }))];
  });
}

const seconds = (time: bigint, digits: number, width = 5) =>
  `${String(time / S).padStart(width, "0")}.${String(time % S)
    .padStart(9, "0")
    .slice(0, digits)}`;
/** The wall clock passes midnight in most nights. */
const date = (time: bigint) =>
  new Date(Date.UTC(2026, 2, 31, 23, 50) + Number(time / MS)).toISOString().replace("T", " ").slice(0, -1);
const serial = ({ time, text, from }: Line) => `[${seconds(time, 3)}] ${from ? "05120:05133" : "02871:02904"}> ${text}`;
const ffx = ({ time, text, from = "klog" }: Line) => `[${seconds(time, 6)}][${from}] INFO: ${text}`;

/** The prefixes that hold boot time. */
export const STAMPED = {
  serial,
  "serial with dots": (line: Line) => serial(line).replace(/(\d):(\d)/, "$1.$2"),
  "serial in minicom": (line: Line) => `[${date(line.time)}] ${serial(line)}`,
  "serial in grabserial": (line: Line) => `[${seconds(line.time + 7n * S, 6, 1)} 0.000312] ${serial(line)}`,
  ffx,
  "ffx in full": ({ time, text, from = "klog" }: Line) =>
    `[${seconds(time, 6)}][2871][2904][${from}][a,b][power.cc(12)] INFO: ${text}`,
  "ffx in colour": (line: Line) => `\x1b[38;5;2m${ffx(line).replace("INFO", "\x1b[1mINFO\x1b[22m")}\x1b[m`,
  "old ffx": ({ time, text, from = "klog" }: Line) => `[${seconds(time, 3, 1)}][${from}][${from}][I] ${text}`,
};

export const STYLES = {
  ...STAMPED,
  "ffx with dates": ({ time, text, from = "klog" }: Line) => `[${date(time)}][${from}] INFO: ${text}`,
  "bare in tio": ({ time, text }: Line) => `[${date(time).slice(11)}] ${text}`,
  "bare but for the thread": (line: Line) => serial(line).replace(/^\[.*?\] /, ""),
  bare: ({ text }: Line) => text,
};

export const logText = (lines: Line[], style = serial) => lines.map((line) => `${style(line)}\n`).join("");

export const log = (suspends: Night, style = serial, options = {}) => logText(logLines(suspends, options), style);

/** JSON whose 64-bit integers are bare. */
export const bareJson = (value: unknown, indent?: number) =>
  JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `${item}n` : item), indent).replace(
    /"(-?\d+)n"/g,
    "$1",
  );

export function inspectTree(suspends: Night) {
  const withUnits = (record) =>
    Object.fromEntries(Object.entries(record).map(([key, value]) => [key.replace(/time$/, "time_ns"), value]));
  const { header, entries } = suspends.at(-1);
  const last_wake_report = {
    entry_count: entries.length,
    ...withUnits(header),
    wake_sources: { ...entries.slice(0, 16).map(withUnits) },
  };
  delete last_wake_report.total_wake_sources;
  const driverEvents = suspends.flatMap(({ header }) => [
    { attempted_at_ns: header.suspend_start_time - 50n * US },
    {
      resumed_at_ns: header.report_time + 30n * US,
      wake_reason_last_report_time_ns: header.report_time,
      wake_reason_last_wake_sources_count: header.total_wake_sources,
      wake_reason_last_wake_sources_unreported_count: header.unreported_wake_report_entries,
    },
  ]);
  const governorEvents = suspends.map((suspend) => ({
    wake_reason_reported_at_ns: suspend.header.report_time + MS,
    wake_reason: suspend.entries.map((entry) => wakeReason(suspend, entry)),
  }));
  const component = (moniker: string, root?: object) => ({
    ...{ data_source: "Inspect", metadata: { name: "root", timestamp: header.report_time + S } },
    ...{ moniker, payload: root ? { root } : null, version: 1 },
  });
  return [
    component("core/stopped"),
    component("bootstrap/system-activity-governor", { suspend_events: { ...governorEvents } }),
    component("bootstrap/boot-drivers:dev.suspend", { last_wake_report, suspend_events: { ...driverEvents } }),
  ];
}

export const inspectJson = (suspends: Night) => `${bareJson(inspectTree(suspends), 2)}\n`;

export function inspectText(suspends: Night) {
  const show = (node: object, indent: string): string[] =>
    Object.entries(node ?? {}).flatMap(([key, value]) => {
      if (Array.isArray(value))
        return [`${indent}${key} = [`, ...value.map((item) => `${indent}  "${item}",`), `${indent}]`];
      return typeof value === "object"
        ? [`${indent}${key}:`, ...show(value, `${indent}  `)]
        : `${indent}${key} = ${value}`;
    });
  const components = inspectTree(suspends).map(({ moniker, metadata, payload }) => [moniker, { metadata, payload }]);
  return `${show(Object.fromEntries(components), "").join("\n")}\n`;
}

export function traceEvents(suspends: Night) {
  return suspends.flatMap(({ header, entries }) => {
    const { report_time: time, suspend_start_time } = header;
    const event = (name: string, args: object, index: number) => ({
      ...{ cat: "power", name: `generic-suspend:wake-${name}`, ph: "i", ts: Number(time / US) + index },
      ...{ pid: 2871, tid: 2904, args },
    });
    const sources = entries.map((entry, index) => {
      const signaled_during_suspend = entry.last_signal_time >= suspend_start_time;
      return event("source", { ...entry, suspend_start_time, signaled_during_suspend }, index + 1);
    });
    return [event("report", { ...header, entry_count: entries.length }, 0), ...sources];
  });
}

export const traceJson = (suspends: Night) =>
  `{"displayTimeUnit":"ns","traceEvents":[\n${traceEvents(suspends)
    .map((event) => bareJson(event))
    .join(",\n")}\n]}\n`;

export const word = (value: bigint) => Buffer.from(BigUint64Array.of(value).buffer);
const padded = (text: string) => Buffer.concat([Buffer.from(text)], 8 * Math.ceil(Buffer.byteLength(text) / 8));
const inline = (text: string) => 0x8000n + BigInt(Buffer.byteLength(text));

/** A record or an argument. `bits` are those of its header from bit 16 on. */
export function record(type: number, bits: bigint, ...parts: Buffer[]) {
  const body = Buffer.concat(parts);
  return Buffer.concat([word(BigInt(type) | (BigInt(1 + body.length / 8) << 4n) | (bits << 16n)), body]);
}

function argument([name, value]: [string, unknown]) {
  const make = (type: number, bits: bigint, ...parts: Buffer[]) =>
    record(type, inline(name) | (bits << 16n), padded(name), ...parts);
  if (typeof value === "string") return make(6, inline(value), padded(value));
  if (typeof value === "bigint") return make(name === "koid" ? 4 : 3, 0n, word(value));
  return make(typeof value === "boolean" ? 9 : 2, BigInt(value as number));
}

export const FXT = {
  start: Buffer.concat([word(0x0016547846040010n), record(1, 0n, word(S))]),
  provider: (id: number) => record(0, 2n | (BigInt(id) << 4n)),
  bufferFilled: (id: number) => record(0, 3n | (BigInt(id) << 4n)),
  string: (index: number, text: string) => record(2, BigInt(index) | (BigInt(text.length) << 16n), padded(text)),
  /** The name is inline, unless `index` gives its place in the table. */
  event({ cat, name, ts, pid, tid, args }, index?: number, ...more: Buffer[]) {
    const values = [...Object.entries(args).map(argument), ...more];
    const bits = (BigInt(values.length) << 4n) | (inline(cat) << 16n) | ((index ? BigInt(index) : inline(name)) << 32n);
    return record(
      4,
      bits,
      ...[ts * 1000, pid, tid].map(BigInt).map(word),
      padded(cat),
      padded(index ? "" : name),
      ...values,
    );
  },
};

export const traceFxt = (suspends: Night) =>
  Buffer.concat([FXT.start, FXT.provider(1), ...traceEvents(suspends).map((event) => FXT.event(event))]);

export const zip = (files: Record<string, string | Uint8Array>, level: 0 | 6 = 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])), {
    level,
    mtime: "2026-04-01T07:00",
  });

export const snapshot = (suspends: Night) =>
  zip({
    "annotations.json": "{}\n",
    "log.kernel.txt": log(suspends),
    "log.system.txt": log(suspends, STYLES["ffx in full"], { hasNames: true }),
    "inspect.json": inspectJson(suspends),
  });
