import { defineConfig } from "vitest/config";
import { viewerForVitest } from "./viewer.config.ts";

const SLOW = "test/**/*.slow.test.ts";
// The package's tests need the registry, so they run by themselves.
const PACKAGE = "test/package/*.test.ts";
const TIERS = {
  test: { include: ["test/**/*.test.ts"], exclude: [SLOW, PACKAGE] },
  slow: { include: [SLOW] },
  package: { include: [PACKAGE], globalSetup: "test/package/pack.ts" },
};

export default defineConfig(({ mode }) => ({
  plugins: [viewerForVitest],
  test: {
    ...TIERS[mode as keyof typeof TIERS],
    maxWorkers: "100%",
    // Many tests start compilers and other processes, which a busy machine slows down.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
