// A C program's syscall under `exec`, against a bare round trip between C and Node over a socket pair.
import { Buffer } from "node:buffer";
import { execFileSync, spawn } from "node:child_process";
import console from "node:console";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { text } from "node:stream/consumers";
import { fileURLToPath, URL } from "node:url";
import { hold, show } from "./measure.js";

const ROUNDS = 3;
const LIMIT = 3;
const CALLS = {
  clock: "zx_clock_get_boot",
  report: "a report of 16 entries",
  suspend: "a suspend",
  "clock-driver": "zx_clock_get_boot, while a driver thread waits",
  "suspend-driver": "a suspend, while a driver thread waits",
  "suspend-join": "a suspend, while the main thread is in pthread_join",
  "ping-driver": "a call, as two threads pass a packet to and fro",
};

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "zircon-wake-"));
const zirconWake = (...args) => execFileSync(process.execPath, [path("../../dist/cli.cjs"), ...args], { cwd });

async function bare() {
  const child = spawn("./round-trip", ["bare"], { cwd, stdio: ["ignore", "pipe", "inherit", "pipe"] });
  const [channel, reply] = [child.stdio[3], Buffer.alloc(16)];
  channel.on("data", () => channel.write(reply));
  return Number(await text(child.stdout));
}

try {
  zirconWake("sdk", ".");
  execFileSync("cc", ["-O2", "-Iinclude", path("round-trip.c"), "zircon_host.c", "-pthread", "-o", "round-trip"], {
    cwd,
  });
  const times = Object.fromEntries(["bare", ...Object.keys(CALLS)].map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of Object.keys(CALLS)) {
      times.bare.push(await bare());
      times[name].push(Number(zirconWake("exec", "--", "./round-trip", name)));
    }
  }
  const median = (name) => times[name].toSorted((a, b) => a - b)[times[name].length >> 1];
  console.log("A call from C, against a bare round trip");
  show("a bare round trip", `${(median("bare") / 1000).toFixed(1)} µs`);
  for (const [name, title] of Object.entries(CALLS)) hold(title, median(name) / median("bare"), LIMIT);
} finally {
  rmSync(cwd, { recursive: true });
}
