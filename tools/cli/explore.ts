// `exec --explore`: shows how far the search is, and tells what it found.
import { basename, join } from "node:path";
import { INTERRUPTS } from "../native/exec";
import { type Exploration, explore, type FailedRun } from "../native/explore";
import { Pool } from "../native/explore/pool";
import { MAX_OUTPUT_BYTES } from "../native/explore/run";
import type { ScenarioText } from "../native/explore/scenario-text";
import type { Scenario } from "../scenario/scenario";
import { describePlacement, formatSchedule, type Placement } from "../testing/placement";
import { plural, printable } from "../text/printable";
import { EXIT_FINDING } from "./exit-status";
import type { ExploreFlags } from "./explore-options";
import { defaultJobs } from "./jobs";
import type { KernelFlags } from "./kernel-options";
import { saveAsNew, shellWord } from "./replay";
import { StatusLine } from "./status-line";

/** Keeps each worker fed while the oldest run is slow. */
const LOOKAHEAD_PER_JOB = 8;

interface Request extends ExploreFlags, KernelFlags {
  readonly command: string;
  readonly args: readonly string[];
  readonly scenario: Scenario | undefined;
  readonly busyLimit?: number;
}

const say = (text: string): void => console.error(`zircon-wake: ${text}`);

async function scenarioTextOf({ scenario, profile }: Request): Promise<ScenarioText> {
  const { ScenarioText } = await import("../native/explore/scenario-text");
  return new ScenarioText(scenario, profile);
}

/** Gives the signal that stopped the search, if one did. Either way, no process of it is left. */
async function search(request: Request, scenario: string | undefined): Promise<Exploration | NodeJS.Signals> {
  const { command, args, suspends, timeout, busyLimit, profile, jobs = defaultJobs() } = request;
  const status = new StatusLine();
  let hasNotified = false;
  const pool = new Pool({
    script: join(__dirname, "explore-worker.cjs"),
    setup: { subject: { command, args, suspends, timeout, busyLimit }, profile, scenario },
    jobs,
    onNotice(notice, placement) {
      status.clear();
      if (!hasNotified) say(`in the run where ${describePlacement(placement)}, ${notice}`);
      hasNotified = true;
    },
  });
  const onProgress = (runs: number, { length }: Placement): void =>
    status.show(`${plural(runs, "run")} passed, now with ${plural(length, "event")} in each`);
  let interrupt: (signal: NodeJS.Signals) => void = () => undefined;
  const interrupted = new Promise<NodeJS.Signals>((resolve) => (interrupt = resolve));
  for (const signal of INTERRUPTS) process.on(signal, interrupt);
  try {
    const lookahead = jobs * LOOKAHEAD_PER_JOB;
    return await Promise.race([interrupted, explore(pool, { ...request, lookahead, onProgress })]);
  } finally {
    await pool.stop();
    status.clear();
    for (const signal of INTERRUPTS) process.off(signal, interrupt);
  }
}

function tellPass({ runs, suspends, unreached, whyNoRace }: Exploration, request: Request): void {
  if (whyNoRace) {
    say(`--explore tried no race, because the program ${whyNoRace}`);
    return;
  }
  if (unreached[0]) {
    say(
      `the program does not repeat itself, so ${plural(unreached.length, "placement")} could not be tried, nor any that ` +
        `adds to one. In the first, ${describePlacement(unreached[0])}.`,
    );
  }
  const events = `up to ${plural(request.signals, "pulse")}${request.faults ? " and a faulted copy" : ""}`;
  const varied = plural(Math.min(suspends, request.suspends), "suspend");
  console.log(`No failure in ${plural(runs - unreached.length, "run")}, with ${events} round ${varied}.`);
}

function showOutput({ output, isOutputCut }: FailedRun["failure"]): void {
  if (isOutputCut) say(`only about the last ${MAX_OUTPUT_BYTES / 2 ** 20} MiB of the run's output follows`);
  for (const { stream, chunk } of output) process[stream].write(chunk);
  if (output.length > 0 && output.at(-1)?.chunk.at(-1) !== "\n".charCodeAt(0)) process.stderr.write("\n");
}

function remarksOn({ happened, suspends, repeats, failsWithoutEvents }: FailedRun, runs: number): string[] {
  if (failsWithoutEvents) {
    return [
      "It now fails with nothing added too, which it did not at first. So the placement may not be the cause: look for " +
        "a file or other state that one run leaves for the next.",
    ];
  }
  const remarks: string[] = [];
  if (!repeats) remarks.push("It passed when run again, so the failure also depends on how its threads race.");
  if (runs === 1) remarks.push("No race was tried. First make it end by itself, with status 0, under a plain exec.");
  const isTooLateToReport = new RegExp(`^suspend${suspends}:(after|entry\\d)`);
  if (happened.some(({ point }) => isTooLateToReport.test(point))) {
    remarks.push(
      `Suspend ${suspends} was its last. If it has no later report to learn of that pulse from, let it make one, or ` +
        "lower --suspends.",
    );
  }
  return remarks;
}

async function tellFailure(failed: FailedRun, runs: number, request: Request): Promise<void> {
  const { command, args, busyLimit } = request;
  const story = `fails when ${describePlacement(failed.happened)}`;
  process.exitCode = EXIT_FINDING;
  showOutput(failed.failure);
  say(`${printable(command)} ${story}.`);
  console.error([`In that run, number ${runs}, it ${failed.failure.cause}`, ...remarksOn(failed, runs)].join("\n"));

  const flags = busyLimit === undefined ? [] : ["--busy-limit", `${busyLimit}ms`];
  const replay = (file: string): string =>
    ["zircon-wake", "exec", "--scenario", file, ...flags, "--", command, ...args].map(shellWord).join(" ");
  const text = (await scenarioTextOf(request)).write(formatSchedule(failed.happened));
  const stem = `${basename(command)
    .replace(/[^\w.]+/g, "_")
    .slice(0, 40)}-race`;
  try {
    const file = saveAsNew(stem, (name) => `# The program ${story}.\n# To replay: ${replay(name)}\n${text}`);
    console.error(`Saved as ${file}. To replay: ${replay(file)}`);
  } catch (error) {
    console.error(`Not saved (${(error as Error).message}). This is the scenario:\n\n${text}`);
  }
}

export async function exploreProgram(request: Request): Promise<void> {
  const { scenario } = request;
  const text = scenario && (await scenarioTextOf(request));
  if (text?.hadExpectations) say("--explore leaves out the scenario's expectations, since an added pulse changes them");
  if (scenario?.placement !== undefined) say("--explore tries every placement, and not only the scenario's");
  const result = await search(request, text?.write());
  if (typeof result === "string") process.kill(process.pid, result);
  else if (result.failed) await tellFailure(result.failed, result.runs, request);
  else tellPass(result, request);
}
