import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, scratchFolder } from "../../support/cli";
import { endlessDrains, night } from "./picture-samples";
import { capture, NEVER, raw, S } from "./samples";

function inSmallHeap(reports: Uint8Array[]) {
  const path = join(scratchFolder(), "night.zxwake");
  writeFileSync(path, capture(reports));
  const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=96" };
  return (format: string) => cli(["decode", path, "--format", format], { env });
}

test("the picture of 90,000 suspends is at most 1,600 pixels wide and under 1 MB", () => {
  const { status, bytes, stdout } = inSmallHeap(night(90_000))("svg");
  expect(status).toBe(0);
  expect(Number(/width="(\d+)"/.exec(stdout)?.[1])).toBeLessThanOrEqual(1600);
  expect(bytes.length).toBeLessThan(1e6);
  expect(stdout).toContain("woke 30000 of 90000 suspends");
});

test("200,000 drains that never finish are drawn in a heap of 96 MB", () => {
  const write = inSmallHeap(endlessDrains(200_000));
  for (const format of ["svg", "html"]) {
    const { status, stdout } = write(format);
    expect([status, stdout.slice(-20)]).toEqual([0, expect.stringContaining(`</${format}>`)]);
  }
});

test("a page refuses more reports than a browser can hold, and says what to do", () => {
  expect(inSmallHeap(Array(250_001).fill(raw(NEVER, S, [])))("html")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/at most 250000 reports.*--since/),
  });
});
