import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boot, reportsOf } from "./kernel-runs";
import {
  BYTE_PRINTERS,
  byteList,
  gdbExamine,
  gdbPrint,
  hexOf,
  REPORT_PRINTERS,
  rustDebug,
  wrapped,
  zirconDump,
} from "./printers";
import { attempt, capture, deadlineFirst, hex, holder, padded, raw, read, S, typical } from "./samples";

const [header, entries] = [typical.subarray(0, 24), typical.subarray(24)];
const expected = [hex(typical)];
const firstTwo = [hex(typical.subarray(0, 24 + 2 * 72))];
const PAGER = "--Type <RET> for more, q to quit, c to continue without paging--";
const PREFIXES = [
  "[00731.251] 03310:03377> ",
  "[00731.251204][3310][3377][suspend] INFO: ",
  "\x1b[32m[2026-12-21 12:00:01.123]\x1b[0m [00731.251] 00000:00000> ",
  "12:00:01.123 -> ",
  "> ",
];

describe.each(Object.entries({ ...BYTE_PRINTERS, ...REPORT_PRINTERS }))("%s", (name, print) => {
  test("reads with no flag", () => {
    for (const report of [typical, deadlineFirst]) expect(read(print(report))).toEqual([hex(report)]);
    if (!(name in BYTE_PRINTERS)) return;
    for (const bytes of [padded(typical, 400), holder(typical, 2), capture([typical])]) {
      expect(read(print(bytes))).toEqual(expected);
    }
  });

  test("reads behind a log's prefix, and as people save it", () => {
    const text = print(typical);
    const framed = `Night run, board 12 (2026-12-21):\n\n\`\`\`text\n${text}\`\`\`\nWhat woke it?\n`;
    const windows = Buffer.from(`\ufeff${framed.replaceAll("\n", "\r\n")}`, "utf16le");
    for (const saved of [
      framed,
      windows,
      text.trimEnd(),
      ...PREFIXES.map((prefix) => text.replace(/^(?=.)/gm, prefix)),
    ]) {
      expect(read(saved)).toEqual(expected);
    }
  });
});

