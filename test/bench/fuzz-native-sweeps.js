// The full sweeps on the example targets. An argument chooses among them, such as "Rust" or "zircon".
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { builderIn } from "../tools/fuzz/native-targets.js";
import { show } from "./measure.js";

const cwd = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const build = builderIn(cwd);
const examples = [
  ["C", "rfc", () => build.c(["cc", "-O2"])],
  ["C", "zircon", () => build.c(["cc", "-O2", "-DPROFILE_ZIRCON"])],
  ["Rust", "rfc", () => build.rust("-O")],
  ["Rust", "zircon", () => build.rust("-O", "--cfg", "profile_zircon")],
];
const ALL_SWEPT = /^Swept: arguments (\S+) of \1, faults (\S+) of \2, races (\S+) of \3$/m;

console.log("The full sweeps on the example targets");
for (const [language, profile, make] of examples) {
  const name = `${language}, ${profile} profile`;
  if (!name.includes(process.argv[2] ?? "")) continue;
  const args = [resolve("dist/cli.cjs"), "fuzz", "--target", make(), "--profile", profile, "--seed", "1"];
  const start = performance.now();
  const { status, stdout } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  show(`${name}: ${/^[\d,]+ calls/m.exec(stdout)}`, `${((performance.now() - start) / 1000).toFixed(0)} s`);
  if (status === 0 && ALL_SWEPT.test(stdout)) continue;
  console.log(`MISSED:\n${stdout}`);
  process.exitCode = 1;
}
rmSync(cwd, { recursive: true });
