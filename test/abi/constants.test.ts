import { expect, test } from "vitest";
import { fromJson, goldenConstants } from "../support/golden";

test("the constants are those of the C witness, in value and in width", async () => {
  // Imported here so that a declaration that throws fails a test: Stryker overlooks a test file that cannot load.
  const exported = Object.entries(await import("../../index")).filter(([name]) => name.startsWith("ZX_"));
  expect(Object.fromEntries(exported)).toEqual(fromJson(goldenConstants));
});
