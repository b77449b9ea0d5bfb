// Installs the package outside the checkout, as users do. It needs the registry, so `npm run test:package` runs it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { root } from "../support/cli";

const scratch = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const tool = (name: string) => join(root, "node_modules/.bin", name);
let tarball: string;

function run(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8" });
  expect(status, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

beforeAll(() => {
  run(root, "npm", "pack", "--pack-destination", scratch);
  tarball = join(scratch, readdirSync(scratch)[0]);
});
afterAll(() => rmSync(scratch, { recursive: true }));

test("the tarball is clean under publint and arethetypeswrong", () => {
  run(root, tool("publint"), "--strict", tarball);
  run(root, tool("attw"), tarball, "--exclude-entrypoints", "golden.json");
});

test("the tarball has a licence, and no source, test or configuration", () => {
  const files = run(root, "tar", "tzf", tarball)
    .trim()
    .split("\n")
    .map((file) => file.replace("package/", ""));
  expect(files.filter((file) => !/^(dist|docs|fixtures)\//.test(file)).sort()).toEqual([
    "LICENSE",
    "README.md",
    "package.json",
  ]);
  expect(files.filter((file) => /(?<!\.d)\.ts$|\.map$/.test(file))).toEqual([]);
});

const PROGRAM = `
const client = new wake.Client();
client.createSource({ irq: 32 }).triggerAfter(2_000_000_000n);
const [explanation] = reports.explainReports([client.suspend()]);
const status: number = wake.bindSyscalls(client.proc).zx_handle_close(0);
export const result = [explanation?.culprits[0]?.name, status].join();
`;

describe.each(["tarball", "git URL"])("installed from its %s", (source) => {
  const project = join(scratch, source.replace(" ", "-"));

  beforeAll(() => {
    run(scratch, "mkdir", project);
    writeFileSync(join(project, "package.json"), "{}");
    run(
      project,
      "npm",
      "install",
      "--prefer-offline",
      "--no-audit",
      source === "tarball" ? tarball : `git+${pathToFileURL(root)}`,
    );
  }, 300_000);

  test("the command plays the tour, and writes an SDK", () => {
    const output = run(project, "npx", "zircon-wake", "run", "node_modules/zircon-wake/fixtures/scenarios/tour.yaml");
    expect(output).toMatch(/^Suspend 1: woken by rtc/);
    run(project, "npx", "zircon-wake", "sdk", "sdk");
    expect(readdirSync(join(project, "sdk"))).toContain("zircon_host.c");
  });

  test("ESM and CommonJS programs type-check with skipLibCheck off and no Node types, and run", () => {
    for (const name of ["esm.mts", "cjs.cts"]) {
      writeFileSync(
        join(project, name),
        `import * as wake from "zircon-wake";\nimport * as reports from "zircon-wake/reports";${PROGRAM}`,
      );
    }
    const compilerOptions = {
      strict: true,
      module: "node16",
      target: "es2020",
      lib: ["es2020"],
      types: [],
      skipLibCheck: false,
    };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    run(project, tool("tsc"));
    const script = `import("./esm.mjs").then((esm) => console.log(esm.result, require("./cjs.cjs").result, typeof require("zircon-wake/golden.json")))`;
    expect(run(project, "node", "-e", script)).toBe("IRQ 32,0 IRQ 32,0 object\n");
  });
});
