// Runs Stryker on each core folder by itself, so that a strong folder cannot carry a weak one over the threshold.
// Usage: npm run mutate -- [FOLDER...] [--STRYKER-OPTION...]
import { spawnSync } from "node:child_process";

const args = process.argv.slice(2);
const firstOption = args.findIndex((arg) => arg.startsWith("-"));
const chosen = args.splice(0, firstOption < 0 ? args.length : firstOption);

for (const folder of chosen.length > 0 ? chosen : ["abi", "kernel", "syscalls"]) {
  const { status } = spawnSync(
    process.execPath,
    ["node_modules/@stryker-mutator/core/bin/stryker.js", "run", ...args],
    { stdio: "inherit", env: { ...process.env, MUTATED_FOLDER: folder } },
  );
  if (status !== 0) process.exitCode = 1;
}
