import { defineConfig } from "vitest/config";

// Stryker mutates the source, so only the tests that import it can kill a mutant.
export default defineConfig({ test: { include: ["test/{abi,kernel,syscalls}/*.test.ts"] } });
