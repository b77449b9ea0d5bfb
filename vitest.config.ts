import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    // The package's tests need the registry and a browser, and rebuild dist/, so they run by themselves.
    include: [mode === "package" ? "test/package/*.test.ts" : "test/**/*.test.ts"],
    exclude: mode === "package" ? [] : ["test/package"],
    fileParallelism: mode !== "package",
    maxWorkers: "100%",
    // Many tests start compilers and other processes, which a busy machine slows down.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
