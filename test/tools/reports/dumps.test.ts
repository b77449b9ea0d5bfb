import { describe, expect, test } from "vitest";
import { needTools } from "../../support/tools";
import { dumpWith, gdbDumps, zxdbDump } from "./dump-tools";
import { attempt, capture, deadlineFirst, hex, holder, padded, raw, read, signaled, typical, written } from "./samples";

const ADDRESSED = [
  ...["xxd", "xxd -g1", "xxd -u", "xxd -a", "xxd -g4", "xxd -c 24", "xxd -d", "hexdump", "hexdump -C", "hexdump -x"],
  ...["od -t x1", "od -A x -t x1", "od -A d -t x1", "od -A x -t x1z", "od -t x8"],
];
const BARE = ["xxd -p", "xxd -p -u", "xxd -p -c 0", "xxd -i", "xxd -i -u", "xxd -i <", "od -v -A n -t x1"];

/** Its name looks like hexadecimal, and like the marks round a text column. */
const tricky = raw(1n, 0x2a20_3030n, [signaled(1, 0x3e7cn, { name: "00 11  dead beef |><* 0x12, ab:" })]);
const withoutLine = (text, index) => text.split("\n").toSpliced(index, 1).join("\n");

function asPeopleSaveIt(dump: string) {
  const indented = dump.replace(/^/gm, "    ");
  const framed = `20261221 night run, board 12\n2026-12-21 12:00:01\n$ dump report.bin\n\n\`\`\`\n${dump}\`\`\`\n$ \n`;
  const windows = `\ufeff${framed.replaceAll("\n", "\r\n")}`;
  const utf16 = [windows, dump].flatMap((text) => [
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ]);
  const spaced = dump.replaceAll("\n", " \n\n");
  return [dump, dump.trimEnd(), indented, dump.replace(/^/gm, "> "), spaced, framed, windows, ...utf16];
}

describe.each([...ADDRESSED, ...BARE])("%s", (command) => {
  const tool = command.split(" ")[0];

  test("reads every form", (context) => {
    needTools(context, tool);
    for (const bytes of [padded(typical, 1001), holder(typical, 97), capture([typical]), written([typical], "json")]) {
      expect(read(dumpWith(command, bytes))).toEqual([hex(typical)]);
    }
    for (const bytes of [tricky, deadlineFirst]) expect(read(dumpWith(command, bytes))).toEqual([hex(bytes)]);
  });

  test("reads as people save it", (context) => {
    needTools(context, tool);
    for (const text of asPeopleSaveIt(dumpWith(command, typical))) expect(read(text)).toEqual([hex(typical)]);
  });

  test("a bad character is refused with its line", (context) => {
    needTools(context, tool);
    const lines = dumpWith(command, typical).split("\n");
    for (const [index, line] of lines.entries()) {
      const at = line.slice(12, 24).search(/[\da-f](?!x)/i) + 12;
      if (at < 12 || line.startsWith("unsigned")) continue;
      const damaged = lines.with(index, `${line.slice(0, at)}z${line.slice(at + 1)}`).join("\n");
      expect(attempt(damaged), line).toMatch(new RegExp(`line ${index + 1}: .*unreadable`));
    }
  });

  test("no missing line gives another report", (context) => {
    needTools(context, tool);
    for (const bytes of [typical, padded(typical, 200), holder(typical, 3), capture([typical])]) {
      const dump = dumpWith(command, bytes);
      for (let index = 0; index < dump.split("\n").length - 1; index++) {
        const result = attempt(withoutLine(dump, index));
        if (typeof result === "string") expect(result).toMatch(/line \d+|empty/);
        else expect(result, `without line ${index + 1} of\n${dump}`).toEqual([hex(typical)]);
      }
    }
  });
});

test.for(ADDRESSED)("%s: a missing line is named", (command, context) => {
  needTools(context, command.split(" ")[0]);
  const dump = dumpWith(command, typical);
  expect(attempt(withoutLine(dump, 0))).toMatch(/^file: line 1: .*lines before it are missing/);
  for (const index of [1, 2, 5]) {
    expect(attempt(withoutLine(dump, index))).toContain(`file: line ${index + 1}: a line is missing`);
  }
});

