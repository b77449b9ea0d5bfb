// `zircon-wake decode` on a large log in which few lines are the kernel's, against counting its lines with `readline`.
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hold, show } from "./measure.js";

const MB = 1e6;
const ROUNDS = 5;

const COUNT_LINES = `
  let count = 0;
  require("readline").createInterface({ input: require("fs").createReadStream(process.argv[1]), crlfDelay: Infinity })
    .on("line", () => count++).on("close", () => console.log(count));`;

const CHATTER = [
  "netstack: dhcp client renewed its lease on wlan0, next in 43200 s",
  "audio: underflow of 480 frames on the speaker (café mix), 3 so far",
  "power-broker: element koid : 9112 went from level 1 to 0, pending : no",
  "wlan: scan of 13 channels found 7 networks; the best is at -54 dBm",
];

/** One suspend a minute, with this many other lines before each. Returns the number of suspends. */
function writeLog(path, size, otherLines) {
  const file = openSync(path, "w");
  let suspends = 0;
  for (let written = 0; written < size; suspends++) {
    const second = 60 * suspends + 10;
    const stamp = (time, ids) => `[${time.toFixed(3).padStart(9, "0")}] ${ids}> `;
    const kernel = (time, ...lines) => lines.map((line) => `${stamp(time, "02871:02904")}${line}\n`).join("");
    const other = (_, at) => `${stamp(second + at / otherLines, "07021:07099")}${CHATTER[at % CHATTER.length]}\n`;
    const [wake, irq] = [`${second + 50}000000000`, 32 + (suspends % 7)];
    const text =
      Array.from({ length: otherLines }, other).join("") +
      kernel(second + 1, "Active non-boot CPUs before suspend: 0xe", "Suspending non-boot CPUs...") +
      kernel(second + 50.001, "Boot CPU resumed.", "Wake events triggered after/during suspend:") +
      kernel(
        second + 50.001,
        `  koid            : ${5000 + irq}`,
        "  pending         : yes",
        "  prev reported   : no",
      ) +
      kernel(second + 50.001, "  signal count    : 1", `  initial trigger : ${wake}`, `  last trigger    : ${wake}`) +
      kernel(second + 50.001, "  last ack        : 9223372036854775807", `  extra           : IRQ ${irq}`, "") +
      kernel(second + 50.003, "Resuming non-boot CPUs...", "Done resuming non-boot CPUs.");
    written += writeSync(file, text);
  }
  closeSync(file);
  return suspends;
}

function seconds(args, expected) {
  const start = performance.now();
  const output = execFileSync(process.execPath, args, { env: {}, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (!output.startsWith(expected)) throw new Error(`expected "${expected}", and got: ${output.slice(0, 200)}`);
  return (performance.now() - start) / 1000;
}

const folder = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const path = join(folder, "serial.log");
const decode = (suspends, ...flags) =>
  seconds([...flags, "dist/cli.cjs", "decode", path], `Summary of ${suspends} reports`);

try {
  console.log("A serial log of 200 MB, with 2,000 other lines for each suspend");
  const suspends = writeLog(path, 200 * MB, 2000);
  let [counting, decoding] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    counting = Math.min(counting, seconds(["-e", COUNT_LINES, path], String(suspends * 2015)));
    decoding = Math.min(decoding, decode(suspends));
  }
  show("counting its lines with readline", `${counting.toFixed(2)} s`);
  show("zircon-wake decode", `${decoding.toFixed(2)} s`);
  hold("decode against counting", decoding / counting, 1.5);

  console.log("A serial log in a 96 MB heap, with 100 other lines for each suspend");
  const [small, large] = [100 * MB, 1000 * MB].map((size) => {
    const count = writeLog(path, size, 100);
    const time = decode(count, "--max-old-space-size=96");
    show(`${size / MB} MB, ${count} suspends`, `${time.toFixed(1)} s`);
    return time / count;
  });
  hold("cost of a report, large against small", large / small, 1.25);
} finally {
  rmSync(folder, { recursive: true });
}
