import { test } from "vitest";
import { examplesOf, runExamples } from "./support/examples";
import { manual } from "./support/manual";

const pages = [...manual].filter(([page, text]) => page.startsWith("docs/") && examplesOf(text).length > 0);

// A guide starts from nothing. The other pages assume the copy of the fixtures that the README describes.
test.for(pages)("the examples of %s work", ([page, text], context) =>
  runExamples(context, text, { withFixtures: !page.startsWith("docs/guides/") }),
);
