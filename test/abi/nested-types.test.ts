import { expect, test } from "vitest";
import { array, struct, union } from "../../abi/aggregates";
import { uint32_t, uint64_t } from "../../abi/integers";
import { nameField } from "../../abi/name";

test.each([
  ["structs", struct("s", { a: uint64_t, b: uint32_t, c: uint32_t }), 48],
  ["unions", union("u", { a: uint64_t, b: array(uint32_t, 2) }), 24],
  ["names", nameField, 96],
])("an array of three %s has the size that C gives it", (_, element, size) => {
  expect(array(element, 3).size).toBe(size);
});
