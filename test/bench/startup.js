// `zircon-wake decode` on one report, against starting a bare Node.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client, encodeReport } from "zircon-wake";
import { hold, measure, show } from "./measure.js";

const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const [report, empty] = [join(folder, "report.bin"), join(folder, "empty.cjs")];
writeFileSync(report, encodeReport(new Client().suspend({ timeout: 1_000_000_000n })));
writeFileSync(empty, "");

// No environment, since a setting such as NODE_EXTRA_CA_CERTS slows both alike and so flatters the ratio.
const node =
  (...args) =>
  () =>
    execFileSync(process.execPath, args, { env: {} });
const { bare, decode } = measure({ bare: node(empty), decode: node("dist/cli.cjs", "decode", report) });
rmSync(folder, { recursive: true });

console.log("Start-up");
show("node, on an empty file", `${(bare / 1e6).toFixed(0)} ms`);
show("zircon-wake decode, on one report", `${(decode / 1e6).toFixed(0)} ms`);
hold("decode against a bare Node", decode / bare, 2);
