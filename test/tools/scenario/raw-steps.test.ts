import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { syscallTable } from "../../../abi/syscall-table";
import * as ours from "../../../index";
import { toJsonLine, toYaml } from "../../../tools/programs/encode";
import { STRICT } from "../../../tools/fuzz/oracle/plan";
import { Schedule } from "../../../tools/fuzz/schedule";
import { InputError } from "../../../tools/text/input-error";
import { loadScenario } from "../../../tools/scenario/load";
import { playScenario } from "../../../tools/scenario/player";
import { Runner } from "../../../tools/programs/run";
import { rawStepsOf } from "../../../tools/scenario/raw/steps";
import { root } from "../../support/cli";
import { plantedBugs } from "../fuzz/planted-bugs";
import { campaignOn } from "../fuzz/in-process";
import { disguised } from "../fuzz/wrappers";

const findingOn = (target, scenario) =>
  new Runner(target).run({ settings: scenario.kernel, steps: rawStepsOf(scenario) });
const load = (text) => loadScenario("s.yaml", Buffer.from(text));
const play = (scenario) => playScenario(scenario, new ours.Kernel(scenario.kernel));
const CPU = "grant: { as: cpu, kind: ZX_RSRC_KIND_SYSTEM }";
const withSteps = (...steps) => load(`version: 1\nsteps:\n${steps.map((step) => `  - ${step}\n`).join("")}`);

describe("the fuzzer's programs", () => {
  test.each([
    ["YAML", (program) => toYaml(program, "a comment")],
    ["JSON", toJsonLine],
  ])("lose nothing as %s, and pass on our kernel", (_, encode) => {
    const schedule = new Schedule("zircon", 2);
    for (let run = 0; run < 20; run++) {
      const program = schedule.program(run, STRICT);
      const scenario = load(encode(program));
      const steps = scenario.steps.map(({ kind, value }) => (kind === "wait" ? { kind, duration: value } : value));
      expect(toJsonLine({ settings: scenario.kernel, steps })).toBe(toJsonLine(program));
      expect(play(scenario).findings).toEqual([]);
    }
  });

  test.each([
    "zx_system_suspend_enter: writes a byte past the entries",
    "a wake is lost while it enters",
    "zx_port_queue: has no limit",
  ])("fail again when saved: %s", async (bug) => {
    const { bugs } = await campaignOn(plantedBugs.get(bug), { only: bug.match(/^zx_\w+/) ?? undefined });
    const scenario = load(toYaml(bugs[0].program, bug));
    expect(findingOn(plantedBugs.get(bug), scenario)).toBeDefined();
    expect(play(scenario).findings).toEqual([]);
  });

  test("of version 1 still open and pass", () => {
    const frozen = (name) => readFileSync(join(root, "fixtures/formats", name), "utf8");
    const texts = [
      frozen("finding-v1.yaml"),
      frozen("raw-steps-async-v1.yaml"),
      ...frozen("programs-v1.jsonl").trimEnd().split("\n"),
    ];
    expect(texts.length).toBeGreaterThan(3);
    for (const text of texts) expect(findingOn(disguised(), load(text))).toBeUndefined();
  });
});

