import { defineConfig } from "tsup";

const libraries = { index: "index.ts", reports: "tools/reports/index.ts" };

export default defineConfig(({ env }) => [
  {
    entry: libraries,
    format: ["esm", "cjs"],
    platform: "neutral",
    target: "es2022",
    dts: env?.DECLARATIONS !== "skip",
  },
  {
    // CommonJS starts faster than ESM. A module behind `import()` still runs only when a command asks for it.
    entry: { cli: "tools/cli/main.ts", "all-commands": "tools/cli/all-commands.ts" },
    format: "cjs",
    platform: "node",
    target: "node20",
    loader: { ".c": "text" },
  },
]);
