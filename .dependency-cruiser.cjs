const only = (name, from, allowed) => ({ name, severity: "error", from: { path: from }, to: { pathNot: allowed } });

module.exports = {
  forbidden: [
    only("abi-imports-restructure-only", "^abi/", "^abi/|node_modules/restructure/"),
    only("kernel-imports-abi-only", "^kernel/", "^(abi|kernel)/"),
    only("syscalls-import-abi-and-kernel-only", "^(syscalls/|index\\.ts)", "^(abi|kernel|syscalls)/"),
    only("reports-import-abi-only", "^tools/reports/", "^(abi|tools/reports|tools/text)/|node_modules/"),
    {
      // The oracle is a second opinion, and the fuzzer must work on anybody's kernel.
      name: "the-fuzzer-shares-nothing-with-the-kernel",
      severity: "error",
      from: { path: "^tools/fuzz/" },
      to: { path: "^(kernel/|syscalls/|index\\.ts)", reachable: true },
    },
    only("the-oracle-imports-abi-only", "^tools/fuzz/oracle/", "^(abi/|tools/fuzz/oracle/|tools/programs/)"),
    {
      name: "nothing-imports-the-cli",
      severity: "error",
      from: { pathNot: "^tools/cli/" },
      to: { path: "^tools/cli/" },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "default"] },
  },
};
