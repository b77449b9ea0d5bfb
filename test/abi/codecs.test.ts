import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { array, struct, union } from "../../abi/aggregates";
import { constantGroups } from "../../abi/constant-groups";
import * as constants from "../../abi/constants";
import { uint32_t, uint64_t, uint8_t } from "../../abi/integers";
import * as c from "../../index";

const { zx_wake_source_report_header_t: headerType, zx_wake_source_report_entry_t: entryType } = c;
const header = { report_time: 2n, suspend_start_time: 1n, total_wake_sources: 3, unreported_wake_report_entries: 0 };
const entry = {
  koid: 1024n,
  name: "IRQ 1",
  initial_signal_time: 1n,
  last_signal_time: 2n,
  last_ack_time: 3n,
  signal_count: 4,
  flags: 5,
};
const withEntry = (change: object) => ({ header, entries: [entry, { ...entry, ...change }] });
const nameBytes = (name: string) => [...c.encodeReport(withEntry({ name })).subarray(104, 136)];
const padded = (bytes: number[]) => [...bytes, ...Array(32 - bytes.length).fill(0)];

function decodedName(bytes: number[]) {
  const report = c.encodeReport(withEntry({ initial_signal_time: 0x41n }));
  report.set(padded(bytes), 104);
  return c.decodeReport(report).entries[1]?.name;
}

