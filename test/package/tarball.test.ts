import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { root } from "../support/cli";
import { shellIn } from "./processes";

const tarball = inject("tarball");
const project = mkdtempSync(join(inject("scratch"), "project-"));
const run = shellIn(project, join(root, "node_modules/.bin"));

test.concurrent("the tarball is clean under publint and arethetypeswrong", async () => {
  await run("publint", "--strict", tarball);
  expect(await run("attw", tarball, "--exclude-entrypoints", "golden.json")).toContain("No problems found");
});

test.concurrent("the tarball has a licence, and no source, test or configuration", async () => {
  const files = (await run("tar", "tzf", tarball)).trim().replaceAll("package/", "").split("\n");
  const outsideFolders = files.filter((file) => !/^(dist|docs|fixtures)\//.test(file));
  expect(outsideFolders.sort()).toEqual(["LICENSE", "README.md", "package.json"]);
  expect(files.filter((file) => /(?<!\.d)\.ts$|\.map$/.test(file))).toEqual([]);
});

describe("once installed", () => {
  beforeAll(async () => {
    cpSync(join(root, "test/package/consumer"), project, { recursive: true });
    writeFileSync(join(project, "package.json"), "{}");
    await run("npm", "install", "--prefer-offline", "--no-audit", tarball);
    cpSync(join(project, "program.mts"), join(project, "program.cts"));
  });

  test("ESM and CommonJS programs type-check with skipLibCheck off and no Node types, and run", async () => {
    await run("tsc");
    const print = ".then(async ({ result }) => console.log(await result))";
    expect(await run("node", "-e", `import("./program.mjs")${print}`)).toBe("IRQ 32,0\n");
    expect(await run("node", "-e", `import("./program.cjs")${print}`)).toBe("IRQ 32,0\n");
    expect(await run("node", "-p", `typeof require("zircon-wake/golden.json")`)).toBe("object\n");
  });

  test("import and require give the same classes", async () => {
    const script = `import("zircon-wake").then(({ Kernel }) => console.log(Kernel === require("zircon-wake").Kernel))`;
    expect(await run("node", "-e", script)).toBe("true\n");
  });

  test("a loader that cannot require an ES module gets one copy for all entries", async () => {
    const script = `require("zircon-wake/testing").simulate(async ({ kernel }) =>
      console.log(require.resolve("zircon-wake").endsWith(".cjs"), kernel instanceof require("zircon-wake").Kernel))`;
    expect(await run("node", "--no-experimental-require-module", "-e", script)).toBe("true true\n");
  });
});
