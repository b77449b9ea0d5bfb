import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

// Stryker mutates the source, so only the tests that import it can kill a mutant. Most mutants of abi/ act while it
// loads, and so rerun every test that is included.
const folders = process.env.MUTATED_FOLDER === "abi" ? "abi" : "{kernel,syscalls,tools/testing}";

const isLong = ({ moduleId }: TestSpecification) => /(explore|misuse|wasm)\.test\.ts$/.test(moduleId);

/** A mutant's run ends at its first failure, and Vitest would start with the longest files. */
class LongFilesLast extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).sort((a, b) => Number(isLong(a)) - Number(isLong(b)));
  }
}

export default defineConfig({
  test: {
    include: [`test/${folders}/*.test.ts`],
    // These make millions of calls or start compilers, which is too slow to repeat for each mutant.
    exclude: ["test/syscalls/endless-chain.test.ts", "**/*.slow.test.ts"],
    // Loading the source again for each file would take longer than its tests.
    isolate: false,
    sequence: { sequencer: LongFilesLast },
    testTimeout: 60_000,
  },
});
