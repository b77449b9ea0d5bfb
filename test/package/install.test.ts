// Installs the tarball with each manager, and the git URL with the strictest, on the oldest Node that it supports and on a current one.
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inject, test } from "vitest";
import { root } from "../support/cli";
import { needTools } from "../support/tools";
import { installManager, installNode, shellIn } from "./processes";

const scratch = inject("scratch");
const tarball = inject("tarball");
const OLDEST = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).engines.node.replace(">=", "");
const CURRENT = "24";
const commit = (await shellIn(root)("git", "rev-parse", "HEAD")).trim();
const gitUrl = `git+${pathToFileURL(root)}#${commit}`;

const installed = new Map<string, Promise<string>>();
function once(install: typeof installNode, version: string) {
  if (!installed.has(version)) installed.set(version, install(scratch, version));
  return installed.get(version);
}

test.concurrent.for([
  ["git URL", "npm@12", CURRENT, ["npm", "install", "--allow-git=root", gitUrl]],
  ["tarball", "npm@10", OLDEST, ["npm", "install", tarball]],
  ["tarball", "npm@12", CURRENT, ["npm", "install", tarball]],
  ["tarball", "pnpm@10", OLDEST, ["pnpm", "add", tarball]],
  ["tarball", "yarn@1", OLDEST, ["yarn", "add", `zircon-wake@file:${tarball}`]],
])("the %s installs with %s on Node %s", { timeout: 400_000 }, async ([, manager, node, [tool, ...args]], context) => {
  needTools(context, "micromamba");
  const { expect } = context;
  const project = mkdtempSync(join(scratch, "project-"));
  writeFileSync(join(project, "package.json"), "{}");
  const tools = [await once(installManager, manager), await once(installNode, node)];
  const run = shellIn(project, join(project, "node_modules/.bin"), ...tools);
  expect(await run("node", "--version")).toContain(`v${node}.`);
  expect(`${tool}@${await run(tool, "--version")}`).toContain(`${manager}.`);

  await run(tool, ...args, "--prefer-offline");

  const tour = await run("zircon-wake", "run", "node_modules/zircon-wake/fixtures/scenarios/tour.yaml");
  expect(tour).toMatch(/^Suspend 1: woken by rtc/);
  await run("zircon-wake", "sdk", "sdk");
  expect(readdirSync(join(project, "sdk"))).toContain("zircon_host.c");
  const script = `require("zircon-wake/testing").simulate(async ({ client }) =>
    console.log(require("zircon-wake/reports").formatReports([await client.suspend({ timeout: 10n ** 9n })], "text")))`;
  expect(await run("node", "-e", script)).toContain("woken by the deadline timer");
});
