// Uses the page of `--format html` in Chromium, as a person would.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeEach, expect, onTestFinished, test } from "vitest";
import { formatReports } from "../../../tools/reports";
import { cli, root, scratchFolder } from "../../support/cli";
import { needTools } from "../../support/tools";
import { HOSTILE_NAME, inDoubt, night } from "./picture-samples";
import { capture, raw, S, signaled } from "./samples";

let browser: Browser | undefined;
beforeEach(async (context) => {
  needTools(context, "chromium");
  browser ??= await chromium.launch({ executablePath: String(execFileSync("which", ["chromium"])).trim() });
});
afterAll(() => browser?.close());

/** The test fails if the page logs an error, or asks for anything beyond itself. */
async function open(html: string, options = {}) {
  const path = join(scratchFolder(), "page.html");
  writeFileSync(path, html);
  const page = await (browser as Browser).newPage({
    viewport: { width: 1300, height: 1200 },
    offline: true,
    ...options,
  });
  const troubles: string[] = [];
  page.on("pageerror", (error) => troubles.push(String(error)));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("request", (request) => request.url().endsWith("page.html") || troubles.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(troubles).toEqual([]);
  });
  await page.goto(pathToFileURL(path).href);
  await shows(page, "#span", "in view");
  return page;
}

let sample: string | undefined;
const openSample = (options?) =>
  open((sample ??= cli(["run", "fixtures/reports/night.yaml", "--format", "html"]).stdout), options);

const eventually = (get: () => Promise<unknown>) => expect.poll(get, { timeout: 30_000 });
const shows = (page: Page, selector: string, text: string | RegExp) =>
  eventually(() => page.locator(selector).textContent()).toMatch(text);
const click = (page: Page, name: string | RegExp) => page.getByRole("button", { name }).click();
const ticks = (page: Page) => page.locator("#plot > text.faint").allTextContents();

async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

async function drop(page: Page, name: string, content: string | Uint8Array) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(content)]] as const,
  );
  await page.dispatchEvent("body", "dragover", { dataTransfer });
  expect(await page.isVisible("#drop")).toBe(true);
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
}

test("shows the answer and the ranked sources, and a click on one filters the suspends", async () => {
  const page = await openSample();
  await shows(page, "h1", /^modem .* cost the most/);
  const names = await page.locator("button.source .name").allTextContents();
  expect(names.map((name) => name.split(" ")[0])).toEqual(["modem", "wifi", "touch", "rtc", "charger", "deadline"]);

  // In the scenario, the modem wakes the device 16 times, and then blocks 14 suspends each time.
  await click(page, /^modem/);
  await shows(page, "#count", /^240 of 929 suspends$/);
  await page.getByRole("option").nth(1).click();
  await shows(page, "#details .entries", /blockedmodem.*signaled 5\.001 s before the suspend began/);
  await page.getByRole("searchbox").fill("WOKEN");
  await shows(page, "#count", /^16 of 929/);
  await page.getByRole("searchbox").fill("");
  await click(page, /^Stop filtering/);
  await shows(page, "#count", /^929 suspends$/);
});

test("the wheel zooms from the whole night down to a microsecond, and a drag pans", async () => {
  const page = await openSample();
  await shows(page, "#span", /^6 h/);
  await page.hover("#plot");
  await page.mouse.wheel(0, -1500);
  await shows(page, "#span", /^5 min/);
  const before = await ticks(page);
  await page.mouse.down();
  await page.mouse.move(400, 400);
  await page.mouse.up();
  await eventually(() => ticks(page)).not.toEqual(before);
  await page.mouse.wheel(0, -10_000);
  await shows(page, "#span", /^1 µs/);
  await click(page, "Show all");
  await shows(page, "#span", /^6 h/);
});

test("a click on the timeline chooses the suspend there, and the wake can be seen close up", async () => {
  const page = await open(formatReports(night(3), "html"));
  await page.click("#plot");
  await shows(page, "#details h2", /^Suspend 2$/);
  await click(page, "Zoom to the wake");
  await shows(page, "#span", /^3 ms/);
  // The second suspend is woken at 51 s.
  const [diamond, tick] = await Promise.all(
    [page.locator("#plot .diamond"), page.locator("#plot text", { hasText: /^51 s$/ })].map(async (shape) => {
      const { x, width } = await shape.boundingBox();
      return x + width / 2;
    }),
  );
  expect(Math.abs(diamond - tick)).toBeLessThan(2);
});

test("works by keyboard alone", async () => {
  const page = await openSample();
  // Past Open and the three zoom buttons to the first source.
  await press(page, ...Array(5).fill("Tab"), "Enter");
  await shows(page, "#count", /^240 of 929/);
  await press(page, "Escape");
  await shows(page, "#count", /^929 suspends/);

  await press(page, ...Array(6).fill("Tab"), "+");
  await shows(page, "#span", /^3 h/);
  const before = await ticks(page);
  await press(page, "ArrowRight", "ArrowRight");
  await eventually(() => ticks(page)).not.toEqual(before);
  await press(page, "0");
  await shows(page, "#span", /^6 h/);

  await press(page, "Tab", "Tab", "End", "ArrowUp");
  await shows(page, "#details h2", /^Suspend 928$/);
  await press(page, "Enter");
  // It slept for 3 s, and is shown with a quarter of that on each side.
  await shows(page, "#span", /^4\.5 s/);
});

