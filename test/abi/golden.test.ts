import { describe, expect, test } from "vitest";
import * as zircon from "../../index";
import { fromJson, goldenBytes, goldenConstants, goldenVectors } from "../support/golden";

const { zx_wake_source_report_header_t: headerType, zx_wake_source_report_entry_t: entryType } = zircon;

function codecOf(type: string) {
  return type === "report" ? { decode: zircon.decodeReport, encode: zircon.encodeReport } : zircon[type];
}

/** The bytes cut up by field, so that a mismatch names the field. */
function byField(type: string, bytes: Uint8Array) {
  if (type === "report") {
    const entries = [];
    for (let at = headerType.size; at < bytes.length; at += entryType.size) {
      entries.push(byField(entryType.name, bytes.subarray(at, at + entryType.size)));
    }
    return { header: byField(headerType.name, bytes.subarray(0, headerType.size)), entries };
  }
  const hex = (from: number, size: number) => Buffer.from(bytes.subarray(from, from + size)).toString("hex");
  const fields = zircon[type].fields.map((field) => [field.name || "union", hex(field.offset, field.type.size)]);
  return { size: bytes.length, ...Object.fromEntries(fields) };
}

function expectGolden(name: string, bytes: Uint8Array) {
  const { type } = goldenVectors.find((vector) => vector.name === name) ?? { type: "" };
  expect(byField(type, bytes)).toEqual(byField(type, goldenBytes(name)));
  expect(bytes).toEqual(goldenBytes(name));
}

test("the constants are those of the C witness, in value and in width", () => {
  const exported = Object.entries(zircon).filter(([name]) => name.startsWith("ZX_"));
  expect(Object.fromEntries(exported)).toEqual(fromJson(goldenConstants));
});

describe.each(goldenVectors)("$name", ({ name, type, value }) => {
  test("decodes to the values that C reads", () => {
    expect(codecOf(type).decode(goldenBytes(name))).toEqual(fromJson(value));
  });

  test("encodes to the bytes that C lays out", () => {
    const bytes = codecOf(type).encode(fromJson(value));
    if (value.name_hex) bytes.set(Buffer.from(value.name_hex as string, "hex"), entryType.offsets.name);
    expectGolden(name, bytes);
  });
});

test("the hot codecs read and write every golden header and entry", () => {
  const ofType = (type: string) => goldenVectors.filter((vector) => vector.type === type && !vector.value.name_hex);
  const entries = ofType(entryType.name);
  for (const header of ofType(headerType.name)) {
    const bytes = Buffer.from(header.hex + entries.map(({ hex }) => hex).join(""), "hex");
    const report = fromJson({ header: header.value, entries: entries.map(({ value }) => value) });
    expect(zircon.decodeReport(bytes)).toEqual(report);
    expect(byField("report", zircon.encodeReport(report))).toEqual(byField("report", bytes));
  }
});

test.each(["u64", "u32", "u16", "c8"])("a user packet encodes from %s alone", (member) => {
  const name = `packet_user_${member}`;
  const { key, type, status, user } = fromJson(goldenVectors.find((vector) => vector.name === name)?.value);
  expectGolden(name, zircon.zx_port_packet_t.encode({ key, type, status, user: { [member]: user[member] } }));
});

test("only a name that its text cannot give has name_hex", () => {
  expect(goldenVectors.filter(({ value }) => value.name_hex).map(({ name }) => name)).toEqual([
    "entry_name_not_utf8",
    "entry_name_bytes_after_nul",
  ]);
});
