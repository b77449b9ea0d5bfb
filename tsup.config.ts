import { defineConfig } from "tsup";

const libraries = { index: "index.ts", reports: "tools/reports/index.ts" };

export default defineConfig([
  {
    entry: libraries,
    format: ["esm", "cjs"],
    platform: "neutral",
    target: "es2022",
    // Splitting stays off for CommonJS, where it would reorder the initialisers of class fields.
    dts: true,
  },
  {
    // Each command is a chunk of its own, loaded only when it runs.
    entry: { cli: "tools/cli/main.ts" },
    format: "esm",
    platform: "node",
    target: "node20",
    loader: { ".c": "text" },
    splitting: true,
    esbuildOptions: (options) => {
      options.chunkNames = "cli/[name]-[hash]";
    },
  },
]);
