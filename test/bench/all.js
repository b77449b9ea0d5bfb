// Each benchmark gets a process of its own, so that none warms or fills the heap of another.
import { spawnSync } from "node:child_process";

const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : ["speed", "growth", "heap", "startup", "round-trip", "explore"]) {
  const { status } = spawnSync(process.execPath, ["--expose-gc", `test/bench/${name}.js`], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
