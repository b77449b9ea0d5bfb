import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { TestContext } from "vitest";

function findTool(name: string) {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

/** Skips the test, saying why, unless every tool is on the PATH. In CI a missing tool fails it. */
export function needTools(context: TestContext, ...names: string[]) {
  const missing = names.filter((name) => !findTool(name));
  if (missing.length === 0) return;
  const reason = `needs ${missing.join(", ")} on the PATH`;
  if (process.env.CI) throw new Error(reason);
  console.warn(`skipped "${context.task.name}": ${reason}`);
  context.skip(reason);
}

/** Skips the test, saying why, on a system that is not Linux. */
export function needLinux(context: TestContext) {
  if (process.platform !== "linux") context.skip(`needs Linux, and this is ${process.platform}`);
}
