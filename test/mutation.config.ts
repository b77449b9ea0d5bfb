import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // Stryker mutates the source, so only the tests that import it can kill a mutant.
    include: ["test/{abi,kernel,syscalls}/*.test.ts"],
    // It makes millions of calls, which is too slow to repeat for each mutant.
    exclude: ["test/syscalls/endless-chain.test.ts"],
    testTimeout: 60_000,
  },
});
