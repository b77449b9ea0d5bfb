import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root, scratchFolder } from "../../support/cli";

export const TARGET = "my kernel.mjs";

/** A folder with a target in which the source of `calls` takes the place of those of our syscalls. */
export function folderWithTarget(calls: Record<string, string>, preamble = "") {
  const cwd = scratchFolder();
  const source = `import * as real from ${JSON.stringify(pathToFileURL(join(root, "dist/index.js")))};
    ${preamble}
    export const { Kernel, startSyscall } = real;
    export function bindSyscalls(proc) {
      const zx = real.bindSyscalls(proc);
      return { ...zx, ${Object.entries(calls).map(([name, call]) => `${name}: ${call}`)} };
    }`;
  writeFileSync(join(cwd, TARGET), source);
  return cwd;
}

/** The files that a campaign says it has saved. */
export const replaysIn = (stdout: string) => stdout.match(/(?<=^Saved as )\S+(?=\. )/gm) ?? [];
