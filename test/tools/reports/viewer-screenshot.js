// Makes docs/viewer.png again. Run it from the project's root after a build. It needs Chromium.
import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

const html = execFileSync(process.execPath, ["dist/cli.cjs", "run", "fixtures/reports/night.yaml", "--format", "html"]);
const browser = await chromium.launch({ executablePath: String(execFileSync("which", ["chromium"])).trim() });
const page = await browser.newPage({ viewport: { width: 1400, height: 956 } });
await page.setContent(String(html));
await page.addStyleTag({ content: "#suspends, #details { height: 264px } footer { display: none }" });
await page.getByRole("button", { name: /^modem/ }).click();
await page.getByRole("option").nth(2).click();
await page.screenshot({ path: "docs/viewer.png" });
await browser.close();
