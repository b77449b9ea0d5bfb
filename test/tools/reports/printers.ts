// What other tools print for a report, written from their sources and output. The slow tier holds the readers to real gdb and rustc.
export const hexOf = (value: number | bigint, width: number) => value.toString(16).padStart(width, "0");
const characters = (bytes) =>
  bytes.map((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : ".")).join("");
const chunks = (items, size: number) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
const word = (bytes: number[]) =>
  bytes
    .toReversed()
    .map((byte) => hexOf(byte, 2))
    .join("");

/** Zircon's `hexdump` (unit 4) and `hexdump8` (unit 1). The kernel's squeeze rows of zeros, and `pretty`'s do not. */
export function zirconDump(bytes: Uint8Array, unit: 1 | 4, { squeezes = false, address = 0x3f2a51c0e60 } = {}) {
  let zeroRows = 0;
  const rows = chunks([...bytes], 16).flatMap((row, at, all) => {
    zeroRows = row.some(Boolean) ? 0 : zeroRows + 1;
    if (squeezes && zeroRows >= 2 && at < all.length - 1) return zeroRows === 2 ? ["....."] : [];
    const data = chunks(row, unit)
      .map((group) => `${word(group)} `)
      .join("");
    const rest =
      unit === 1 ? `${data.padEnd(48)}|${characters(row)}` : `${data.padEnd(36)}|${characters(row).padEnd(16, ".")}|`;
    return [`0x${hexOf(address + 16 * at, address > 2 ** 32 ? 16 : 8)}: ${rest}`];
  });
  return `${rows.join("\n")}\n`;
}

/** gdb's `x`, with the command above it. */
export function gdbExamine(bytes: Uint8Array, unit: "b" | "w" | "g", address = 0x7fffffffd000) {
  const [size, perRow] = { b: [1, 8], w: [4, 4], g: [8, 2] }[unit];
  const words = chunks([...bytes], size).map((group) => `\t0x${word(group)}`);
  const rows = chunks(words, perRow).map((row, at) => `0x${hexOf(address + at * size * perRow, 0)}:${row.join("")}\n`);
  return `(gdb) x/${words.length}x${unit} 0x${hexOf(address, 0)}\n${rows.join("")}`;
}

export const wrapped = (text: string, width: number) => `${chunks(text, width).join("\n")}\n`;

/** A list of bytes, `perLine` on each line. */
export function byteList(bytes: Uint8Array, format, { brackets = "[]", separator = ", ", perLine = Infinity } = {}) {
  const lines = chunks([...bytes].map(format), Math.min(perLine, bytes.length)).map((line) => line.join(separator));
  const [open = "", close = ""] = brackets;
  if (lines.length === 1) return `${open}${lines[0]}${close}\n`;
  return `${open}\n${lines.map((line) => `    ${line}${separator.trim()}\n`).join("")}${close}\n`;
}

/** The fields of a raw report, read at the offsets that the RFC's structs have. */
export function fieldsOf(report: Uint8Array) {
  const bytes = Buffer.from(report);
  const header = {
    report_time: bytes.readBigInt64LE(0),
    suspend_start_time: bytes.readBigInt64LE(8),
    total_wake_sources: bytes.readUInt32LE(16),
    unreported_wake_report_entries: bytes.readUInt32LE(20),
  };
  const entries = chunks([...bytes.subarray(24)], 72).map((slot) => {
    const entry = Buffer.from(slot);
    return {
      koid: entry.readBigUInt64LE(0),
      name: slot.slice(8, 40),
      initial_signal_time: entry.readBigInt64LE(40),
      last_signal_time: entry.readBigInt64LE(48),
      last_ack_time: entry.readBigInt64LE(56),
      signal_count: entry.readUInt32LE(64),
      flags: entry.readUInt32LE(68),
    };
  });
  return { header, entries };
}

const braces = (open: string, items: string[], close: string, pretty: boolean, lastComma = "") =>
  pretty
    ? `${open}\n${items.join(",\n").replace(/^/gm, "  ")}${lastComma}\n${close}`
    : `${open}${items.join(", ")}${close}`;

