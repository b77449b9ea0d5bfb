// Each benchmark gets a process of its own, so that none warms or fills the heap of another.
import { spawnSync } from "node:child_process";

// The fuzzer's benchmarks take far longer, and run only when they are named.
const DEFAULT = ["speed", "growth", "heap", "startup", "command", "log", "scale", "viewer", "round-trip", "explore"];
const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : DEFAULT) {
  const { status } = spawnSync(process.execPath, ["--expose-gc", `test/bench/${name}.js`], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
