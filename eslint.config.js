import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

const portable = [
  "index.ts",
  "abi/**/*.ts",
  "kernel/**/*.ts",
  "syscalls/**/*.ts",
  "tools/{reports,testing,text}/**/*.ts",
];

export default defineConfig(
  { ignores: ["dist", ".stryker-tmp", "reports"] },
  js.configs.recommended,
  ts.configs.strict,
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  { files: ["**/*.cjs"], languageOptions: { sourceType: "commonjs" } },
  {
    files: [...portable, "tools/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/no-unnecessary-condition": ["error", { allowConstantLoopConditions: true }],
    },
  },
  {
    // These run in a browser, and give the same bytes on every run.
    files: portable,
    rules: {
      "no-restricted-globals": ["error", "Buffer", "process", "Date", "performance", "crypto", "setTimeout"],
      "no-restricted-properties": ["error", { object: "Math", property: "random" }],
      "no-eval": "error",
      "no-new-func": "error",
    },
  },
);
