import fc from "fast-check";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { decodeReport, Kernel } from "../../../index";
import { InputError } from "../../../tools/text/input-error";
import { parseDuration } from "../../../tools/text/duration";
import { loadScenario } from "../../../tools/scenario/load";
import { playScenario } from "../../../tools/scenario/player";

const HEAD = "version: 1\nsources:\n  rtc: { irq: 32 }\n  gpio: { virtual: true }\nsteps:\n";
const load = (text: string | Uint8Array) => loadScenario("s.yaml", typeof text === "string" ? Buffer.from(text) : text);
const tour = readFileSync("fixtures/scenarios/tour.yaml", "utf8");

function play(text: string | Uint8Array) {
  const scenario = load(text);
  const { records, findings } = playScenario(scenario, new Kernel(scenario.kernel));
  const reports = records.flatMap((record) =>
    "because" in record ? [] : [decodeReport("bytes" in record ? record.bytes : record)],
  );
  return { records, findings, reports };
}

test.each([
  ["5ms", 5_000_000n],
  ["5 ms", 5_000_000n],
  ["1.5s", 1_500_000_000n],
  [".5 S", 500_000_000n],
  ["2H", 7_200_000_000_000n],
  ["3µs", 3000n],
  ["3 μs", 3000n],
  ["1h 30min", 5_400_000_000_000n],
  ["2 days", 172_800_000_000_000n],
  ["9007199254740993ns", 9_007_199_254_740_993n],
])("%s is a duration", (text, nanoseconds) => {
  expect(parseDuration(text)).toBe(nanoseconds);
});

describe("the same scenario, saved or typed differently, gives the same reports", () => {
  const utf16 = Buffer.from(`\ufeff${tour}`, "utf16le");
  test.each([
    ["a BOM and CRLF", `\ufeff${tour.replaceAll("\n", "\r\n")}`],
    ["CR", tour.replaceAll("\n", "\r")],
    ["UTF-16LE", utf16],
    ["UTF-16BE", Buffer.from(utf16).swap16()],
    ["UTF-16 without a BOM", utf16.subarray(2)],
    ["pasted from a page", `\`\`\`yaml\n${tour.replaceAll(": ", ":\u00a0")}\`\`\`\n`],
    ["capitals", tour.toUpperCase()],
    ["a title and blank lines", `# Night\n\n---\n${tour.replaceAll("\n", "\n\n")}`],
    ["a Latin-1 comment", Buffer.from(`# 5 µs\n${tour}`, "latin1")],
    ["aliases", tour.replace("for: 10s", "for: &ten 10s").replace("{ for: 10s", "{ for: *ten")],
  ])("%s", (_, variant) => {
    expect(play(variant)).toEqual(play(tour));
  });

  test("JSON, with tabs", () => {
    const json = {
      version: 1,
      sources: { rtc: { irq: 32 }, gpio: { virtual: true } },
      steps: [{ trigger: "rtc" }, { suspend: {} }],
    };
    expect(play(JSON.stringify(json, null, "\t"))).toEqual(play(`${HEAD}- trigger: rtc\n- suspend`));
  });
});

const bomb = Array.from({ length: 30 }, (_, n) => `a${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : "x")}]`).join(
  "\n",
);

