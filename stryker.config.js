// test/mutate.js names the folder.
const folder = process.env.MUTATED_FOLDER;
if (!folder) throw new Error("run Stryker through `npm run mutate`");

export default {
  testRunner: "vitest",
  vitest: { configFile: "test/mutation.config.ts", related: false },
  mutate: [`${folder}/**/*.ts`, "!**/*.d.ts"],
  // dist/ stays, since a test gets the SDK's headers from the built command.
  ignorePatterns: ["/reports"],
  incrementalFile: `reports/mutation/${folder}.incremental.json`,
  // Vitest checks no types, so no file needs rewriting to pass a check.
  disableTypeChecks: false,
  reporters: ["clear-text", "json", "progress-append-only"],
  jsonReporter: { fileName: `reports/mutation/${folder}.json` },
  clearTextReporter: { reportTests: false, logTests: false },
  concurrency: 2,
  // A timeout counts as a kill, so a busy machine must not cause one. Stryker ends endless loops by counting.
  timeoutMS: 60_000,
  thresholds: { high: 95, low: 90, break: 90 },
};
