// The same report codec, written without this package and with other libraries.
import { Parser } from "binary-parser";
import * as r from "restructure";
import { View } from "structurae";

export const ENTRIES = 16;

/** The quickest of four ways tried, which included TextDecoder and a loop over single bytes. ASCII only. */
function plainName(view, at) {
  let name = "";
  for (let end = at + 32; at < end; at += 4) {
    const word = view.getUint32(at, true);
    const [a, b, c, d] = [word & 255, (word >> 8) & 255, (word >> 16) & 255, word >>> 24];
    if (!a) break;
    if (!b) return name + String.fromCharCode(a);
    if (!c) return name + String.fromCharCode(a, b);
    if (!d) return name + String.fromCharCode(a, b, c);
    name += String.fromCharCode(a, b, c, d);
  }
  return name;
}

/** Typed-in offsets and no checks. */
export const plain = {
  decode(bytes) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    const entries = [];
    for (let at = 24; at < bytes.length; at += 72) {
      entries.push({
        koid: view.getBigUint64(at, true),
        name: plainName(view, at + 8),
        initial_signal_time: view.getBigInt64(at + 40, true),
        last_signal_time: view.getBigInt64(at + 48, true),
        last_ack_time: view.getBigInt64(at + 56, true),
        signal_count: view.getUint32(at + 64, true),
        flags: view.getUint32(at + 68, true),
      });
    }
    const header = {
      report_time: view.getBigInt64(0, true),
      suspend_start_time: view.getBigInt64(8, true),
      total_wake_sources: view.getUint32(16, true),
      unreported_wake_report_entries: view.getUint32(20, true),
    };
    return { header, entries };
  },
  encode({ header, entries }) {
    const bytes = new Uint8Array(24 + 72 * entries.length);
    const view = new DataView(bytes.buffer);
    view.setBigInt64(0, header.report_time, true);
    view.setBigInt64(8, header.suspend_start_time, true);
    view.setUint32(16, header.total_wake_sources, true);
    view.setUint32(20, header.unreported_wake_report_entries, true);
    for (let index = 0, at = 24; index < entries.length; index++, at += 72) {
      const entry = entries[index];
      const { name } = entry;
      view.setBigUint64(at, entry.koid, true);
      for (let i = 0; i < name.length; i++) bytes[at + 8 + i] = name.charCodeAt(i);
      view.setBigInt64(at + 40, entry.initial_signal_time, true);
      view.setBigInt64(at + 48, entry.last_signal_time, true);
      view.setBigInt64(at + 56, entry.last_ack_time, true);
      view.setUint32(at + 64, entry.signal_count, true);
      view.setUint32(at + 68, entry.flags, true);
    }
    return bytes;
  },
};

const HEADER = {
  report_time: "i64",
  suspend_start_time: "i64",
  total_wake_sources: "u32",
  unreported_wake_report_entries: "u32",
};
const ENTRY = {
  koid: "u64",
  name: "name",
  initial_signal_time: "i64",
  last_signal_time: "i64",
  last_ack_time: "i64",
  signal_count: "u32",
  flags: "u32",
};
const declare = (fields, types) =>
  Object.fromEntries(Object.entries(fields).map(([name, type]) => [name, types[type]]));

const schemaTypes = {
  i64: { type: "number", btype: "bigint64" },
  u64: { type: "number", btype: "biguint64" },
  u32: { type: "number", btype: "uint32" },
  name: { type: "string", maxLength: 32 },
};
const ReportView = new View().create({
  $id: "Report",
  type: "object",
  properties: {
    header: { $id: "Header", type: "object", properties: declare(HEADER, schemaTypes) },
    entries: {
      type: "array",
      maxItems: ENTRIES,
      items: { $id: "Entry", type: "object", properties: declare(ENTRY, schemaTypes) },
    },
  },
});

export const structurae = {
  decode: (bytes) => ReportView.decode(new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)),
  encode: (report) => new Uint8Array(ReportView.from(report).buffer),
};

const wide = (get) => ({
  size: () => 8,
  decode: (stream) => stream.view[get]((stream.pos += 8) - 8, true),
  encode: (stream, value) => stream.view.setBigUint64((stream.pos += 8) - 8, value, true),
});
const text = new r.String(32, "utf8");
const restructureTypes = {
  i64: wide("getBigInt64"),
  u64: wide("getBigUint64"),
  u32: r.uint32le,
  name: {
    size: () => 32,
    decode: (stream) => text.decode(stream).split("\0", 1)[0],
    encode: (stream, name) => text.encode(stream, name.padEnd(32, "\0")),
  },
};
const reportStruct = new r.Struct({
  header: new r.Struct(declare(HEADER, restructureTypes)),
  entries: new r.Array(new r.Struct(declare(ENTRY, restructureTypes)), ENTRIES),
});

export const restructure = {
  decode: (bytes) => reportStruct.fromBuffer(bytes),
  encode: (report) => reportStruct.toBuffer(report),
};

const parserOf = (fields) =>
  Object.entries(fields).reduce(
    (parser, [name, type]) =>
      type === "name"
        ? parser.string(name, { length: 32, stripNull: true })
        : parser[{ i64: "int64le", u64: "uint64le", u32: "uint32le" }[type]](name),
    new Parser(),
  );
const reportParser = new Parser()
  .nest("header", { type: parserOf(HEADER) })
  .array("entries", { type: parserOf(ENTRY), length: ENTRIES });

/** It only decodes, with code that it generates. */
export const binaryParser = { decode: (bytes) => reportParser.parse(bytes) };
