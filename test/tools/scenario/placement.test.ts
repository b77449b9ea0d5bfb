import { expect, test } from "vitest";
import { Kernel } from "../../../index";
import { loadScenario } from "../../../tools/scenario/load";
import { playScenario } from "../../../tools/scenario/player";

function findings(placement: string, ...expectations: string[]) {
  const steps = expectations.map((expected) => `suspend: { for: 1h, expect: { ${expected} } }`).join(", ");
  const text = `version: 1\nsources: { a: { irq: 10 }, b: { irq: 11 } }\nplacement: ${placement}\nsteps: [${steps}]`;
  return playScenario(loadScenario("s.yaml", Buffer.from(text)), new Kernel()).findings;
}

test.each([
  ["irq10@suspend1:before", ["blocked: [a]"]],
  ["irq10@suspend1:start", ["blocked: [a]"]],
  ["irq10@suspend1:asleep", ["woke: [a]"]],
  ["irq10@suspend1:asleep,irq11@suspend1:resuming", ["woke: [a, b]"]],
  ["irq11@suspend1:after", ["woke: [deadline]", "blocked: [b]"]],
  ["fault@suspend2:header", ["status: ZX_OK", "status: ZX_ERR_INVALID_ARGS"]],
  ["none", ["woke: [deadline]"]],
])("%s gives %j", (placement, expectations) => {
  expect(findings(placement, ...expectations)).toEqual([]);
});

test.each(["irq10@suspend2:asleep", "irq99@suspend1:asleep"])("%s never happens, which is a finding", (placement) => {
  expect(findings(placement, "woke: [deadline]")).toEqual([
    expect.stringMatching(/^s.yaml:3: the steps never got to where IRQ/),
  ]);
});

test("a placement that cannot be read is refused with its line", () => {
  expect(() => findings("irq10@noon", "woke: []")).toThrow(/^s.yaml:3: placement: "irq10@noon" is not an event/);
});
