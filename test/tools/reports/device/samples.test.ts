import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../../../support/cli";
import { inspectJson, inspectText, log, snapshot, STYLES, traceFxt, traceJson } from "./files";
import { sampleNight } from "./night";
import { readAll } from "./read-all";

const SAMPLES = {
  "serial.log": log(sampleNight),
  "ffx.log": log(sampleNight, STYLES.ffx, { hasNames: true }),
  "inspect.json": inspectJson(sampleNight),
  "inspect.txt": inspectText(sampleNight),
  "trace.json": traceJson(sampleNight),
  "trace.fxt": traceFxt(sampleNight),
  "snapshot.zip": snapshot(sampleNight),
};

// To write the samples again, run this with WRITE_SAMPLES=1.
test.each(Object.entries(SAMPLES))("fixtures/device/%s holds the sample night", (name, content) => {
  const path = join(root, "fixtures/device", name);
  if (process.env.WRITE_SAMPLES) writeFileSync(path, content);
  expect(readAll(readFileSync(path))).toEqual(readAll(content));
});
