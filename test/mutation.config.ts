import { defineConfig } from "vitest/config";

// Stryker mutates the source, so only the tests that import it can kill a mutant. Most mutants of abi/ act while it
// loads, and so rerun every test that is included.
const folders = process.env.MUTATED_FOLDER === "abi" ? "abi" : "{kernel,syscalls,tools/testing}";

export default defineConfig({
  test: {
    include: [`test/${folders}/*.test.ts`],
    // These make millions of calls or start compilers, which is too slow to repeat for each mutant.
    exclude: ["test/syscalls/endless-chain.test.ts", "**/*.slow.test.ts"],
    // Loading the source again for each file would take longer than its tests.
    isolate: false,
    testTimeout: 60_000,
  },
});
