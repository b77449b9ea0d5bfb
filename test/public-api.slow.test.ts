// public-api.txt lists what every later release must keep. After a deliberate change: npx vitest run public-api -u
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { cli, root } from "./support/cli";

const dist = join(root, "dist");
const withoutHashes = (text: string) => text.replace(/-[\w-]{8}(?=\.(js|d\.ts))/g, "");
const commands = [
  ...cli(["--help"])
    .stdout.split("Commands:")[1]
    .matchAll(/^ {2}(?!help)(\w+) /gm),
].map(([, name]) => name);
const helpOf = (command: string) => cli([command, "--help"]).stdout;

test("the declarations and the flags are those listed", async () => {
  const printer = ts.createPrinter({ removeComments: true });
  const declarations = readdirSync(dist)
    .filter((name) => name.endsWith(".d.ts"))
    .map((name) => {
      const file = ts.createSourceFile(name, readFileSync(join(dist, name), "utf8"), ts.ScriptTarget.Latest);
      const text = printer
        .printFile(file)
        .replace(/^(export|import) \{.*/gm, (line) => line.replaceAll(", ", ",\n    "));
      return withoutHashes(`== ${name}\n${text}`);
    });
  const flags = commands.map((command) => {
    const help = helpOf(command);
    return `== ${help.split("\n")[0]}\n${help.match(/(?<=^ {2})-\S+( \S+)*/gm)?.join("\n")}\n`;
  });
  await expect([...declarations, ...flags].join("\n")).toMatchFileSnapshot(join(root, "public-api.txt"));
});

test.each(["index.d.ts", "reports.d.ts"])("every export of %s has a doc comment", (name) => {
  const program = ts.createProgram([join(dist, name)], {
    noLib: true,
    types: [],
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    module: ts.ModuleKind.ESNext,
  });
  const checker = program.getTypeChecker();
  const exports = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(join(dist, name)) as ts.SourceFile) as ts.Symbol,
  );
  expect(exports.length).toBeGreaterThan(5);
  const bare = exports.filter(
    (symbol) => checker.getAliasedSymbol(symbol).getDocumentationComment(checker).length === 0,
  );
  expect(bare.map((symbol) => symbol.name)).toEqual([]);
});

test.each(commands)("%s --help has an example", (command) => {
  expect(helpOf(command)).toMatch(new RegExp(`Examples?:\n[^]*zircon-wake ${command}`));
});
