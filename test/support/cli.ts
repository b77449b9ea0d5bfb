import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cliPath = join(root, "dist/cli.cjs");

/** Runs the built command from the project's root. `bytes` is its standard output before decoding. */
export function cli(args: string[], options: SpawnSyncOptions = {}) {
  const result = spawnSync(process.execPath, [cliPath, ...args], { cwd: root, maxBuffer: 2 ** 28, ...options });
  if (result.error) throw result.error;
  const bytes = result.stdout as Buffer;
  return { status: result.status, bytes, stdout: String(bytes), stderr: String(result.stderr) };
}

/** A folder that is removed when the current test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
