const CORE = ["abi", "kernel", "syscalls"];

/** What each folder may import of the project, besides itself. The command, in tools/cli, may import anything. */
const MAY_IMPORT = {
  abi: [],
  kernel: ["abi"],
  syscalls: CORE,
  "index.ts": CORE,
  "tools/text": ["abi"],
  "tools/reports": ["abi", "tools/text"],
  "tools/bindings": ["abi", "tools/text"],
  "tools/programs": ["abi", "tools/text"],
  // The oracle is a second opinion and the fuzzer must work on anybody's kernel, so neither may reach ours.
  "tools/fuzz": ["abi", "tools/text", "tools/programs"],
  "tools/testing": CORE,
  "tools/scenario": [...CORE, "tools/text", "tools/reports", "tools/programs", "tools/testing"],
  "tools/native": [
    ...CORE,
    ...["text", "reports", "bindings", "programs", "testing", "scenario"].map((name) => `tools/${name}`),
  ],
};
const RUN_IN_A_BROWSER = [...CORE, "tools/text", "tools/reports", "tools/testing"];

const within = (...folders) => `^(${folders.join("|")})(/|$)`;
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) =>
      forbid(
        `imports-of-${folder}`,
        { path: within(folder) },
        { path: within(...CORE, "tools", "index.ts"), pathNot: within(folder, ...allowed) },
      ),
    ),
    forbid("no-node-module-in-a-browser", { path: within(...RUN_IN_A_BROWSER) }, { dependencyTypes: ["core"] }),
    forbid(
      "reports-flow-one-way",
      { path: within("tools/reports/read") },
      { path: "^tools/reports/(explain|check|write|viewer)/" },
    ),
    forbid("no-cycles", {}, { circular: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "default"] },
  },
};
