// Runs the examples of the README and of docs/, a page at a time, as a reader would who has installed the package.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join, posix } from "node:path";
import { describe, expect, test } from "vitest";
import { cliPath, root, scratchFolder } from "./support/cli";
import { needTools } from "./support/tools";

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"), { recursive: true }).map((name) => `docs/${name}`),
].filter((page) => page.endsWith(".md"));
const SHIPPED = [...JSON.parse(readFileSync(join(root, "package.json"), "utf8")).files, "README.md", "LICENSE"];
const OPTIONAL_TOOLS = /(?<=^\$ |\| |&& )(cc|clang|rustc|python3|xxd|hexdump|gdb)\b/gm;

/** A line `...` stands for any lines, and `...` within a line for any text. */
function patternOf(expected: string) {
  const escaped = expected.replace(/[\\^$*+?()[\]{}|.]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/^\\\.\\\.\\\.\n/gm, "(?:[^\n]*\n)*").replaceAll("\\.\\.\\.", "[^\n]*")}$`);
}

const anchorsOf = (page: string) =>
  [...readFileSync(join(root, page), "utf8").matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

/** A guide starts from nothing. The other pages assume the copy of the fixtures that the README describes. */
function readersFolder(page: string) {
  const folder = scratchFolder();
  if (!page.startsWith("docs/guides/")) cpSync(join(root, "fixtures"), join(folder, "fixtures"), { recursive: true });
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(root, join(folder, "node_modules/zircon-wake"));
  symlinkSync(cliPath, join(folder, "node_modules/.bin/zircon-wake"));
  const env = { ...process.env, PATH: `${folder}/node_modules/.bin${delimiter}${process.env.PATH}` };
  return {
    folder,
    run: (command: string) =>
      spawnSync("bash", ["-c", `exec 2>&1\n${command}`], { cwd: folder, env, encoding: "utf8" }),
  };
}

describe.each(pages)("%s", (page) => {
  const text = readFileSync(join(root, page), "utf8");
  const blocks = [...text.matchAll(/^```(\w*)(?: .*?file=(\S+))?.*\n([^]*?)^```$/gm)];
  const isExample = ([, language, file]: RegExpMatchArray) => file || language === "js" || language === "console";

  if (blocks.some(isExample)) {
    test("has examples that work", (context) => {
      needTools(context, "bash", ...new Set(text.match(OPTIONAL_TOOLS)));
      const { folder, run } = readersFolder(page);
      for (const [, language, file, body] of blocks.filter(isExample)) {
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
    });
  }

  test("links only to files that the package ships, and to headings that they have", () => {
    const links = [...text.replace(/^```[^]*?^```$/gm, "").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
    const broken = links.filter(([, target, anchor]) => {
      const file = target ? posix.join(posix.dirname(page), target) : page;
      if (!SHIPPED.includes(file.split("/")[0]) || !existsSync(join(root, file))) return true;
      return anchor !== undefined && !anchorsOf(file).includes(anchor);
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
