import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { cliPath, root } from "../../support/cli";

test.each([
  ["--help", 0],
  ["abi", 0],
  ["run fixtures/scenarios/tour.yaml --strace", 0],
  ["fuzz --runs 300", 0],
  ["check fixtures/check/signal-order.json", 1],
  ["decode absent", 2],
])("with both outputs closed, %s still exits with %i", async (args, status) => {
  const child = spawn(process.execPath, [cliPath, ...args.split(" ")], { cwd: root });
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, "exit")).toEqual([status, null]);
});