test("reads a dropped log, and keeps it when a bad file follows", async () => {
  const page = await openSample();
  await drop(page, "serial.log", readFileSync(join(root, "fixtures/device/serial.log")));
  await shows(page, "h1", /^IRQ 163 .* of 10 suspends$/);
  await shows(page, "#legend", "estimates");

  const bad = "These are notes, and no report.\n";
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "notes.txt"), bad);
  const refusal = cli(["decode", "notes.txt"], { cwd }).stderr.replace("zircon-wake: ", "").trim();
  await drop(page, "notes.txt", bad);
  await eventually(() => page.locator("[role=alert] p").textContent()).toBe(refusal);
  await shows(page, "h1", "IRQ 163");
});

test("gives the answer of decode for picked files of each form, and offers the whole reports of a cut one", async () => {
  const page = await openSample();
  const picks = [
    ["device/snapshot.zip"],
    ["device/inspect.txt"],
    ["device/trace.json"],
    ["device/serial.log", "device/inspect.json"],
    ["reports/gdb.txt"],
  ];
  for (const names of picks) {
    const paths = names.map((name) => join(root, "fixtures", name));
    const [picker] = await Promise.all([page.waitForEvent("filechooser"), click(page, "Open a file")]);
    await picker.setFiles(paths);
    await shows(page, "#origin", basename(paths[0]));
    const [firstLine] = cli(["decode", ...paths]).stdout.split("\n");
    expect(await page.textContent("h1")).toBe(firstLine.replace(/^Summary of \d+ reports: /, ""));
  }
  await drop(page, "trace.fxt.gz", gzipSync(formatReports(night(4), "fxt")));
  await shows(page, "#count", /^4 suspends/);

  await drop(page, "cut.zxwake", capture(night(7)).subarray(0, -10));
  await click(page, "Take the whole reports");
  await shows(page, "#count", /^6 suspends/);
});

test("names, labels and the names of files stay text", async () => {
  const reports = [raw(S, 3n * S, [signaled(1, 2n * S, { name: HOSTILE_NAME })])];
  const label = "<!--<script></title><b>bold</b>";
  const page = await open(formatReports(reports, "html", { labels: new Map([[1001n, label]]) }));
  const name = '</text></script><img src=x>&"\\x01';
  const places = ["h1", "button.source", "[role=option]", "#details h3", "#plot title >> nth=0"];
  for (const place of places) await shows(page, place, `${label} (${name}, koid 1001)`);
  await drop(page, "<img src=x>.zxwake", capture(reports));
  await shows(page, "#origin", "<img src=x>.zxwake");
  for (const place of places) await shows(page, place, `${name} (koid 1001)`);
  expect(await page.locator("img, b").count()).toBe(0);
});

test("shows doubt in the answer, the timeline, the list and the entries", async () => {
  const page = await open(formatReports([inDoubt(S)], "html"));
  await shows(page, "h1", "IRQ 11 (koid 1011) or IRQ 10 (koid 1010)");
  expect(await page.locator("#plot .query").count()).toBe(2);
  expect(await page.locator("#list .query").count()).toBe(1);
  expect(await page.locator("#details").getByText("may be the cause").count()).toBe(2);
  expect(await page.locator(".diamond").count()).toBe(0);
});

test("follows the dark scheme, and fits a phone", async () => {
  const page = await openSample({ colorScheme: "dark", viewport: { width: 360, height: 700 } });
  const redOf = (property: string) =>
    page.$eval("#timeline", (panel, name) => Number(/\d+/.exec(getComputedStyle(panel)[name])), property);
  expect(await redOf("backgroundColor")).toBeLessThan(50);
  expect(await redOf("color")).toBeGreaterThan(200);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.emulateMedia({ colorScheme: "light" });
  expect(await redOf("backgroundColor")).toBeGreaterThan(200);
});

test("10,000 suspends make few elements, and every one can be reached", async () => {
  const page = await open(formatReports(night(10_000), "html"));
  await shows(page, "#count", /^10000 suspends/);
  await page.hover("#list");
  await page.mouse.wheel(0, 1e6);
  await page.getByRole("option", { name: /^#10000/ }).click();
  await shows(page, "#details h2", /^Suspend 10000$/);
  expect(await page.locator("*").count()).toBeLessThan(1000);
  await click(page, "Show more sources");
  await click(page, "Show more sources");
  expect(await page.locator("button.source").count()).toBe(40);
});

test("a page of no reports says so, and can open a file", async () => {
  const page = await open(formatReports([], "html"));
  await shows(page, "h1", "no suspends");
  await drop(page, "night.zxwake", capture(night(2)));
  await shows(page, "#count", /^2 suspends/);
});
