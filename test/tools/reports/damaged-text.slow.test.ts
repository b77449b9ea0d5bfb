// Text of any style, damaged in any one way, is read rightly, is refused, or is on the list in docs/reference/dumps.md.
import fc from "fast-check";
import { expect, test } from "vitest";
import { needTools } from "../../support/tools";
import { dumpWith } from "./dump-tools";
import { BYTE_PRINTERS, fieldsOf, REPORT_PRINTERS } from "./printers";
import { attempt, deadlineFirst, hex, holder, padded, typical } from "./samples";

const settings = { seed: 272, numRuns: Number(process.env.RUNS ?? 100) };
const TOOLS = ["xxd", "xxd -a -g1", "xxd -e", "xxd -p", "xxd -i", "hexdump", "hexdump -C", "od -t x1"];

const onLines = (edit) => (text: string, at: number) => {
  const lines = text.trimEnd().split("\n");
  return `${edit(lines, at % lines.length).join("\n")}\n`;
};
const onCharacters = (removed: number, isAdded: boolean) => (text: string, at: number, character: string) =>
  text.slice(0, at % text.length) + (isAdded ? character : "") + text.slice((at % text.length) + removed);

const DAMAGES = {
  "cut off": (text, at) => text.slice(0, at % text.length),
  "its start lost": (text, at) => text.slice(at % text.length),
  "a line lost": onLines((lines, at) => lines.toSpliced(at, 1)),
  "a line doubled": onLines((lines, at) => lines.toSpliced(at, 0, lines[at])),
  "two lines swapped": onLines((lines, at) => lines.toSpliced(at, 2, ...lines.slice(at, at + 2).reverse())),
  "two lines joined": onLines((lines, at) => lines.toSpliced(at, 2, lines.slice(at, at + 2).join(""))),
  "another line put in": onLines((lines, at) => lines.toSpliced(at, 0, "wlan: link is up at 866 Mb/s")),
  "stopped by the pager": onLines((lines, at) => [
    ...lines.slice(0, at),
    "--Type <RET> for more, q to quit--q",
    "Quit",
  ]),
  "a word lost": (text, at) => text.slice(0, at % text.length) + text.slice(at % text.length).replace(/ \S+/, ""),
  "a character lost": onCharacters(1, false),
  "a character added": onCharacters(0, true),
  "a character changed": onCharacters(1, true),
};

const valuesOf = (report: Uint8Array) => {
  const { header, entries } = fieldsOf(report);
  return [header, ...entries].flatMap((struct) => Object.values(struct).map(String));
};

/** The rows of "What cannot be seen", each with the damage that causes it and the result that it gives. */
function isDocumented(style: string, damage: string, text: string, truth: Uint8Array, result: Buffer) {
  const [wanted, found] = [truth, result].map(valuesOf);
  const changed = found.filter((value, at) => value !== wanted[at]).length;
  const isShorter = found.length < wanted.length && changed === 0;
  const isAsLong = found.length === wanted.length;
  const hasAddresses = /^\s*(0x)?[\da-f]{7,16}[: ]/m.test(text);
  const hasOffsets = hasAddresses && !text.includes("0x");
  switch (damage) {
    case "cut off":
    case "a line lost":
      // A bracket that is never closed, or gdb's command, shows that the end is missing.
      return isShorter && !/^[[{$]|x\/\d\d/m.test(text);
    case "its start lost":
      return !hasOffsets && found.length < wanted.length && !text.includes("report_time");
    case "two lines swapped":
      return !hasAddresses && (isAsLong || isShorter);
    case "a character lost":
    case "a character added":
    case "a character changed":
      // One character of base64 holds bits of two bytes. A holder's count is a value too.
      return isShorter || (isAsLong && changed <= (style.startsWith("base64") ? 2 : 1));
    default:
      return false;
  }
}

function holdsFor(style: string, text: string, truth: Uint8Array) {
  expect(attempt(text)).toEqual([hex(truth)]);
  const place = fc.noBias(fc.nat(1e6));
  const damage = fc.noBias(fc.constantFrom(...Object.keys(DAMAGES)));
  const property = fc.property(damage, place, fc.constantFrom(...'07afz ,-:*\n"}'), (kind, at, character) => {
    const damaged = DAMAGES[kind](text, at, character);
    const result = attempt(damaged);
    if (typeof result === "string" || (result.length === 1 && result[0] === hex(truth))) return;
    const isListed = result.length === 1 && isDocumented(style, kind, damaged, truth, Buffer.from(result[0], "hex"));
    if (process.env.SHOW && !isListed)
      return void console.log(`@@${JSON.stringify([style, kind, text, damaged, hex(truth), result])}`);
    expect(isListed, `${kind}:\n${damaged}\nwas read as ${result.join()}`).toBe(true);
  });
  fc.assert(property, settings);
}

const BUFFERS = [
  [typical, typical],
  [padded(deadlineFirst, 144), deadlineFirst],
  [holder(typical, 1), typical],
];

test.for(TOOLS)("%s", (command, context) => {
  needTools(context, command.split(" ")[0]);
  for (const [bytes, truth] of BUFFERS) holdsFor(command, dumpWith(command, bytes), truth);
});

test.each(Object.entries(BYTE_PRINTERS))("%s", (style, print) => {
  for (const [bytes, truth] of BUFFERS) holdsFor(style, print(bytes), truth);
});

test.each(Object.entries(REPORT_PRINTERS))("%s", (style, print) => {
  for (const truth of [typical, deadlineFirst]) holdsFor(style, print(truth), truth);
});
