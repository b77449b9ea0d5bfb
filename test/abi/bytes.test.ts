import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { asUint8Array } from "../../abi/bytes";

test("any buffer or view, of any realm, gives the same memory", () => {
  const whole = Uint8Array.of(0, 1, 2, 3, 4, 5);
  const part = whole.subarray(2, 4);
  expect(asUint8Array(part)).toBe(part);
  for (const view of [new DataView(whole.buffer, 2, 2), new Uint16Array(whole.buffer, 2, 1)]) {
    expect(asUint8Array(view)).toEqual(part);
    expect(asUint8Array(view).buffer).toBe(whole.buffer);
  }
  for (const buffer of [whole.buffer, new SharedArrayBuffer(6), runInNewContext("new ArrayBuffer(6)")]) {
    expect([asUint8Array(buffer).buffer === buffer, asUint8Array(buffer).length]).toEqual([true, 6]);
  }
});

test("a detached buffer, and a view of one, has no bytes", () => {
  const buffer = new ArrayBuffer(8);
  const view = new DataView(buffer);
  structuredClone(buffer, { transfer: [buffer] });
  expect([asUint8Array(buffer), asUint8Array(view)]).toEqual([new Uint8Array(0), new Uint8Array(0)]);
});

test.each([
  [24, "the number 24"],
  [[1, 2], "an object"],
  ["00ff", "a string"],
])("%j is refused", (value, words) => {
  expect(() => asUint8Array(value as never)).toThrow(
    new TypeError(`expected an ArrayBuffer, a SharedArrayBuffer or a view of one, not ${words}`),
  );
});
