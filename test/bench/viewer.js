// The page of `--format html` must keep up with the screen at 10,000 suspends. It needs Chromium.
/* global document, requestAnimationFrame, WheelEvent */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { hold, show } from "./measure.js";
import { writeNight } from "./night.js";

const FRAMES = 120;

/** Runs in the page. Does one step of the action in each frame, and gives the mean milliseconds between frames. */
async function meanFrame([action, frames]) {
  const [plot, list] = ["#plot", "#list"].map((selector) => document.querySelector(selector));
  const { x, y, width } = plot.getBoundingClientRect();
  const wheel = (deltas) =>
    plot.dispatchEvent(new WheelEvent("wheel", { clientX: x + width / 2, clientY: y, cancelable: true, ...deltas }));
  const step = {
    idle: () => undefined,
    // In by a factor of about a thousand, and out again.
    zoom: (frame) => wheel({ deltaY: frame < frames / 2 ? -42 : 42 }),
    pan: (frame) => wheel(frame === 0 ? { deltaY: -250 } : { deltaX: frame < frames / 2 ? 5 : -5 }),
    scroll: () => (list.scrollTop += 900),
    filter: (frame) => document.querySelectorAll("button.source")[frame % 5].click(),
  }[action];
  document.querySelector("#zoom-all").click();
  await new Promise(requestAnimationFrame);
  const start = performance.now();
  for (let frame = 0; frame < frames; frame++) {
    step(frame);
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - start) / frames;
}

const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const browser = await chromium.launch({ executablePath: String(execFileSync("which", ["chromium"])).trim() });
try {
  const [capture, html] = [join(folder, "night.zxwake"), join(folder, "night.html")];
  writeNight(capture, 10_000);
  execFileSync(process.execPath, ["dist/cli.cjs", "decode", capture, "--format", "html", "-o", html]);
  const page = await browser.newPage({ viewport: { width: 1400, height: 1100 } });
  const devTools = await page.context().newCDPSession(page);
  await devTools.send("Performance.enable", { timeDomain: "threadTicks" });
  const workSoFar = async () =>
    1000 * (await devTools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;
  await page.goto(pathToFileURL(html).href);
  const loaded = await page.evaluate(() => performance.getEntriesByType("navigation")[0].domContentLoadedEventEnd);

  console.log("The page of 10,000 suspends: the time between frames, against that of the idle page");
  show("the page", `${(statSync(html).size / 1e6).toFixed(1)} MB`);
  show("loading it", `${loaded.toFixed(0)} ms`);
  show("loading it: the page's own CPU time", `${(await workSoFar()).toFixed(0)} ms`);
  const idle = await page.evaluate(meanFrame, ["idle", FRAMES]);
  show("idle", `${idle.toFixed(1)} ms`);
  for (const action of ["zoom", "pan", "scroll", "filter"]) {
    const before = await workSoFar();
    hold(action, (await page.evaluate(meanFrame, [action, FRAMES])) / idle, 2);
    show(`${action}: the page's own CPU time in a frame`, `${(((await workSoFar()) - before) / FRAMES).toFixed(1)} ms`);
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