describe("printed structs", () => {
  const printed = gdbPrint(typical);

  test("the count that is printed tells real entries from stale ones", () => {
    const apart = gdbPrint(typical, { apart: true }).replace("$2 = 3", "$2 = 2");
    expect(read(printed.replace("count = 3", "count = 2"))).toEqual(firstTwo);
    expect(read(apart)).toEqual(firstTwo);
    expect(read(printed, { count: 2 })).toEqual(firstTwo);
    expect(attempt(printed.replace("count = 3", "count = 4"))).toContain("the count is 4, but the text has 3 entries");
    for (const unnamed of [apart.replace(/^\(gdb.*\n/gm, ""), printed.replace("actual_entry_count = 3", "n = 2")]) {
      expect(attempt(unnamed)).toMatch(/this 2 may be the count.*--count N/);
    }
  });

  test("header and entries may come in either order, in two files, or one of them dumped", () => {
    const [first, second] = rustDebug(typical).split("\n");
    for (const text of [
      `${second}\n${first}`,
      `${first}\n${gdbExamine(entries, "g")}`,
      gdbExamine(header, "g") + second,
    ]) {
      expect(read(text)).toEqual(expected);
    }
    for (const one of [first, header])
      for (const other of [second, entries]) expect(read(one, { entries: other })).toEqual(expected);
    expect(attempt(second)).toContain("entries without a header");
    expect(attempt(first)).toContain("a header without its entries");
    expect(read(first, { count: 0 })).toEqual([hex(header)]);
    expect(read(rustDebug(header))).toEqual([hex(header)]);
  });

  test("a log may print several reports among its other lines, and be salvaged", () => {
    const other = 'Job { koid: 7, name: "root", count: 1 } started on [0, 1]\n'.repeat(5);
    const log = [typical, deadlineFirst, typical].map((report) => other + rustDebug(report)).join("");
    expect(read(log)).toEqual([typical, deadlineFirst, typical].map(hex));
    expect(attempt(log.slice(0, -30))).toMatch(/line 21: cut off.* 2 whole reports.*--salvage/);
    expect(read(log.slice(0, -30), { salvage: true })).toEqual([typical, deadlineFirst].map(hex));
  });

  test("a report that is printed twice counts once", () => {
    expect(read(printed + gdbPrint(typical, { hex: true }))).toEqual(expected);
  });

  test("Rust's newtypes, and lldb's parentheses", () => {
    const typed = rustDebug(typical)
      .replace(/(koid|flags): (\d+)/g, "$1: Raw($2)")
      .replace(/_time: (\d+)/g, "_time: Instant<BootTimeline>($1)");
    const lldb = gdbPrint(typical, { pretty: true })
      .replace(/, '\\000' <repeats \d+ times>|,$/gm, "")
      .replace(/header = \{([^}]*)\}/, "header = ($1)");
    for (const text of [typed, lldb]) expect(read(text)).toEqual(expected);
  });

  test("the pager may interrupt them, but not stop them", () => {
    const lines = gdbPrint(typical, { pretty: true }).split("\n");
    expect(read(lines.toSpliced(20, 0, `${PAGER}c`).join("\n"))).toEqual(expected);
    expect(attempt([...lines.slice(0, 20), `${PAGER}q`, "Quit"].join("\n"))).toContain("line 22: cut off");
  });

  test.each([
    ["koid = 1030", "koid = 18446744073709551616", "does not fit in the 64 bits of koid"],
    ["koid = 1030", "koid = 6 '\\006'", "printed as a character"],
    ["<repeats 19 times>", "<repeats 999999999 times>", "more than its 32 bytes"],
    ["VirtIRQ", "V\ufffdrtIRQ", "lost a byte to the text's encoding"],
    ["flags = 0}", "flags = 0} <repeats 999999999 times>", "limit of 32 MiB"],
    ["signal_count = 1, ", "", "the field signal_count should be here"],
  ])("%s as %s is refused", (before, after, message) => {
    expect(attempt(printed.replace(before, after))).toContain(message);
  });
});

describe("two dumps of memory", () => {
  test.each([0x7020, 0x7018, 0x6000, 0x7018 + 72])("join, with the entries at %d", (address) => {
    const dumps = [gdbExamine(header, "g", 0x7000), gdbExamine(entries, "b", address)];
    expect(read(dumps.join(""))).toEqual(expected);
    expect(read(dumps.toReversed().join(""))).toEqual(expected);
    expect(
      read(`header:\n${zirconDump(header, 4, { address: 0x7000 })}entries:\n${zirconDump(entries, 4, { address })}`),
    ).toEqual(expected);
  });

  test("are not made of one that has lost a whole entry", () => {
    expect(attempt(gdbExamine(typical, "b").split("\n").toSpliced(4, 9).slice(1).join("\n"))).toContain(
      "72 bytes before",
    );
  });

  test("take the count that gdb printed", () => {
    expect(read(`${gdbExamine(typical, "g")}(gdb) p actual\n$1 = 2\n`)).toEqual(firstTwo);
  });
});

