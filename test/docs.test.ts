// The README's examples, and the shape of the manual. The examples of docs/ run in the second tier.
import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, expect, test } from "vitest";
import { root } from "./support/cli";
import { runExamples } from "./support/examples";
import { manual } from "./support/manual";

const SHIPPED = [...JSON.parse(readFileSync(join(root, "package.json"), "utf8")).files, "README.md", "LICENSE"];

const withoutCode = (text: string) => text.replace(/^```[^]*?^```$/gm, "");
const anchorsOf = (page: string) =>
  [...withoutCode(readFileSync(join(root, page), "utf8")).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the README's examples work", (context) => runExamples(context, manual.get("README.md"), { withFixtures: true }));

test("the README links to every page", () => {
  const unlinked = [...manual.keys()].filter((page) => !manual.get("README.md").includes(`](${page})`));
  expect(unlinked).toEqual(["README.md"]);
});

describe.each([...manual])("%s", (page, text) => {
  test("links only to files that the package ships, and to headings that they have", () => {
    const links = [...withoutCode(text).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
    const broken = links.filter(([, target, anchor]) => {
      const file = target ? posix.join(posix.dirname(page), target) : page;
      if (!SHIPPED.includes(file.split("/")[0]) || !existsSync(join(root, file))) return true;
      return anchor !== undefined && !anchorsOf(file).includes(anchor);
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