/** gdb's `print` of a holder with 98 unused slots, or of its members one by one. The names must be plain. */
export function gdbPrint(report: Uint8Array, { pretty = false, hex = false, apart = false } = {}) {
  const value = (field) => {
    if (!Array.isArray(field)) return hex ? `0x${hexOf(BigInt.asUintN(64, BigInt(field)), 0)}` : String(field);
    const text = field.filter(Boolean);
    if (hex) return `{${[...text.map(value), `0x0 <repeats ${32 - text.length} times>`].join(", ")}}`;
    return `${text.length > 0 ? `"${characters(text)}", ` : ""}'\\000' <repeats ${31 - text.length} times>`;
  };
  const struct = (fields) =>
    braces(
      "{",
      Object.entries(fields).map(([key, field]) => `${key} = ${value(field)}`),
      "}",
      pretty,
    );
  const { header, entries } = fieldsOf(report);
  const unused = `${struct(fieldsOf(new Uint8Array(96)).entries[0])} <repeats 98 times>`;
  const members = {
    header: struct(header),
    actual_entry_count: value(entries.length),
    entries: `{${[...entries.map(struct), unused].join(", ")}}`,
  };
  if (apart)
    return Object.entries(members)
      .map(([key, text], at) => `(gdb) p ${key}\n$${at + 1} = ${text}\n`)
      .join("");
  return `$1 = ${braces(
    "{",
    Object.entries(members).map(([key, text]) => `${key} = ${text}`),
    "}",
    pretty,
  )}\n`;
}

/** Rust's `{:?}` or `{:#?}` of the header, and then of a slice of entries. */
export function rustDebug(report: Uint8Array, { pretty = false } = {}) {
  const list = (items) => (items.length === 0 ? "[]" : braces("[", items, "]", pretty, ","));
  const struct = (type: string, fields) => {
    const items = Object.entries(fields).map(([key, field]) => `${key}: ${Array.isArray(field) ? list(field) : field}`);
    return pretty ? braces(`${type} {`, items, "}", true, ",") : braces(`${type} { `, items, " }", false);
  };
  const { header, entries } = fieldsOf(report);
  return `${struct("WakeSourceReportHeader", header)}\n${list(entries.map((entry) => struct("WakeSourceReportEntry", entry)))}\n`;
}

const base64 = (bytes) => Buffer.from(bytes).toString("base64");

/** Each gives the text for any bytes whose length is a multiple of 8. */
export const BYTE_PRINTERS = {
  "Zircon's hexdump": (bytes) => zirconDump(bytes, 4),
  "Zircon's hexdump8": (bytes) => zirconDump(bytes, 1, { address: 0 }),
  "the kernel's hexdump": (bytes) => zirconDump(bytes, 4, { squeezes: true }),
  "the kernel's hexdump8": (bytes) => zirconDump(bytes, 1, { squeezes: true }),
  "gdb's x/xb": (bytes) => gdbExamine(bytes, "b"),
  "gdb's x/xg": (bytes) => gdbExamine(bytes, "g"),
  "a list, {:?}": (bytes) => byteList(bytes, String),
  "a list, {:#?}": (bytes) => byteList(bytes, String, { perLine: 1 }),
  "a list, {:02x?}": (bytes) => byteList(bytes, (byte) => hexOf(byte, 2)),
  "a list, {:x?}": (bytes) => byteList(bytes, (byte) => hexOf(byte, 0)),
  "a list, signed": (bytes) => byteList(bytes, (byte) => (byte << 24) >> 24),
  "a list, Go's": (bytes) => byteList(bytes, String, { separator: " " }),
  "a list, C's": (bytes) => byteList(bytes, (byte) => `0x${hexOf(byte, 2)}`, { brackets: "{}", perLine: 12 }),
  "a list, bare": (bytes) => byteList(bytes, String, { brackets: "", separator: " ", perLine: 16 }),
  base64: (bytes) => wrapped(base64(bytes), 76),
  "base64 for URLs": (bytes) => `${Buffer.from(bytes).toString("base64url")}\n`,
};

/** Each gives the text for a raw report. */
export const REPORT_PRINTERS = {
  "gdb's print": (report) => gdbPrint(report),
  "gdb's print, pretty": (report) => gdbPrint(report, { pretty: true }),
  "gdb's print/x": (report) => gdbPrint(report, { hex: true }),
  "gdb's print, apart": (report) => gdbPrint(report, { apart: true }),
  "gdb's x, apart": (report) =>
    gdbExamine(report.subarray(0, 24), "g") + gdbExamine(report.subarray(24), "g", 0x5555000),
  "Rust's {:?}": (report) => rustDebug(report),
  "Rust's {:#?}": (report) => rustDebug(report, { pretty: true }),
};
