import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, cliPath, root, scratchFolder } from "../../support/cli";

const EVENING = "fixtures/reports/evening.zxwake";

test("the page has its answer without a script, and the licence of each library in it", () => {
  const { stdout } = cli(["decode", EVENING, "--format", "html", "--label", "IRQ 45=<touch>"]);
  expect(stdout).toMatch(/<h1 id="answer">&#60;touch&#62; \(IRQ 45, koid 1028\) cost the most/);
  for (const name of ["d3-zoom", "d3-scale", "fflate", "restructure"]) {
    const { version } = JSON.parse(readFileSync(join(root, "node_modules", name, "package.json"), "utf8"));
    expect(stdout).toMatch(new RegExp(`^${name} ${version}\\n\\n[^]{0,300}(Copyright|MIT)`, "m"));
  }
});

test("the command loads the viewer and d3 for html alone", () => {
  const preload = join(scratchFolder(), "list-modules.cjs");
  writeFileSync(preload, 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")));');
  const env = { ...process.env, NODE_OPTIONS: `--require "${preload}"` };
  const loadedFor = (format: string) => cli(["decode", EVENING, "--format", format], { env }).stderr;
  expect(loadedFor("html")).toContain("viewer.cjs");
  expect(loadedFor("svg")).not.toMatch(/viewer\.cjs|node_modules.d3-/);
  // A word of d3-zoom's that minifying keeps.
  expect(readFileSync(join(root, "dist/viewer.cjs"), "utf8")).toContain("__zoom");
  expect(readFileSync(cliPath, "utf8")).not.toContain("__zoom");
});
