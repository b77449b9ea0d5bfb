import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { root, scratchFolder } from "../support/cli";
import { needTools } from "../support/tools";

const imports = {
  restructure: "/node_modules/restructure/index.js",
  "fflate/browser": "/node_modules/fflate/esm/browser.js",
};
const PAGE = `<!doctype html>
<script type="importmap" nonce="map">${JSON.stringify({ imports })}</script>
<script type="module" src="/test/package/page.js"></script>`;

const QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"].map((name) => `--disable-${name}`);

test("every entry runs in a browser that forbids eval and has no SharedArrayBuffer", async (context) => {
  needTools(context, "chromium");
  const server = createServer(async (request, response) => {
    const file = join(root, request.url as string);
    response.setHeader("Content-Security-Policy", "default-src 'self'; script-src 'self' 'nonce-map'");
    if (request.url === "/result") server.emit("result", await json(request));
    if (request.url === "/") response.setHeader("Content-Type", "text/html").write(PAGE);
    else if (file.endsWith(".js") && existsSync(file))
      response.setHeader("Content-Type", "text/javascript").write(readFileSync(file));
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const sandbox = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const options = ["--headless", "--no-first-run", `--user-data-dir=${scratchFolder()}`, ...QUIET, ...sandbox];
  const browser = spawn("chromium", [...options, url], { stdio: "ignore", detached: true });
  onTestFinished(async () => {
    process.kill(-(browser.pid as number), "SIGKILL");
    await once(browser, "exit");
    server.close();
  });

  expect((await once(server, "result"))[0]).toEqual({
    evalIsForbidden: true,
    sharedArrayBuffer: "undefined",
    text: expect.stringMatching(/woken by IRQ 32 \(koid \d+\) after 2\.000 s/),
    svg: expect.stringContaining("</svg>"),
    findings: [],
    explored: expect.stringMatching(/^ExploreError: [^]*IRQ 45 fires/),
  });
});
