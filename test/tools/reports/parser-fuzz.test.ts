import fc from "fast-check";
import { expect, test } from "vitest";
import { checkReports, explainReports, formatReports, readReports } from "../../../tools/reports";
import { FORMATS } from "../../../tools/reports/write/format-names";
import { needTools } from "../../support/tools";
import { dumpWith, gdbDumps, zxdbDump } from "./dump-tools";
import { attempt, capture, deadlineFirst, hex, holder, NEVER, padded, raw, read, typical, written } from "./samples";

const settings = { seed: 272, numRuns: Number(process.env.RUNS ?? 300) };
const FRAGMENTS = [
  ...'\n*?|:,-{}[]"\\0f \t\0',
  "\n*\n",
  "0x",
  "??",
  "  ",
  "ffffffff",
  "\xff\xff\xff\xff",
  "null",
  "1e9",
];

const edit = fc.record({
  at: fc.nat(),
  remove: fc.constantFrom(0, 0, 1, 2, 8, 68, 1e6),
  insert: fc.constantFrom("", ...FRAGMENTS),
});
const flags = fc.record(
  { from: fc.constantFrom("raw", "holder", "capture", "json"), count: fc.constantFrom(0, 1, 3, 2 ** 32) },
  { requiredKeys: [] },
);

function damaged(original, edits) {
  let text = Buffer.from(original).toString("latin1");
  for (const { at, remove, insert } of edits) {
    const index = at % (text.length + 1);
    text = text.slice(0, index) + insert + text.slice(index + remove);
  }
  return Buffer.from(text, "latin1");
}

function expectResultOrRefusal(bytes, options?) {
  const result = attempt(bytes, options);
  if (typeof result === "string")
    expect(result).toMatch(/^(file: |entries: |--entries )(?!.*(undefined|NaN))\P{Cc}{9,400}$/u);
  else for (const report of result) expect((report.length / 2) % 72).toBe(24);
}

test("any damage to any form gives reports or a one-line refusal", (context) => {
  needTools(context, "xxd", "hexdump", "od", "gdb", "cc");
  const buffer = padded(typical, 96);
  const originals = [
    ...[buffer, holder(typical, 1), capture([typical, deadlineFirst]), written([typical, deadlineFirst], "json")],
    ...["xxd -a", "xxd -p", "xxd -i", "hexdump", "hexdump -C", "od -t x1"].map((tool) => dumpWith(tool, buffer)),
    ...[...gdbDumps(typical), zxdbDump(typical)],
  ];
  for (const original of originals) {
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), flags, (edits, options) => {
      const bytes = damaged(original, edits);
      expectResultOrRefusal(bytes);
      expectResultOrRefusal(bytes, options);
      expectResultOrRefusal(typical.subarray(0, 24), { ...options, entries: bytes });
    });
    fc.assert(property, settings);
  }
});

test("so do arbitrary bytes and text", () => {
  const text = fc.string({
    unit: fc.constantFrom(...FRAGMENTS, "00000000", "0000020", "12 ", '"reports":'),
    maxLength: 60,
  });
  const input = fc.oneof(fc.uint8Array({ maxLength: 300, size: "max" }), text, fc.json());
  fc.assert(fc.property(input, flags, expectResultOrRefusal), { ...settings, numRuns: 5 * settings.numRuns });
});

test("reports of any values go through every format, and come back from the lossless ones", () => {
  const time = fc.oneof(fc.bigInt(0n, 9n), fc.constantFrom(NEVER, -NEVER - 1n), fc.bigInt(-NEVER, NEVER));
  const word = fc.oneof(fc.nat(3), fc.constant(2 ** 32 - 1));
  const times = { initial_signal_time: time, last_signal_time: time, last_ack_time: time };
  const entry = fc.record({
    koid: fc.bigInt(0n, 3n),
    name: fc.constant(""),
    ...times,
    signal_count: word,
    flags: word,
  });
  const report = fc
    .tuple(time, time, fc.array(entry, { maxLength: 4 }), word, fc.uint8Array({ maxLength: 32 }))
    .map(([start, end, entries, unreported, name]) => {
      const bytes = raw(start, end, entries, { unreported_wake_report_entries: unreported });
      if (entries.length > 0) bytes.set(name, 32);
      return bytes;
    });
  const property = fc.property(fc.array(report, { minLength: 1, maxLength: 4 }), (reports) => {
    for (const format of FORMATS.filter((name) => name !== "raw")) {
      const output = formatReports(reports, format);
      // The page's program has these words of its own, and its base64 may by chance.
      const shown = format === "html" ? output.replace(/<script[^]*?<\/script>/g, "") : output;
      if (typeof shown === "string") expect(shown).not.toMatch(/[^\P{Cc}\n]|undefined|NaN|Infinity/u);
      if (format === "json" || format === "capture") expect(read(output)).toEqual(reports.map(hex));
    }
    const objects = [...readReports(capture(reports))];
    expect(hex(formatReports(objects, "capture"))).toBe(hex(capture(reports)));
    expect([checkReports(objects), explainReports(objects)]).toEqual([checkReports(reports), explainReports(reports)]);
  });
  fc.assert(property, settings);
});