describe("raw steps by hand", () => {
  test("mix with the others, and their reports are the run's", () => {
    const { findings, records } = play(
      load(`
        version: 1
        sources: { RTC: { irq: 32 } }
        steps:
          - ${CPU}
          - trigger: rtc
          - call:
              name: zx_system_suspend_enter
              args: { resource: CPU, resume_deadline: now + 1s, out_header: h, out_entries: e, num_entries: 2, actual_entries: n }
              expect: { status: zx_ok, writes: { out_entries: [{ koid: rtc, signal_count: 1 }], actual_entries: 1, out_header: {} } }
          - suspend: { for: 1s, expect: { blocked: [rtc] } }`),
    );
    expect(findings).toEqual([]);
    expect(records).toHaveLength(2);
  });

  test("have every call and its arguments on their page", () => {
    const page = readFileSync(join(root, "docs/reference/raw-steps.md"), "utf8");
    const rows = [...page.matchAll(/^\| `zx_.*/gm)].map(([row]) => row.match(/(?<=`)\w+(?=`)/g).join(" "));
    const table = Object.entries(syscallTable).map(([name, { args }]) =>
      [name, ...args.map((arg) => arg.name)].join(" "),
    );
    expect(rows.sort()).toEqual(table.sort());
  });

  test("show a field that should be all 0xaa by its value, and not as untouched", () => {
    const write = (timestamp) => `{ status: 0, writes: { timestamp: ${timestamp} } }`;
    const findingsOf = (given, expected) =>
      play(
        withSteps(
          "call: { name: zx_interrupt_create, args: { options: ZX_INTERRUPT_VIRTUAL }, as: irq }",
          `call: { name: zx_interrupt_trigger, args: { handle: irq, timestamp: ${given} } }`,
          `call: { name: zx_interrupt_wait, args: { handle: irq, timestamp: t }, expect: ${write(expected)} }`,
        ),
      ).findings;
    const filled = BigInt.asIntN(64, 0xaaaa_aaaa_aaaa_aaaan);
    expect(findingsOf(filled, filled)).toEqual([]);
    expect(findingsOf(7, filled)).toEqual([expect.stringMatching(/timestamp +-6148914691236517206 +7$/)]);
  });

  test("may expect the koid of a later handle, in a report that another thread makes", () => {
    const args = "{ resource: cpu, options: 2, out_header: h, out_entries: e, num_entries: 1, actual_entries: n }";
    const expecting = (koid) =>
      withSteps(
        CPU,
        `call: { name: zx_system_suspend_enter, args: ${args}, after: 1ms, expect: { status: 0, writes: { out_entries: [{ koid: ${koid} }], actual_entries: 1, out_header: {} } } }`,
        "grant: { as: irqs, kind: ZX_RSRC_KIND_IRQ }",
        "call: { name: zx_interrupt_create, args: { resource: irqs, vector: 32, options: ZX_INTERRUPT_WAKE_VECTOR }, as: RTC }",
        "irq: { vector: 32 }",
        "wait: 1s",
      );
    expect(play(expecting("rtc")).findings).toEqual([]);
    expect(play(expecting("irqs")).findings).toEqual([expect.stringContaining("out_entries[0].koid")]);
    expect(() => expecting("gpu")).toThrow('s.yaml:4: koid: no source or handle is called "gpu"');
  });

  test("may repeat, also on other threads", () => {
    const call = "{ call: { name: zx_handle_close, after: 1ms, expect: ZX_OK } }";
    expect(play(withSteps(`repeat: { times: 3, steps: [${call}] }`, "wait: 1s")).findings).toEqual([]);
  });

  test.each([
    ["call: { name: zx_port_create, as: p, expect: ZX_ERR_BAD_STATE }", /status +ZX_ERR_BAD_STATE +ZX_OK/],
    ["call: { name: zx_port_create, as: p, expect: { status: 0, writes: {} } }", /out\+0 +untouched +\w\w /],
    ["call: { name: zx_clock_get_boot, expect: 5us }", /result +5000 +1000/],
    ["call: { name: zx_nanosleep, args: { deadline: ZX_TIME_INFINITE } }", /status +a return +deadlock/],
    ["call: { name: zx_nanosleep, args: { deadline: 1s }, thread: true, expect: ZX_OK }", /status +ZX_OK +pending/],
  ])("fail with expected beside actual: %s", (step, difference) => {
    const { findings } = play(withSteps(CPU, step));
    expect(findings).toEqual([expect.stringMatching(/^s\.yaml:4: zx_\w+ did not go as expected/)]);
    expect(findings[0]).toMatch(difference);
  });

  test.each([
    ["call: zx_reboot", 'unknown syscall "zx_reboot"'],
    ["call: { args: {} }", 'the key "name" is missing'],
    ["call: { name: zx_handle_close, args: { port: 1 } }", 'unknown key "port"; expected handle'],
    ["call: { name: zx_handle_close, args: { handle: gpu } }", 'no earlier step makes a handle called "gpu"'],
    ["call: { name: zx_handle_close, as: other }", "zx_handle_close makes no handle"],
    ["call: { name: zx_port_create, args: { options: ZX_PORT_BIND } }", '"ZX_PORT_BIND" is not a number'],
    ["call: { name: zx_port_create, args: { options: cpu } }", '"cpu" is not a number'],
    ["call: { name: zx_port_create, args: { options: 1.5 } }", "expected a whole number"],
    ["call: { name: zx_port_create, args: { options: 0x10000000000000000 } }", "does not fit 64 bits"],
    ["call: { name: zx_port_create, as: now }", '"now" cannot be a name'],
    ["call: { name: zx_port_create, buffers: { out: 2000000 } }", "from 1 to 1048576"],
    ["call: { name: zx_port_create, expect: ZX_ERR_NO }", '"ZX_ERR_NO" is not a number'],
    ["call: { name: zx_port_create, expect: { status: 0, writes: { out: -1 } } }", "does not fit zx_handle_t"],
    ["call: { name: zx_port_create, expect: { status: 0, writes: { out: 1 } } }", "args gives out no buffer"],
    ["call: { name: zx_port_create, thread: true, repeat: 2 }", "not for another thread's call"],
    ["call: { name: zx_port_queue, reads: { packet: { key: 1 } } }", "args gives packet no buffer"],
    ["call: { name: zx_nanosleep, between: [{ entry: 1 }] }", "expected one of irq or call"],
    ["grant: { as: x, kind: 3 }", "expected a ZX_RSRC_KIND_ constant"],
    ["grant: { as: x, kind: 1, base: 1, size: 0 }", "the range is empty"],
    ["grant: { kind: 1 }", 'the key "as" is missing'],
  ])("are refused with the line and the cause: %s", (step, cause) => {
    expect(() => withSteps(CPU, step)).toThrow(/^s\.yaml:4: /);
    expect(() => withSteps(CPU, step)).toThrow(cause);
  });

  test("run or are refused, whichever value is spoiled", () => {
    const lines = readFileSync(join(root, "fixtures/formats/programs-v1.jsonl"), "utf8").trimEnd().split("\n");
    const junk = [
      null,
      true,
      -1,
      1.5,
      2 ** 32,
      "",
      "now",
      "cpu-1",
      "constructor",
      "ZX_OK|",
      "-9223372036854775808",
      "292d",
      [],
      [1],
      {},
    ];
    const places = (value) =>
      Object.entries(value ?? {}).flatMap(([key, inner]) => [
        [value, key],
        ...(typeof inner === "object" ? places(inner) : []),
      ]);
    const spoiled = fc.property(fc.constantFrom(...lines), fc.nat(), fc.constantFrom(...junk), (line, place, value) => {
      const scenario = JSON.parse(line);
      const all = places(scenario.steps);
      const [owner, key] = all[place % all.length];
      owner[key] = value;
      try {
        expect(play(load(JSON.stringify(scenario))).findings.join()).not.toMatch(/Error/);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(spoiled, { seed: 1, numRuns: 150 });
  });

  test("are limited in number", () => {
    const steps = ["call: zx_clock_get_boot", "call: { name: zx_clock_get_boot, repeat: 1000000 }"];
    expect(() => play(withSteps(...steps))).toThrow("s.yaml:4: too large");
  });

  test("are all that a target can play", () => {
    expect(() => rawStepsOf(withSteps(CPU, "drain"))).toThrow("s.yaml:4: --target takes only");
  });
});
