// The cache of names must never show: whatever came before, a field reads as Node's own UTF-8 reads it.
import fc from "fast-check";
import { expect, test } from "vitest";
import { readName } from "../../abi/read-name";

const AT = 5;

/** A name is built, then cached, then found. */
function readThrice(field: Uint8Array) {
  const bytes = new Uint8Array(AT + 40).fill(0x21);
  bytes.set(field, AT + 1);
  const view = new DataView(bytes.buffer, 1);
  return [readName(view, AT), readName(view, AT), readName(view, AT)].join("|");
}

const thrice = (name: string) => `${name}|${name}|${name}`;
const fieldOf = (name: string) => Buffer.from(name.padEnd(32, "\0"), "latin1");

test("a field that recurs reads the same each time", () => {
  const byte = fc.oneof({ arbitrary: fc.constantFrom(0x41, 0x42), weight: 12 }, fc.constant(0), fc.nat(255));
  const property = fc.property(fc.array(byte, { minLength: 32, maxLength: 32 }), (list) => {
    const field = Buffer.from(list);
    expect(readThrice(field)).toBe(thrice(field.toString("utf8").split("\0")[0]));
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test("a name of each length, and the empty one, is not taken for a longer or a shorter one", () => {
  const names = Array.from({ length: 33 }, (_, length) => "abcdefghijklmnopqrstuvwxyzABCDEF".slice(0, length));
  for (const name of [...names, ...names.toReversed()]) expect(readThrice(fieldOf(name))).toBe(thrice(name));
});

test.each([
  ["first", (n: string) => `${n} on the interrupt line`],
  ["last", (n: string) => n.padStart(32, "x")],
])("more names than the cache holds, which differ only in their %s four bytes, stay apart", (_, nameOf) => {
  const names = Array.from({ length: 5000 }, (_, n) => nameOf(String(n).padStart(4, "0")));
  expect(names.filter((name) => readThrice(fieldOf(name)) !== thrice(name))).toEqual([]);
});
