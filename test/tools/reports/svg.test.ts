import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { formatReports } from "../../../tools/reports";
import { cli, root } from "../../support/cli";
import { needTools } from "../../support/tools";
import { acked, MS, raw, S, signaled } from "./samples";

const PARSE = `import json, sys, xml.etree.ElementTree as xml
print(json.dumps([dict(e.attrib, tag=e.tag.split("}")[1], text=e.text) for e in xml.parse(sys.stdin.buffer).iter()]))`;
const elementsOf = (reports) =>
  JSON.parse(String(execFileSync("python3", ["-c", PARSE], { input: formatReports(reports, "svg") })));

test("a name stays text", (context) => {
  needTools(context, "python3");
  const elements = elementsOf([raw(0n, 9n, [signaled(1, 5n, { name: '</text><script>&"\x01\uffff' })])]);
  expect(elements.map(({ tag }) => tag)).not.toContain("script");
  expect(elements.map(({ text }) => text)).toContain('</text><script>&"\\x01\\u{ffff} (koid 1001)');
});

test("100 sources a millisecond apart stay apart beside an hour of sleep, inside the picture", (context) => {
  needTools(context, "python3");
  const entries = Array.from({ length: 100 }, (_, at) => acked(at, BigInt(2 * at) * MS, BigInt(2 * at + 1) * MS));
  const elements = elementsOf([raw(S, 3601n * S, entries)]);
  const [{ width, height }] = elements;
  const bars = elements.filter((element) => element.class === "bar").slice(0, 100);
  for (const [at, bar] of bars.slice(1).entries()) {
    expect(bar.x - bars[at].x).toBeGreaterThan(3);
    expect(bar.y - bars[at].y).toBeGreaterThan(16);
  }
  const sleep = elements.find((element) => element.class === "sleep");
  expect(Number(sleep.x)).toBeGreaterThan(Number(bars[99].x));
  expect(Number(sleep.width)).toBeGreaterThan(30);
  expect(Number(sleep.x) + Number(sleep.width)).toBeLessThan(Number(width));
  expect(Number(bars[99].y)).toBeLessThan(Number(height));
});

test("the picture in the docs is up to date", () => {
  const { stdout } = cli(["run", "fixtures/reports/evening.yaml", "--format", "svg"]);
  expect(readFileSync(`${root}/docs/timeline.svg`, "utf8")).toBe(stdout);
});