test.each([
  [`${HEAD}- wait: 5`, "6: wait: 5 has no unit"],
  [`${HEAD}- wait: 5 parsecs`, '6: wait: "5 parsecs" is not a duration'],
  [`${HEAD}- wait: -5s`, '6: wait: "-5s" is not a duration'],
  [`${HEAD}- wait: 0.5ns`, "not a whole number of nanoseconds"],
  [`${HEAD}- wait: 200000d`, "longer than the 292 years"],
  [`${HEAD}- wait: 100000d\n- wait: 100000d`, "7: the scenario runs past"],
  [`${HEAD}- wait: 1s\n- trigger: rct`, '7: trigger: unknown source "rct"; expected "rtc" or "gpio"'],
  [
    `${HEAD}- suspend:\n    for: 1s\n    expect:\n      woke:\n      - rtc\n      - nobody`,
    '11: woke: unknown source "nobody"',
  ],
  [`${HEAD}- suspend:\n    for: 1s\n    durring: []`, '8: unknown key "durring"; expected for, until'],
  [`${HEAD}- suspend: { options: [deep] }`, '6: options: unknown option "deep"'],
  [`${HEAD}- suspend: { capacity: -1 }`, "6: capacity: expected a whole number from 0 to 4294967295, found -1"],
  [`${HEAD}- suspend: { during: [{ trigger: rtc }] }`, 'the key "after" is missing'],
  [`${HEAD}- suspend: { during: [{ after: 1s, trigger: rtc, every: 1s }] }`, "every and times go together"],
  [`${HEAD}- suspend: { during: [{ after: 1s }] }`, "expected one of trigger"],
  [`${HEAD}- suspend: { fault: { byte: 3 } }`, "a fault needs either copy or in"],
  [`${HEAD}- suspend: 10s`, "6: suspend: expected a mapping"],
  [`${HEAD}- { trigger: rtc, ack: rtc }`, "are two actions"],
  [`${HEAD}- assert: gpio`, "6: assert: a virtual source has no line"],
  [`${HEAD}- destroy: gpio\n- trigger: gpio`, '7: cannot trigger "gpio": it has been destroyed'],
  [`${HEAD}- __proto__: rtc`, 'unknown key "__proto__"'],
  [`${HEAD}- "\\e[2J": rtc`, 'unknown key "\\x1b[2J"'],
  [`${HEAD}  trigger: rtc`, "5: steps: expected a list, found a mapping"],
  [
    `${HEAD}- repeat: { times: 9999, steps: [repeat: { times: 9999, steps: [] }] }`,
    "6: too large: more than 10000000 actions",
  ],
  ["version: 1\nsources:\n  Deadline: { irq: 1 }", '3: the name "Deadline" is reserved'],
  ["version: 1\nsources:\n  a: { irq: 1 }\n  b: { irq: 1 }", '4: b: irq 1 already belongs to "a"'],
  ["version: 1\nsources:\n  a: { irq: 1 }\n  A: { irq: 2 }", 'but for letter case, already belongs to "a"'],
  ["version: 1\nsources:\n  a: { irq: 1 }\n  a: { irq: 2 }", '4: the key "a" is given twice'],
  ["version: 1\nsources:\n  a: { irq: 1, virtual: true }", "3: a: a source is either"],
  ["# new\nversion: 2\nshiny: true", "2: version 2 is later than this zircon-wake reads"],
  ["", '1: a scenario starts with "version: 1"'],
  [`My night\n${tour}`, "1: this line is not of the form key: value; if it is a title, start it with #"],
  [`${tour}---\n${tour}`, "a second YAML document"],
  [`version: 1\n${bomb}`, "too large: more than 1000000 values once aliases are written out"],
  ["version: 1\nsteps: &loop [*loop]", "2: this alias names no anchor"],
  [`version: 1\nsteps: ${"[".repeat(70)}${"]".repeat(70)}`, "nested more than 64 levels deep"],
  [`version: 1\nsteps: ${"[".repeat(50_000)}`, "nested more than 64 levels deep"],
  [`#${" ".repeat(4 * 2 ** 20)}`, "1: too large: a scenario may have 4 MiB"],
  [Buffer.from(`${HEAD}- wait: 5µs`, "latin1"), "6: a character is not UTF-8"],
  [new Uint8Array(96), "1: this is not UTF-8 or UTF-16 text"],
])("a bad scenario is refused with its line and the cause: %#", (text, message) => {
  expect(() => play(text)).toThrow(InputError);
  expect(() => play(text)).toThrow(/^s\.yaml:\d+: /);
  expect(() => play(text)).toThrow(message);
});

