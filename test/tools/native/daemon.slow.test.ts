import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Kernel } from "../../../index";
import { loadScenario } from "../../../tools/scenario/load";
import { example, exec, SANITIZE, serve, useSdk } from "../../support/native";

const { build } = useSdk();
const [daemon, hardware] = [example("power_daemon.c"), example("hardware.yaml")];
const CULPRITS = `suspend 1: woken by IRQ 32
suspend 2: woken by IRQ 45
suspend 3: blocked by IRQ 45
suspend 4: woken by IRQ 50 (3 sources in 2 calls)
suspend 5: woken by suspend timeout
`;

test.for([
  ["rfc", "clang"],
  ["zircon", "cc"],
])("the daemon names the culprits on the %s profile, with %s's sanitizers on", ([profile, compiler], context) => {
  const program = build(context, daemon, [compiler, ...SANITIZE]);
  const result = exec(["--profile", profile, "--scenario", hardware, "--", program]);
  expect(result).toMatchObject({ status: 0, stdout: CULPRITS, stderr: "" });
});

test("it names the same ones in 100 of 100 runs with two cores kept busy", async (context) => {
  const program = build(context, daemon);
  const scenario = loadScenario(hardware, readFileSync(hardware));
  const spinners = [1, 2].map(() => spawn("sh", ["-c", "while kill -0 $PPID; do :; done"], { stdio: "ignore" }));
  onTestFinished(() => spinners.forEach((spinner) => spinner.kill()));
  for (let run = 0; run < 100; run++) {
    const kernel = new Kernel({ profile: run % 2 ? "zircon" : "rfc" });
    expect(await serve([program], scenario, kernel)).toEqual({ status: 0, stdout: CULPRITS, stderr: "" });
  }
});

test.for(["rfc", "zircon"])("on the %s profile, the event loop's boot timer waits for a wake", (profile, context) => {
  const program = build(context, example("event_loop_daemon.c"));
  // Housekeeping falls due at 600 s and at 4200 s, both in sleep. The last suspend starts at 3601 s and lasts 8 hours.
  const log = [
    "  300 s: woken by IRQ 45",
    " 3600 s: woken by IRQ 32",
    " 3600 s: housekeeping",
    "32401 s: woken by suspend timeout",
    "32401 s: housekeeping",
  ];
  const result = exec(["--profile", profile, "--scenario", example("two_wakes.yaml"), "--", program]);
  expect(result).toMatchObject({ status: 0, stdout: `${log.join("\n")}\n`, stderr: "" });
});
