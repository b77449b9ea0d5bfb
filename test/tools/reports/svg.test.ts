import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { formatReports } from "../../../tools/reports";
import { cli, root } from "../../support/cli";
import { needTools } from "../../support/tools";
import { inDoubt, night } from "./picture-samples";
import { acked, MS, raw, S, signaled } from "./samples";

const PARSE = `import json, sys, xml.etree.ElementTree as xml
print(json.dumps([dict(e.attrib, tag=e.tag.split("}")[1], text=e.text) for e in xml.parse(sys.stdin.buffer).iter()]))`;
const parse = (input: string) => JSON.parse(String(execFileSync("python3", ["-c", PARSE], { input })));
const elementsOf = (reports, options?) => parse(formatReports(reports, "svg", options));
const ofClass = (elements, name: string) => elements.filter((element) => element.class === name);
const textsOf = (elements) => elements.filter(({ tag }) => tag === "text").map(({ text }) => text);

beforeEach((context) => needTools(context, "python3"));

test("a name stays text", () => {
  const elements = elementsOf([raw(0n, 9n, [signaled(1, 5n, { name: '</text><script>&"\x01\uffff' })])]);
  expect(elements.map(({ tag }) => tag)).not.toContain("script");
  expect(elements.map(({ text }) => text)).toContain('</text><script>&"\\x01\\u{ffff} (koid 1001)');
});

test("100 sources a millisecond apart stay apart beside an hour of sleep, inside the picture", () => {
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

test("a night has its worst source on top, and that source's burst at the right times", () => {
  const svg = formatReports(night(900), "svg");
  const elements = parse(svg);
  expect(Number(elements[0].width)).toBeLessThanOrEqual(1600);
  expect(svg.length).toBeLessThan(1e6);
  const names = elements.filter(({ text }) => /^(IRQ \d+ \(koid \d+\)|\d+ other sources)$/.test(text));
  expect([names[0].text, names.at(-1).text]).toEqual(["IRQ 40 (koid 1040)", "25 other sources"]);

  const tick = (text: string) => Number(elements.find((element) => element.text === text).x);
  const hourAt = (x: number) => 1 + (x - tick("1 h")) / (tick("2 h") - tick("1 h"));
  expect(hourAt(tick("7 h"))).toBeCloseTo(7, 1);
  const bars = ofClass(elements, "woke")
    .flatMap(({ d = "" }) => [...d.matchAll(/M([\d.]+) ([\d.]+)v-[\d.]+H([\d.]+)/g)])
    .filter(([, , foot]) => Math.abs(foot - names[0].y) < 22);
  // The middle third of 7.5 hours.
  expect(hourAt(Number(bars[0][1]))).toBeCloseTo(2.5, 1);
  expect(hourAt(Number(bars.at(-1)[3]))).toBeCloseTo(5, 1);
});

test.for([12, 25, 400])("%i suspends fit, even with a very long label", (suspends) => {
  const elements = elementsOf(night(suspends), { labels: new Map([["IRQ 1", "a long label ".repeat(400)]]) });
  const width = Number(elements[0].width);
  expect(width).toBeLessThanOrEqual(1600);
  expect(elements.filter(({ x }) => x !== undefined && !(x >= 0 && x <= width))).toEqual([]);
});

test("a wake is tied to its true time on the strip that is to scale", () => {
  const elements = elementsOf([raw(0n, 8n * S + MS, [signaled(1, 8n * S)])]);
  const [tie] = ofClass(elements, "tie-woke");
  expect(Number(tie.x2)).toBeCloseTo(Number(elements.findLast(({ text }) => text === "8 s").x), 0);
});

test("a cause in doubt is never drawn as a sure one", () => {
  const one = elementsOf([inDoubt(S)]);
  // The third is in the legend.
  expect(ofClass(one, "query")).toHaveLength(3);
  expect(ofClass(one, "diamond")).toEqual([]);

  const many = elementsOf(Array.from({ length: 300 }, (_, at) => inDoubt(BigInt(10 * at + 1) * S)));
  expect(ofClass(many, "suspect").filter(({ tag }) => tag === "path")).toHaveLength(2);
  expect(ofClass(many, "woke")).toEqual([]);
  expect(textsOf(many)).toContainEqual(expect.stringMatching(/^probably IRQ/));
  expect(textsOf(many)).toContainEqual(expect.stringContaining("300 suspends is in doubt"));
});

test("a run draws a suspend whose report was lost to a fault", () => {
  const elements = parse(cli(["run", "fixtures/scenarios/copy-fault.yaml", "--format", "svg"]).stdout);
  expect(textsOf(elements)).toEqual(expect.arrayContaining(["#1", "2 s", "woke the system"]));
});

test("boots lie end to end, with a line between them", () => {
  for (const suspends of [2, 200]) {
    expect(textsOf(elementsOf([...night(suspends), ...night(suspends)]))).toContain("reboot");
  }
});

test("no reports, and times at the ends of the clock, still give a sound picture", () => {
  const [least, most] = [-(2n ** 63n), 2n ** 63n - 2n];
  const extreme = raw(least, most, [signaled(1, least), acked(2, most, least)]);
  for (const reports of [[], [raw(0n, 0n, [])], [extreme], [...night(200), extreme]]) {
    expect(JSON.stringify(elementsOf(reports))).not.toMatch(/NaN|Infinity|undefined/);
  }
});

test.for([
  ["timeline", "evening"],
  ["night", "night"],
])("docs/%s.svg is up to date", ([picture, scenario]) => {
  const { stdout } = cli(["run", `fixtures/reports/${scenario}.yaml`, "--format", "svg"]);
  expect(readFileSync(`${root}/docs/${picture}.svg`, "utf8")).toBe(stdout);
});
