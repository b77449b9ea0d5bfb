// public-api.txt lists what every later release must keep. After a deliberate change: npm run test:slow -- public-api -u
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { expect, test } from "vitest";
import { cli, root, scratchFolder } from "./support/cli";

const ENTRIES = { "zircon-wake": "index", "zircon-wake/reports": "reports", "zircon-wake/testing": "testing" };
const commandList = cli(["--help"]).stdout.split("Commands:")[1];
const commands = [...commandList.matchAll(/^ {2}(?!help)(\w+) /gm)].map(([, name]) => name);
const helps = new Map(commands.map((command) => [command, cli([command, "--help"]).stdout]));

/** API Extractor's report of one entry, with the types that its exports mention. */
function declarationsOf(name: string) {
  const folder = scratchFolder();
  const entry = join(root, `dist/${name}.d.cts`);
  const compilerOptions = { module: "node16", lib: ["es2022"], types: [], skipLibCheck: true };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, "package.json"),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        ...{ enabled: true, includeForgottenExports: true },
        ...{ reportFileName: name, reportFolder: folder, reportTempFolder: folder },
      },
    },
  });
  Extractor.invoke(config, { localBuild: true, messageCallback: (message) => (message.handled = true) });
  return /^```ts\n([^]*)^```$/m.exec(readFileSync(join(folder, `${name}.api.md`), "utf8"))[1];
}

test("the declarations and the flags are those listed, and every export has a doc comment", async () => {
  const entries = Object.entries(ENTRIES).map(([entry, name]) => `== ${entry}\n${declarationsOf(name)}`);
  expect(entries.join("").match(/(?<=^\/\/ @public \(undocumented\)\n)export .*/gm)).toBeNull();

  const flags = [...helps.values()].map(
    (help) => `== ${help.split("\n")[0]}\n${help.match(/(?<=^ {2})-\S+( \S+)*/gm).join("\n")}\n`,
  );
  const listing = [...entries, ...flags].join("\n").replace(/^ *\/\/ (@public|\(undocumented\)).*\n|(?<=\n)\n/gm, "");
  await expect(listing).toMatchFileSnapshot(join(root, "public-api.txt"));
});

test.each([...helps])("%s --help has an example", (command, help) => {
  expect(help).toMatch(new RegExp(`Examples?:\n[^]*zircon-wake ${command}`));
});