describe("the DataView codecs equal restructure's", () => {
  const [i64, u32] = [fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.nat(2 ** 32 - 1)];
  const name = fc
    .oneof(
      fc.string({ maxLength: 32, size: "max" }),
      fc.string({ unit: "binary", maxLength: 8 }),
      fc.constantFrom("IRQ 1", "IRQ 10"),
    )
    .filter((text) => !text.includes("\0"));
  const plain = { noNullPrototype: true };
  const reports = fc.record(
    {
      header: fc.record(
        { report_time: i64, suspend_start_time: i64, total_wake_sources: u32, unreported_wake_report_entries: u32 },
        plain,
      ),
      entries: fc.array(
        fc.record(
          {
            koid: fc.bigInt(0n, 2n ** 64n - 1n),
            name,
            initial_signal_time: i64,
            last_signal_time: i64,
            last_ack_time: i64,
            signal_count: u32,
            flags: u32,
          },
          plain,
        ),
      ),
    },
    plain,
  );

  test("in encoding any report, which then decodes to itself", () => {
    const property = fc.property(reports, (report) => {
      const parts = [headerType.encode(report.header), ...report.entries.map((each) => entryType.encode(each))];
      const bytes = c.encodeReport(report);
      expect(Buffer.from(bytes).toString("hex")).toBe(Buffer.concat(parts).toString("hex"));
      expect(c.decodeReport(bytes)).toStrictEqual(report);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("in decoding any bytes, at any offset", () => {
    const byte = fc.oneof({ arbitrary: fc.integer({ min: 0x20, max: 0x7f }), weight: 20 }, fc.constant(0), fc.nat(255));
    const property = fc.property(fc.array(byte, { minLength: 99, maxLength: 99 }), (list) => {
      const bytes = Uint8Array.from(list).subarray(3);
      expect(c.decodeReport(bytes)).toStrictEqual({
        header: headerType.decode(bytes.subarray(0, 24)),
        entries: [entryType.decode(bytes.subarray(24))],
      });
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });
});

describe("a name", () => {
  test.each([
    ["", []],
    ["a".repeat(32), Array(32).fill(0x61)],
    ["é".repeat(16), Array(16).fill([0xc3, 0xa9]).flat()],
    ["\x01\x7f\x80", [1, 0x7f, 0xc2, 0x80]],
    ["\ufeff🔋", [0xef, 0xbb, 0xbf, 0xf0, 0x9f, 0x94, 0x8b]],
  ])("%j is its UTF-8, zero-filled", (name, bytes) => {
    expect([nameBytes(name), decodedName(bytes)]).toEqual([padded(bytes), name]);
  });

  test("of each length ends at its first NUL, whatever follows", () => {
    const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdef";
    for (let length = 0; length < 32; length++) {
      const bytes = [...Buffer.from(letters)];
      expect(decodedName(bytes.with(length, 0))).toBe(letters.slice(0, length));
      expect(decodedName(bytes.with(length, 0xff))).toBe(
        `${letters.slice(0, length)}\ufffd${letters.slice(length + 1)}`,
      );
      expect(nameBytes(letters.slice(0, length))).toEqual(padded(bytes.slice(0, length)));
    }
    expect(decodedName([0xc3, 0xa9, 0, 0x41])).toBe("é");
  });

  test.each([
    ["a".repeat(33), "is 33 bytes of UTF-8, but 32 fit"],
    [`${"a".repeat(31)}é`, "is 33 bytes of UTF-8, but 32 fit"],
    ["a\0b", "holds a NUL, which would end it early"],
    ["a\0", "holds a NUL, which would end it early"],
    ["\ud83d", "holds half a surrogate pair, which UTF-8 cannot"],
  ])("%j is refused, not cut", (name, cause) => {
    expect(() => nameBytes(name)).toThrow(new RangeError(`entries[1].name ${cause}`));
  });
});

describe("a value that does not fit is refused by name", () => {
  const outside = {
    u64: [-1n, 2n ** 64n],
    i64: [-(2n ** 63n) - 1n, 2n ** 63n],
    u32: [-1, 2 ** 32, 0.5, NaN, Infinity],
  };
  test.each([
    ["header.report_time", "i64"],
    ["header.suspend_start_time", "i64"],
    ["header.total_wake_sources", "u32"],
    ["header.unreported_wake_report_entries", "u32"],
    ["entries[1].koid", "u64"],
    ["entries[1].initial_signal_time", "i64"],
    ["entries[1].last_signal_time", "i64"],
    ["entries[1].last_ack_time", "i64"],
    ["entries[1].signal_count", "u32"],
    ["entries[1].flags", "u32"],
  ] as const)("%s", (place, type) => {
    const [part, field] = place.split(".");
    const encode = (value: unknown) => () =>
      c.encodeReport(
        part === "header" ? { header: { ...header, [field]: value }, entries: [] } : withEntry({ [field]: value }),
      );
    for (const value of outside[type]) {
      expect(encode(value)).toThrow(RangeError);
      expect(encode(value)).toThrow(`${place} is ${value}, but `);
    }
    for (const value of [type === "u32" ? 1n : 1, "1", true, undefined, null]) {
      expect(encode(value)).toThrow(TypeError);
      expect(encode(value)).toThrow(`${place} must be a ${type === "u32" ? "number" : "bigint"}, not `);
    }
  });

  test.each([
    [null, "the report must be an object, not null"],
    [{ entries: [] }, "header must be an object, not undefined"],
    [{ header, entries: 5n }, "entries must be an array, not the bigint 5"],
    [{ header, entries: [null] }, "entries[0] must be an object, not null"],
    [{ header, entries: [7] }, "entries[0] must be an object, not the number 7"],
    [withEntry({ name: [] }), "entries[1].name must be a string, not an object"],
  ])("%o", (report, message) => {
    expect(() => c.encodeReport(report as never)).toThrow(new TypeError(message));
  });

  test("with the range that would fit", () => {
    expect(() => headerType.encode({ ...header, report_time: 2n ** 63n })).toThrow(
      "zx_wake_source_report_header_t.report_time is 9223372036854775808, but int64_t holds the integers from -9223372036854775808 to 9223372036854775807",
    );
  });
});

test.each([0, 23, 25, 72, 95, 97])("%d bytes are no report and no header", (length) => {
  expect(() => c.decodeReport(new ArrayBuffer(length))).toThrow(
    new RangeError(`a report is a 24-byte header and whole 72-byte entries, not ${length} bytes`),
  );
  expect(() => headerType.decode(new ArrayBuffer(length))).toThrow(
    new RangeError(`zx_wake_source_report_header_t is 24 bytes, not ${length}`),
  );
});

describe("a packet's union", () => {
  const head = { key: 1n, type: 0, status: -1 };
  const u64 = [0x0807060504030201n, 0n, 0n, 0n];

  test("encodes from one member and decodes to all, which encode again", () => {
    const bytes = c.zx_port_packet_t.encode({ ...head, user: { u64 } });
    const packet = c.zx_port_packet_t.decode(bytes);
    expect([packet.user.u32[1], packet.user.u16[1], packet.user.c8[1], packet.interrupt.timestamp]).toEqual([
      0x08070605,
      0x0403,
      2,
      u64[0],
    ]);
    expect(c.zx_port_packet_t.encode(packet)).toEqual(bytes);
  });

  test.each([
    [{}, "zx_port_packet_t needs one of user, interrupt, signal, or several that agree"],
    [
      { user: { u64, u32: Array(8).fill(0) } },
      "zx_port_packet_t.user needs one of u64, u32, u16, c8, or several that agree",
    ],
    [{ user: { u64: [1n] } }, "zx_port_packet_t.user.u64 has 1 elements, not 4"],
    [{ user: { u64: 1n } }, "zx_port_packet_t.user.u64 must be an array, not the bigint 1"],
    [
      { user: { c8: Array(32).fill(0).with(3, 256) } },
      "zx_port_packet_t.user.c8[3] is 256, but uint8_t holds the integers from 0 to 255",
    ],
  ])("refuses %o", (payload, message) => {
    expect(() => c.zx_port_packet_t.encode({ ...head, ...payload } as never)).toThrow(message);
  });
});

test("a declaration with a hidden gap is an error", () => {
  expect(() => struct("s", { a: uint32_t, b: uint64_t })).toThrow("s has a hidden gap before b");
  expect(() => struct("s", { a: uint64_t, b: uint32_t })).toThrow("s has a hidden gap at its end");
  expect(() => union("u", { a: uint64_t, b: uint32_t })).toThrow("u has a hidden gap after a short member");
  expect(union("u", { a: array(uint8_t, 8), b: uint64_t })).toMatchObject({ size: 8, alignment: 8 });
  expect(struct("s", { a: uint64_t, b: uint32_t, padding: array(uint8_t, 4) })).toMatchObject({
    size: 16,
    alignment: 8,
    offsets: { a: 0, b: 8, padding: 12 },
  });
});

test("every constant is in exactly one group, as a bigint if it is 64 bits wide", () => {
  const grouped = Object.values(constantGroups).flatMap(({ members, type }) =>
    members.map((member) => ({ ...member, type })),
  );
  expect(grouped.map(({ name }) => name).sort()).toEqual(Object.keys(constants).sort());
  const mistyped = grouped.filter(({ value, type }) => (typeof value === "bigint") !== (type.size === 8));
  expect(mistyped.map(({ name }) => name)).toEqual(["ZX_MAX_NAME_LEN"]);
});
