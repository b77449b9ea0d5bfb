import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratchFolder } from "../../support/cli";

const TOUR = "fixtures/scenarios/tour.yaml";
const runText = (steps: string, ...flags: string[]) =>
  cli(["run", "-", ...flags], {
    input: `version: 1\nsources: { rtc: { irq: 32 }, gpio: { virtual: true } }\nsteps:\n${steps}`,
  });

test.each(readdirSync("fixtures/scenarios"))("%s meets its expectations", (name) => {
  expect(cli(["run", `fixtures/scenarios/${name}`])).toMatchObject({ status: 0, stderr: "" });
});

test("the frozen sample of version 1 still runs", () => {
  expect(cli(["run", "fixtures/formats/scenario-v1.yaml"])).toMatchObject({ status: 0, stderr: "" });
});

test("the text leads with the answers", () => {
  expect(cli(["run", TOUR]).stdout.split("\n").slice(0, 3)).toEqual([
    expect.stringMatching(/^Suspend 1: woken by rtc \(IRQ 32, koid \d+\) after 2\.000 s$/),
    expect.stringMatching(
      /^Suspend 2: never slept, blocked by touch \(IRQ 45, koid \d+\), signaled 1 µs earlier and not acknowledged$/,
    ),
    expect.stringMatching(/^Suspend 3: woken by the deadline timer .* after 1 h$/),
  ]);
});

test("JSON has a role for each entry, and two runs give the same bytes", () => {
  const { version, reports } = JSON.parse(cli(["run", TOUR, "--format", "json"]).stdout);
  expect([version, reports.map(({ entries }) => entries.map(({ role }) => role).join())]).toEqual([
    1,
    ["earlier,woke", "blocked", "woke"],
  ]);
  const [first, second] = [1, 2].map(() => cli(["run", TOUR, "--format", "capture"]).bytes);
  expect([first.length, first]).toEqual([16 + 3 * 32 + 4 * 72, second]);
});

test("raw holds one report, and a refusal leaves no file", () => {
  const file = join(scratchFolder(), "report.bin");
  expect(cli(["run", TOUR, "--format", "raw", "-o", file])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/capture.*--report|--report.*capture/),
  });
  expect(existsSync(file)).toBe(false);
  expect(cli(["run", TOUR, "--format", "raw", "--report", "1", "-o", file]).status).toBe(0);
  expect(readFileSync(file)).toHaveLength(24 + 2 * 72);
});

test("a failed expectation exits 1, with expected beside actual", () => {
  const { status, stdout, stderr } = runText("- suspend: { for: 1s, expect: { woke: [rtc] } }");
  expect([status, stderr]).toEqual([
    1,
    "standard input:4: suspend 1 did not go as expected\n  woke: expected [rtc], actual [deadline]\n",
  ]);
  expect(stdout).toMatch(/^Suspend 1: woken by the deadline/);
});

test("a suspend that nothing can end is named", () => {
  const { status, stdout, stderr } = runText(
    "- suspend: { for: 1s }\n- suspend: { during: [{ after: 1s, trigger: gpio }] }\n- drain",
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^standard input:5: suspend 2 would sleep for ever/)]);
  expect(stdout).toMatch(/^Suspend 1: woken.*\nSuspend 2: .*nothing can end it.*\n {2}gpio is not to blame/);
});

test("a virtual trigger in the sleep is not blamed, even when the waker was left out", () => {
  const step =
    "- suspend: { for: 9s, capacity: 1, during: [{ after: 1s, trigger: gpio }, { after: 2s, trigger: rtc }] }";
  expect(runText(step).stdout).toMatch(
    /^Suspend 1: woken by rtc.*\n.*1 entry was left unreported\n.*could not know.*\n.*gpio is not to blame.*no thread runs/,
  );
  expect(runText(step, "--profile", "zircon").stdout).toMatch(/^Suspend 1: woken by rtc[^]*could not know/);
});

test("--profile chooses the kernel", () => {
  expect(cli(["run", "fixtures/scenarios/copy-fault.yaml", "--profile", "zircon"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("actual []"),
  });
});

test("--strace names flags and statuses on standard error, and shows a blocked call twice", () => {
  const { stdout, stderr } = cli(["run", TOUR, "--strace", "--format", "json"]);
  expect(JSON.parse(stdout).reports).toHaveLength(3);
  expect(stderr).toMatch(
    /zx_interrupt_create\(0x\w+, 0, ZX_INTERRUPT_VIRTUAL\|ZX_INTERRUPT_WAKE_VECTOR, 0x\w+\) = ZX_OK\n/,
  );
  expect(stderr).toMatch(
    /ZX_SYSTEM_SUSPEND_OPTION_DISCARD.*\) \.\.\.\n +3602\.\d+ \.\.\. zx_system_suspend_enter\(.*\) = ZX_OK\n$/,
  );
});

test.each([
  [["run", "missing.yaml"], "zircon-wake: cannot read missing.yaml: no such file or directory\n"],
  [["run", "fixtures"], "zircon-wake: cannot read fixtures: it is a directory\n"],
  [["run", "/dev/zero"], expect.stringContaining("too large")],
  [["run", TOUR, "--profile", "linux"], expect.stringContaining("rfc, zircon")],
  [["run"], expect.stringContaining("missing required argument")],
  [["walk"], expect.stringContaining("unknown command")],
])("%j exits 2 with a message", (args, stderr) => {
  expect(cli(args)).toMatchObject({ status: 2, stdout: "", stderr });
});

test("--label outranks the scenario's names, and a window keeps the numbers", () => {
  const { stdout } = cli(["run", TOUR, "--label", "IRQ 45=screen", "--since", "1s", "--until", "2.01s"]);
  expect(stdout.match(/^Suspend \d+: .*? \(/gm)).toEqual([
    "Suspend 2: never slept, blocked by screen (",
    "Suspend 3: woken by the deadline timer (",
  ]);
});

test.each([
  [["--since", "5"], "has no unit"],
  [["--since", "2h", "--until", "1h"], "--since 2 h is later than --until 1 h"],
  [["--label", "modem"], "IRQ 212=modem"],
  [["--summary", "--format", "csv"], "--summary goes with text or JSON"],
])("%j is refused", (flags, cause) => {
  expect(cli(["run", TOUR, ...flags])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
});

test("a placement with no steps is refused with the command that replays it", () => {
  const { status, stderr } = cli(["run", "fixtures/formats/placement-v1.yaml"]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/yaml:4: placement: .*exec --scenario/)]);
});