describe("what would be misread", () => {
  const rows = gdbExamine(typical, "b").split("\n");

  test.each([`${PAGER}q\nQuit`, PAGER, "^CQuit", "--More--(40%)", "..."])("a dump that ends in %s", (mark) => {
    const stopped = `${rows.slice(1, 22).join("\n")}\n${mark}\n`;
    expect(attempt(stopped)).toMatch(/line 2\d: cut off: .* the dump was stopped/);
    expect(read(stopped, { count: 2 })).toEqual(firstTwo);
    expect(read(`${gdbExamine(padded(typical, 72), "b")}${mark}\n`)).toEqual(expected);
  });

  test("a dump with fewer values than its command asked for", () => {
    expect(attempt(rows.slice(0, 22).join("\n"))).toContain("asks for 240 values, but from line 2 on there are 168");
    expect(read(rows.toSpliced(22, 0, `${PAGER}c`).join("\n"))).toEqual(expected);
  });

  test.each([2, 4, 8])("%d-byte words without addresses", (size) => {
    const swapped = Buffer.from(typical)[`swap${8 * size}`]();
    expect(attempt(wrapped(hex(swapped), 2 * size))).toContain(
      `the byte order of these ${size}-byte groups cannot be told`,
    );
    const list = wrapped(hex(swapped), 2 * size).replace(/.+/g, "0x$&,");
    expect(attempt(list)).toContain("the width and byte order of longer words cannot be told");
    if (size > 2) expect(read(wrapped(hex(typical), 2 * size))).toEqual(expected);
  });

  test("a list that could be decimal or hexadecimal, or that was shortened", () => {
    expect(attempt(byteList(raw(16n, 32n, []), (byte) => hexOf(byte, 0)))).toContain("decimal or hexadecimal");
    expect(attempt(byteList(typical.subarray(0, 96), String).replace("]", ", ... 144 more items]"))).toContain(
      "shortened",
    );
    expect(attempt(byteList(typical.subarray(0, 96), String).replace("]", ""))).toContain("never closed");
  });

  test("bytes that are no report", () => {
    const counting = new Uint8Array(Uint32Array.of(1, 2, 3, 4, 5, 6).buffer);
    for (const bytes of [
      counting,
      "d41d8cd98f00b204e9800998ecf8427ed41d8cd98f00b204\n",
      Buffer.from(header).swap64(),
    ]) {
      expect(attempt(bytes)).toContain("the header looks like other data");
    }
  });

  test("several headers or reports in a row", () => {
    const headers = [1n, 2n, 3n, 4n].map((n) => raw(n * S, n * S + 5n, []));
    for (const parts of [headers, [typical, typical], Array(10).fill(holder(typical))]) {
      expect(attempt(Buffer.concat(parts))).toMatch(/several reports(?!.*--)/);
    }
  });

  test("entries alone, with no advice that would misread them", () => {
    for (const bytes of [entries, padded(entries, 24), entries.subarray(0, 96)]) {
      for (const options of [{}, { count: 1 }])
        expect(attempt(bytes, options)).toMatch(/entries without a header(?!.*--(from|count))/);
    }
  });
});

test("a program's own tag may stand before a row, a list or base64", () => {
  const tagged = zirconDump(typical, 4).replace(
    /^(?=.)/gm,
    "[00731.251204][3310][3377][suspend] INFO: [suspend.cc(88)] wake: ",
  );
  const labelled = [hex(typical), Buffer.from(typical).toString("base64"), typical.join(",")].map(
    (text) => `wake report: ${text}\n`,
  );
  for (const text of [tagged, ...labelled]) expect(read(text)).toEqual(expected);
});

test("a serial log may start with noise, and have lists of other things", () => {
  const start = "\0\xff\0boot\n[00001.000] 00000:00000> cpus: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]\n";
  for (const text of [zirconDump(typical, 4), byteList(typical, String), rustDebug(typical)]) {
    expect(read(Buffer.from(start + text.replace(/^(?=.)/gm, PREFIXES[0]), "latin1"))).toEqual(expected);
  }
});

test("a line end may fall across two reads of a long text", () => {
  const dump = zirconDump(typical, 1).replaceAll("\n", "\r\n").replace("49 52", "49 5z");
  const line = Number(/line (\d+)/.exec(attempt(dump))[1]);
  for (const length of [65_534, 65_535, 65_536])
    expect(attempt(`${"x".repeat(length)}\r\n${dump}`)).toContain(`line ${line + 1}: `);
});

test("no report of the kernel is doubted in any style", () => {
  const printers = Object.values({ ...BYTE_PRINTERS, ...REPORT_PRINTERS });
  const property = fc.property(boot, fc.constantFrom("rfc", "zircon"), fc.nat(), (life, profile, first) => {
    for (const [at, report] of reportsOf(life, profile, 10n ** 9n).entries()) {
      // A header alone has too few digits to show their base, and no second dump.
      if (report.length > 24) expect(read(printers[(first + at) % printers.length](report))).toEqual([hex(report)]);
    }
  });
  fc.assert(property, { seed: 272, numRuns: Number(process.env.RUNS ?? 30) });
});
