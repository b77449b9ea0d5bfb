import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, root, scratchFolder } from "../../support/cli";

const decode = (...args) => cli(["decode", ...args], { cwd: join(root, "fixtures/device") });

test("a label that fits nothing, an empty window and a page that is text each get a notice", () => {
  const output = join(scratchFolder(), "night.HTML");
  const labels = ["--label", "irq 163=wifi", "--label", "IRQ 41=clock", "--label", "8120=touch"];
  const { status, stderr } = decode("serial.log", ...labels, "--since", "9h", "-o", output);
  expect(status).toBe(0);
  expect(stderr.trimEnd().split("\n")).toEqual([
    expect.stringContaining('the label for "irq 163" was not used'),
    expect.stringMatching(/no suspend starts in that window.* from 1 min 1 s to 31 min 1 s after boot/),
    expect.stringMatching(/holds plain text.*--format html/),
  ]);
});

test("a baseline may have several files, and a file of no clear night is refused", () => {
  const { stdout, stderr } = decode("trace.fxt", "--baseline", "serial.log", "--baseline", "inspect.json");
  expect([stdout, stderr]).toEqual([expect.stringMatching(/baseline, over 32 min .*: wifi \(IRQ 163/), ""]);
  expect(decode("trace.fxt", "--baseline", "serial.log", "inspect.json")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("which night is inspect.json from?"),
  });
  expect(decode("--baseline", "serial.log", "trace.fxt", "inspect.json").status).toBe(0);
});