test("any damage to a scenario gives a run or a refusal", () => {
  const piece = fc.constantFrom(
    ..."{}[]:,-#&*!|>'\"\n\t 0.9",
    "",
    "null",
    "~",
    "!!set ",
    "!!binary ",
    "!!omap ",
    "? ",
    "1e99",
    "<<",
  );
  const edits = fc.array(fc.tuple(fc.nat(tour.length), fc.nat(8), piece), { minLength: 1, maxLength: 3 });
  const property = fc.property(edits, (list) => {
    try {
      play(list.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), tour));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

describe("playing", () => {
  test("for and during count from the start of the suspend, until and hardware from boot", () => {
    const { reports } = play(`${HEAD}
- wait: 1s
- suspend: { for: 2s }
- suspend: { during: [{ after: 3s, trigger: rtc }] }
- ack: rtc
- suspend: { until: 10s }
- suspend: { for: forever }
hardware: [{ at: 20s, trigger: rtc, every: 100us, times: 3 }]`);
    const fired = reports.map(({ entries }) => entries[0].last_signal_time);
    const started = reports.map(({ header }) => header.suspend_start_time);
    expect(fired).toEqual([started[0] + 2_000_000_000n, started[1] + 3_000_000_000n, 10_000_000_000n, 20_000_200_000n]);
  });

  test("the kernel's latencies can be set", () => {
    const { reports } = play(
      "version: 1\nkernel: { syscall_latency: 5ns, resume_latency: 7ns }\nsteps: [suspend: { for: 1s }]",
    );
    expect(reports[0].header).toMatchObject({ suspend_start_time: 5n, report_time: 1_000_000_012n });
  });

  test("an expect list is the exact set", () => {
    const findings = (woke: string) =>
      play(
        `${HEAD}- suspend:\n    for: 1s\n    during: [{ after: 1000.5ms, trigger: rtc }]\n    expect: { woke: ${woke} }`,
      ).findings;
    expect(findings("[rtc, deadline]")).toEqual([]);
    expect(findings("deadline")).toEqual([
      "s.yaml:9: suspend 1 did not go as expected\n  woke: expected [deadline], actual [deadline, rtc]",
    ]);
    expect(findings("[deadline, gpio, rtc]")).toHaveLength(1);
  });

  test.each([
    ["[deadline]", 0],
    ["[deadline, gpio]", 0],
    ["[gpio]", 1],
  ])("a virtual trigger that waited for the wake may be left out of woke: %s", (woke, failures) => {
    const step = `- suspend: { for: 1s, during: [{ after: 5ms, trigger: gpio }], expect: { woke: ${woke} } }`;
    expect(play(HEAD + step).findings).toHaveLength(failures);
  });

  test.each([
    ["{ copy: 1 }", true],
    ["{ copy: 3, byte: 23 }", true],
    ["{ in: actual }", true],
    ["{ in: header, byte: 23 }", true],
    ["{ in: entries, byte: 71 }", true],
    ["{ in: entries, byte: 72 }", false],
  ])("the fault %s strikes (%s) only its own step, and loses nothing", (fault, strikes) => {
    const { records, reports } = play(
      `${HEAD}- suspend: { for: 1s, fault: ${fault} }\n- trigger: rtc\n- suspend: { options: [report_only] }`,
    );
    expect("because" in records[0]).toBe(strikes);
    expect(reports.flatMap(({ entries }) => entries.map(({ name }) => name))).toEqual(["suspend timeout", "IRQ 32"]);
  });

  test("repeated failures are counted, not all shown", () => {
    const { findings } = play(
      `${HEAD}- repeat: { times: 50, steps: [suspend: { for: 1s, expect: { unreported: 1 } }] }`,
    );
    expect([findings.length, findings.at(-1)]).toEqual([21, "and 30 more"]);
  });
});
