import { expect, test } from "vitest";
import { Kernel } from "../../../index";
import { paragraphFor } from "../../../tools/reports/explain/answer";
import { Recording } from "../../../tools/reports/explain/recording";
import { loadScenario } from "../../../tools/scenario/load";
import { playScenario } from "../../../tools/scenario/player";

const load = (text: string) =>
  loadScenario("s.yaml", Buffer.from(`version: 1\nsources: { a: { irq: 10 }, b: { irq: 11 } }\n${text}`));

function play(...steps: string[]) {
  const { records, labels, findings } = playScenario(load(`steps: [${steps.join(", ")}]`), new Kernel());
  const text = [...new Recording(records, { labels })].map(paragraphFor).join("");
  return { text: text.replace(/ \(IRQ[^)]*\)/g, ""), findings: findings.join("\n") };
}

const during = (...actions: string[]) => `during: [${actions.map((action) => `{ after: ${action} }`).join(", ")}]`;
const COULD_NOT_KNOW = "a reader of the report alone could not know";

test("the waker is named where its entry hides the signal that woke", () => {
  const signals = during("5s, trigger: a", "5000200us, trigger: b", "5000500us, trigger: a");
  const { text, findings } = play("trigger: a", "ack: a", `suspend: { ${signals}, expect: { woke: [a, b] } }`);
  expect(text).toMatch(new RegExp(`^Suspend 1: woken by a after 5.000 s[^]*${COULD_NOT_KNOW}.*woken by b or a`));
  expect(findings).toBe("");
});

test("a waker that was destroyed is named, and must be expected", () => {
  const signals = during("5s, trigger: a", "5s, destroy: a", "5000500us, trigger: b");
  const expecting = (woke: string) => play(`suspend: { ${signals}, expect: { woke: ${woke} } }`);
  expect(expecting("[a, b]").findings).toBe("");
  expect(expecting("[b]").findings).toContain("woke: expected [b], actual [a, b]");
  expect(expecting("[b]").text).toMatch(new RegExp(`^Suspend 1: woken by a after[^]*${COULD_NOT_KNOW}`));
});

test.each([
  ["{ blocked: [a], woke: [] }", ""],
  ["{ blocked: [], earlier: [b] }", ""],
  ["{ blocked: [b] }", "blocked: expected [b], actual []"],
  ["{ woke: [a] }", "woke: expected [a], actual []"],
])("a blocker that did not fit may be expected, and no other source: %s", (expectation, finding) => {
  const before = ["trigger: b", "ack: b", "trigger: a"];
  const after = ["ack: a", "wait: 1ms", "trigger: a", "ack: a", "drain: { expect: { blocked: [a], woke: [] } }"];
  const { text, findings } = play(...before, `suspend: { for: 1h, capacity: 1, expect: ${expectation} }`, ...after);
  expect(text).toMatch(/^Suspend 1: never slept, blocked by a\b/);
  expect(findings.split("\n  ").slice(1).join()).toBe(finding);
});

test("a signal between the suspend and its drain played no part", () => {
  const drain = "drain: { expect: { earlier: [b], woke: [deadline] } }";
  const { text, findings } = play(
    "trigger: b",
    "ack: b",
    "suspend: { for: 1h, capacity: 0 }",
    "wait: 10s",
    "trigger: b",
    drain,
  );
  expect([text, findings]).toEqual([expect.stringMatching(/^Suspend 1: woken by the deadline timer.* 1 h\n$/), ""]);
});

test("the waker is named when the report could not be copied", () => {
  const { text } = play(`suspend: { ${during("5s, trigger: b")}, fault: { in: header } }`);
  expect(text).toMatch(/^Suspend 1: no report.*\n {2}the kernel knows that it was woken by b\n/);
});

test("a suspend in a raw step has its true cause too", () => {
  const grant = "grant: { as: cpu, kind: ZX_RSRC_KIND_SYSTEM, base: ZX_RSRC_SYSTEM_CPU_BASE }";
  const call =
    "call: { name: zx_system_suspend_enter, args: { resource: cpu, resume_deadline: now + 5s, out_header: header } }";
  expect(play("trigger: a", grant, call).text).toMatch(/^Suspend 1: never slept, blocked by a\b/);
});

test("a deadline past the end of the clock is named", () => {
  const { findings } = play("repeat: { times: 3, steps: [suspend: { for: 50000d }] }");
  expect(findings).toMatch(/^s.yaml:3: suspend 3 would sleep for ever.*its deadline is past the end of the clock/);
});

test("the programs that came earlier count towards the limit of actions", () => {
  expect(load("earlier: [{ steps: [wait: 1ns] }]").earlier).toEqual([
    { times: 1, kernel: {}, steps: [{ kind: "wait", value: 1n }] },
  ]);
  expect(() => load("earlier: [{ times: 10000000, steps: [wait: 1ns] }]")).toThrow("s.yaml:3: too large");
});
