import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, type TestContext } from "vitest";
import { cli, scratchFolder } from "../../support/cli";
import { exec, testProgram, useSdk } from "../../support/native";

const { build } = useSdk();
const SOURCES = "version: 1\nsources: { rtc: { irq: 32 }, touch: { irq: 45 }, gpio: { virtual: true } }\n";
const QUIET = { status: 0, stderr: "" };

/** The program suspends three times, for at most 10 s each. The steps start on line 4. */
function play(context: TestContext, steps: string[], ...flags: string[]) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "s.yaml"), `${SOURCES}steps:\n${steps.map((step) => `  - ${step}\n`).join("")}`);
  const program = build(context, testProgram("endings.c"));
  return { cwd, ...exec(["--scenario", "s.yaml", ...flags, "--", program, "suspends_three_times"], { cwd }) };
}

test("the nth suspend step applies to the nth suspend, and sources get their names", (context) => {
  const steps = [
    "suspend: { during: [{ after: 2s, trigger: rtc }], expect: { woke: [rtc], earlier: [gpio] } }",
    "trigger: touch",
    "suspend: { expect: { blocked: [touch] } }",
    "suspend: { for: 1h, expect: { woke: [deadline] } }",
  ];
  const result = play(context, steps, "--format", "text");
  expect(result).toMatchObject(QUIET);
  expect(result.stdout).toMatch(/Suspend 1: woken by rtc \(IRQ 32, koid \d+\) after 2\.000 s/);
  expect(result.stdout).toMatch(/Suspend 2: never slept, blocked by touch /);
});

test("a pulse on a line that the program has not taken gets a notice", (context) => {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, "s.yaml"),
    "version: 1\nsources: { lid: { irq: 9 } }\nhardware: [{ at: 1s, trigger: lid }]\n",
  );
  const program = build(context, testProgram("endings.c"));
  expect(exec(["--scenario", "s.yaml", "--", program, "suspends_three_times"], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("triggered lid (IRQ 9) while the program had no interrupt there"),
  });
});

test("waits time the lines from boot, or from the return of a suspend", (context) => {
  const steps = [
    "wait: 1s",
    "trigger: rtc",
    "wait: 1s",
    "suspend",
    "repeat: { times: 2, steps: [wait: 3s, trigger: touch] }",
  ];
  const { cwd } = play(context, steps, "--format", "json", "-o", "out.json");
  const { reports } = JSON.parse(readFileSync(join(cwd, "out.json"), "utf8"));
  const wakes = reports.map(({ entries }) => entries.find(({ role }) => role === "woke"));
  expect(wakes.map(({ name, last_signal_time }) => [name, last_signal_time])).toEqual([
    ["IRQ 32", "1000000000"],
    ["IRQ 45", "4001000000"],
    ["IRQ 45", "7001000000"],
  ]);
});

test("a failed or unreached expectation is a finding", (context) => {
  const steps = ["suspend: { expect: { woke: [rtc] } }", "suspend", "suspend", "suspend: { expect: { woke: [rtc] } }"];
  const { status, stderr } = play(context, steps);
  expect(stderr).toMatch(
    /s\.yaml:4.*suspend 1 did not go as expected\n {2}woke: expected \[rtc\], actual \[deadline\]/,
  );
  expect(stderr).toMatch(/s\.yaml:7.*the program ended before this suspend/);
  expect(status).toBe(1);
});

test("so is an expectation of a suspend that never returns", (context) => {
  const input = "version: 1\nsteps: [suspend: { expect: { woke: [deadline] } }]\n";
  const result = exec(["--scenario", "-", build(context, testProgram("endings.c")), "exits_during_a_suspend"], {
    input,
  });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("the program ended during this suspend") });
});

test("a report-only step is passed over when the program suspends instead", (context) => {
  const steps = [
    "suspend: { options: [report_only], expect: { pending: [] } }",
    "suspend: { expect: { earlier: [gpio] } }",
  ];
  expect(play(context, steps).stderr).toMatch(/^s\.yaml:4.*the program suspended without asking for this report\n$/);
});

test("steps that only the program can do are named once", (context) => {
  const steps = ["wait: 1s", "ack: rtc", "ack: rtc", "drain", "suspend: { during: [{ after: 1s, trigger: gpio }] }"];
  steps.push("grant: { as: cpu, kind: ZX_RSRC_KIND_SYSTEM }");
  const { status, stderr } = play(context, steps);
  expect(stderr).toMatch(
    /^s\.yaml:5\S* exec skips the steps that only the program can do: ack, drain, virtual trigger, raw grant\n$/,
  );
  expect(status).toBe(0);
});

// The report that faults holds gpio and the deadline. The next one shows whether gpio's entry survived.
test.for([
  ["rfc", "{ copy: 3 }", 2],
  ["rfc", "{ in: entries, byte: 100 }", 2],
  ["zircon", "{ copy: 1, byte: 8 }", 1],
])("on the %s profile, the fault %s leaves %i entries", ([profile, fault, left], context) => {
  const steps = [`suspend: { fault: ${fault}, expect: { status: ZX_ERR_INVALID_ARGS } }`];
  const stdout = `ZX_ERR_INVALID_ARGS 0\nZX_OK ${left}\nZX_OK 1\npassed\n`;
  expect(play(context, steps, "--profile", profile as string)).toMatchObject({ ...QUIET, stdout });
});

test("a single-threaded program gives the same bytes and the same trace on every run", (context) => {
  const steps = ["suspend: { during: [{ after: 2s, trigger: rtc }] }"];
  const [first, second] = [1, 2].map(() => {
    const { cwd, stderr } = play(context, steps, "--strace", "--format", "capture", "-o", "out");
    return { capture: readFileSync(join(cwd, "out")), stderr };
  });
  expect(second).toEqual(first);
  expect(first.stderr).toMatch(/zx_interrupt_create\(0x\w+, 32, ZX_INTERRUPT_WAKE_VECTOR, 0x\w+\) = ZX_OK/);
  expect(JSON.parse(cli(["decode", "-", "--format", "json"], { input: first.capture }).stdout).reports).toHaveLength(3);
});

test.for([
  ["asks_for_no_report", /it was woken by rtc .*\nSuspend 2: no report, because the call failed \S+\n$/, "[rtc]"],
  ["loses_its_waker", /Suspend 1: woken by rtc [^]*report alone could not know .* woken by touch/, "[rtc, touch]"],
] as const)(
  "when the program %s, exec still names the waker, and holds expect to it",
  ([name, text, woke], context) => {
    const during = "[{ after: 2s, trigger: rtc }, { after: 2.0001s, trigger: touch }]";
    const input = `${SOURCES}steps: [suspend: { during: ${during}, expect: { woke: [touch] } }]`;
    const args = ["--scenario", "-", "--format", "text", build(context, testProgram("truth.c")), name];
    expect(exec(args, { input })).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(text),
      stderr: expect.stringContaining(`woke: expected [touch], actual ${woke}\n`),
    });
  },
);
