// Runs the examples of a Markdown page in order, as a reader would who has installed the package.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, type TestContext } from "vitest";
import { cliPath, root, scratchFolder } from "./cli";
import { needLinux, needTools } from "./tools";

const OPTIONAL_TOOLS = /(?<=^\$ |\| |&& )(cc|clang|rustc|python3|xxd|hexdump|gdb)\b/gm;

/** The optional tools that a page's commands call. */
const toolsOf = (page: string) => [...new Set(page.match(OPTIONAL_TOOLS))];

export const examplesOf = (page: string) =>
  [...page.matchAll(/^```(\w*)(?: .*?file=(\S+))?.*\n([^]*?)^```$/gm)]
    .map(([, language, file, body]) => ({ language, file, body }))
    .filter(({ language, file }) => file || language === "js" || language === "console");

/** A line `...` stands for any lines, and `...` within a line for any text. */
function patternOf(expected: string) {
  const escaped = expected.replace(/[\\^$*+?()[\]{}|.]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/^\\\.\\\.\\\.\n/gm, "(?:[^\n]*\n)*").replaceAll("\\.\\.\\.", "[^\n]*")}$`);
}

export function runExamples(context: TestContext, page: string, { withFixtures }: { withFixtures: boolean }) {
  needTools(context, "bash", ...toolsOf(page));
  if (/^\$ .*zircon-wake exec /m.test(page)) needLinux(context);
  const folder = scratchFolder();
  if (withFixtures) cpSync(join(root, "fixtures"), join(folder, "fixtures"), { recursive: true });
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/zircon-wake"));
  symlinkSync(cliPath, join(folder, "node_modules/.bin/zircon-wake"));
  const env = { ...process.env, PATH: `${folder}/node_modules/.bin${delimiter}${process.env.PATH}` };
  const run = (command: string) =>
    spawnSync("bash", ["-c", `exec 2>&1\n${command}`], { cwd: folder, env, encoding: "utf8" });

  for (const { language, file, body } of examplesOf(page)) {
    if (file) {
      writeFileSync(join(folder, file), body);
    } else if (language === "js") {
      writeFileSync(join(folder, "example.mjs"), body);
      const { status, stdout } = run("node example.mjs");
      expect(status, `${body}\n${stdout}`).toBe(0);
    } else {
      for (const [, command, expected] of body.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        const { stdout } = run(command);
        if (!patternOf(expected).test(stdout)) expect(stdout, command).toBe(expected);
      }
    }
  }
}