test.for([typical, holder(typical, 1), padded(deadlineFirst, 80)])("gdb and zxdb, case %#", (bytes, context) => {
  needTools(context, "gdb", "cc");
  const expected = read(bytes);
  const dumps = [...gdbDumps(bytes), `[zxdb] mem-read -s ${bytes.length} 0x7000\n${zxdbDump(bytes)}`];
  expect(dumps).toHaveLength(4);
  for (const dump of dumps) {
    for (const text of asPeopleSaveIt(dump)) expect(read(text)).toEqual(expected);
    expect(attempt(withoutLine(dump, 1))).toMatch(/line 2/);
    expect(attempt(withoutLine(dump, 3))).toContain("line 4: a line is missing");
  }
});

test("zxdb: a short last line with no bar, and a byte that it could not read", () => {
  expect(read(zxdbDump(deadlineFirst, ""))).toEqual([hex(deadlineFirst)]);
  expect(read(zxdbDump(tricky))).toEqual([hex(tricky)]);
  expect(attempt(zxdbDump(typical).replace("49 52", "49 ??"))).toMatch(/line \d+: a byte is unreadable/);
  expect(attempt(`0x7000:  ${"?? ".repeat(16)} |\n`)).toContain("line 1: a byte is unreadable");
});

test("gdb: memory that it could not access, and numbers that are not hexadecimal", () => {
  const row = "0x7000 <ns::report<int>+8>:\t0x0000000000000001\t0x0000000000000000\n";
  expect(attempt(`${row}0x7010:\tCannot access memory at address 0x7010\n`)).toContain("line 2: a byte is unreadable");
  expect(attempt("0x7000:\t2006005000\t5004000\n")).toMatch(/line 1: .*use x\/xb/);
});

test("two dumps in one file point to --entries, and read with it", (context) => {
  needTools(context, "xxd", "hexdump");
  const [header, entries] = [typical.subarray(0, 24), typical.subarray(24)];
  for (const [first, second] of [
    ["xxd", "xxd"],
    ["hexdump -C", "hexdump -C"],
    ["xxd", "hexdump -C"],
  ]) {
    const dumps = [dumpWith(first, header), dumpWith(second, entries)];
    expect(attempt(dumps.join(""))).toContain("--entries FILE");
    expect(read(dumps[0], { entries: dumps[1] })).toEqual([hex(typical)]);
  }
  expect(read(dumpWith("xxd -l 24", typical), { entries: dumpWith("xxd -s 24", typical) })).toEqual([hex(typical)]);
});

test("the text column tells the byte order, and without one it is not guessed", (context) => {
  needTools(context, "xxd", "od");
  for (const command of ["xxd -e", "xxd -e -g2", "xxd -e -g8", "od -t x2z --endian=big"]) {
    expect(read(dumpWith(command, typical))).toEqual([hex(typical)]);
  }
  const bare = ["xxd -e", "xxd -g4"].map((command) => dumpWith(command, typical).replace(/ {2}.*/g, ""));
  for (const dump of [...bare, dumpWith("od -A n -t x2", typical), dumpWith("od -A n -t x4", typical)]) {
    expect(attempt(dump)).toMatch(/line 1: the byte order .* cannot be told/);
  }
});

test.for(["od", "od -t u1", "od -c", "hexdump -b", "hexdump -d", "xxd -b"])("%s is refused", (command, context) => {
  needTools(context, command.split(" ")[0]);
  expect(attempt(dumpWith(command, typical))).toMatch(/line \d+: /);
});

test("a squeeze needs addresses on both sides, and cannot outgrow the limit", () => {
  const zeros = "00 ".repeat(16);
  expect(attempt(`0000000 ${zeros}\n*\n`)).toContain("line 2: cut off");
  expect(attempt(`${zeros}\n*\n${zeros}\n`)).toContain("line 2: ");
  expect(attempt(`00000000  ${zeros}\n*\nfffffff0\n`)).toContain("limit of 32 MiB");
});

test("text past the limits is refused before it is parsed", () => {
  expect(attempt(`title\n${"ab ".repeat(400_000)}`)).toContain("line 2: a line of a dump may have at most");
  expect(attempt("\n".repeat(1_000_001))).toContain("at most 1000000 lines");
});
