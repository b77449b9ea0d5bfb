import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { cli, cliPath, root, scratchFolder } from "../../support/cli";
import { log } from "../reports/device/files";
import { sampleNight } from "../reports/device/night";

const cwd = join(root, "fixtures/device");

function follow(...args: string[]) {
  const child = spawn(process.execPath, [cliPath, "decode", "--follow", "-", ...args]);
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  const printed = (pattern: RegExp) => vi.waitFor(() => expect(output).toMatch(pattern), { timeout: 20_000 });
  return { child, printed, closed: once(child, "close") };
}

test("--follow prints each suspend as it comes, and the summary at Ctrl-C", async () => {
  const { child, printed, closed } = follow("--label", "IRQ 163=wifi");
  child.stdin.write(log(sampleNight.slice(0, 1)));
  await printed(/^Suspend 1: woken by IRQ 41 .*\n$/);
  child.stdin.write(log(sampleNight.slice(1, 2), undefined, { isQuiet: true }));
  await printed(/\nSuspend 2: woken by wifi .*\n$/);
  child.kill("SIGINT");
  expect(await closed).toEqual([0, null]);
  await printed(/\n\nSummary of 2 reports/);
});

test("--follow ends when nobody reads it any more", async () => {
  const { child, closed } = follow();
  child.stdout.destroy();
  child.stdin.write(log(sampleNight));
  expect(await closed).toEqual([0, null]);
});

test("--follow ends with its file, and refuses one with no suspend", () => {
  expect(cli(["decode", "--follow", "serial.log", "--since", "30min"], { cwd }).stdout).toMatch(
    /^Suspend 10: .*\n\nSummary of 1 report/,
  );
  expect(cli(["decode", "--follow", "-"], { input: "booting\n" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("has no suspend"),
  });
});

test("the flags that select and compare work on several files", () => {
  const flags = [
    "--summary",
    "--format",
    "json",
    "--label",
    "7344=modem",
    "--since",
    "10min",
    "--until",
    "20min",
    "--baseline",
    "snapshot.zip",
  ];
  const { summary, comparison } = JSON.parse(
    cli(["decode", "serial.log", "trace.fxt", "inspect.txt", ...flags], { cwd }).stdout,
  );
  expect(summary).toMatchObject({ suspends: 4, estimated: 0 });
  expect(summary.sources.map(({ label }) => label)).toEqual(["modem", "pmic-rtc"]);
  expect(comparison).toBeDefined();
  expect(cli(["check", "snapshot.zip", "trace.json", "--until", "20min"], { cwd })).toMatchObject({
    status: 0,
    stdout: "No findings in 5 reports\n",
  });
});

test("a format that cannot mark an estimate says so", () => {
  expect(cli(["decode", "serial.log", "--format", "capture"], { cwd }).stderr).toMatch(
    /^zircon-wake: some headers are estimates.*\n$/,
  );
});

test("none of several inputs is written over", () => {
  const folder = scratchFolder();
  for (const name of ["a", "b"]) writeFileSync(join(folder, name), log(sampleNight));
  expect(cli(["decode", "a", "b", "-o", "b"], { cwd: folder })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("also an input"),
  });
});
