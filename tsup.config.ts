import { writeFile } from "node:fs/promises";
import { defineConfig, type Options } from "tsup";
import { fastStart } from "./startup.config";
import { viewerForTsup } from "./viewer.config";

const entries = { index: "index.ts", reports: "tools/reports/index.ts", testing: "tools/testing/index.ts" };
const portable = { platform: "neutral", target: "es2022", esbuildPlugins: [viewerForTsup] } satisfies Options;
const command = { format: "cjs", platform: "node", target: "node20" } satisfies Options;

/** Small files that point at a shared one, so that there is one copy of each class and of its type. */
async function writeForwarders(): Promise<void> {
  for (const name of ["index", "testing"]) {
    await writeFile(`dist/${name}.cjs`, `module.exports = require("./commonjs.cjs").${name};\n`);
  }
  for (const name of Object.keys(entries)) await writeFile(`dist/${name}.d.ts`, `export * from "./${name}.cjs";\n`);
}

export default defineConfig(({ env }) => [
  { ...portable, entry: entries, format: "esm" },
  {
    // For loaders that cannot `require` an ES module, such as Jest's. Node itself takes the build above.
    ...portable,
    entry: { commonjs: "commonjs.ts", reports: entries.reports },
    format: "cjs",
    dts: env?.DECLARATIONS !== "skip" && { entry: entries },
    onSuccess: writeForwarders,
  },
  {
    // CommonJS starts faster than ESM. A module behind `import()` still runs only when a command asks for it.
    entry: {
      cli: "tools/cli/main.ts",
      "all-commands": "tools/cli/all-commands.ts",
      "explore-worker": "tools/cli/explore-worker.ts",
      "fuzz-worker": "tools/cli/fuzz-worker.ts",
    },
    ...command,
    esbuildPlugins: [viewerForTsup],
    loader: { ".c": "text", ".h": "text" },
  },
  { ...command, ...fastStart, entry: ["tools/cli/plain-decode.ts", "tools/cli/only-decode.ts"] },
]);
