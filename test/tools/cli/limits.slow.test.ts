// Input that is large in one way is read, or refused at a stated limit, in a small heap.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { cli, cliPath, root, scratchFolder } from "../../support/cli";
import { raw, signaled, typical, written } from "../reports/samples";

const sample = (name: string) => readFileSync(join(root, "fixtures/device", name), "utf8");
const lists = () => `[${"[],".repeat(15e6)}[]]`;
const json = (report: Uint8Array) => String(written([report], "json"));
const crowded = (count: number) =>
  raw(
    0n,
    9n,
    Array.from({ length: count }, (_, at) => signaled(at, 5n)),
  );
const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=96" };

test.each([
  ["lists in a header", () => json(typical).replace('"header": {', `$& "x": ${lists()},`), "limit of 2 MiB"],
  ["lists in Inspect", () => sample("inspect.json").replace("null", lists), "Summary of 1 report"],
  [
    "long labels",
    () => json(crowded(90)).replace(/"role"/g, (key, at) => `"label": "${String(at).padEnd(1e6)}", ${key}`),
    "limit of 4 MiB",
  ],
  ["many entries", () => crowded(250_000), "--max-old-space-size"],
  ["many entries in JSON", () => json(crowded(250_000)), "--max-old-space-size"],
  ["one long line", () => `${"x".repeat(1e8)}\n${sample("serial.log")}`, "Summary of 10 reports"],
  ["a gzip bomb", () => Buffer.concat(Array(30).fill(gzipSync(Buffer.alloc(1e7, 10)))), "limit of 256 MiB"],
])("%s", (_, content, expected) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "input"), content());
  const { status, stdout, stderr } = cli(["decode", "input", "--summary"], { cwd, env });
  expect(stdout + stderr).toContain(expected);
  expect(status).toBe(expected.startsWith("Summary") ? 0 : 2);
});

test("a pipe may bring a log of any size, but not endless other text", () => {
  const filler = (line: string) => line.repeat(40e6 / line.length);
  const log = filler("[00001.000] 00001:00002> netstack: renewed a lease\n") + sample("serial.log");
  expect(cli(["decode", "-"], { input: log, env }).stdout).toMatch(/^Summary of 10 reports/);
  const script = `yes | "${process.execPath}" "${cliPath}" decode -`;
  expect(spawnSync("sh", ["-c", script], { encoding: "utf8" }).stderr).toContain("save it to a file first");
});
