// What was released keeps working. Names are added to names.json at a release, and never taken out.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { cli } from "../support/cli";
import { runExamples } from "../support/examples";
import released from "./names.json";

test("the examples of the released README work", (context) =>
  runExamples(context, readFileSync(new URL("examples.md", import.meta.url), "utf8"), { withFixtures: true }));

test.each(Object.entries(released.exports))("%s keeps its exports", (entry, names) => {
  expect(Object.keys(createRequire(import.meta.url)(entry))).toEqual(expect.arrayContaining(names));
});

test.each(Object.entries(released.flags))("%s keeps its flags", (command, flags) => {
  expect(cli([command, "--help"]).stdout.match(/(?<=^ {2}(-\w, )?)--?[\w-]+/gm)).toEqual(expect.arrayContaining(flags));
});
