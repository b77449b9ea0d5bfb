import type { Command } from "commander";
import type { Ending } from "../native/exec";
import { Deadlock, PATIENCE_MS } from "../native/exec/deadlock";
import type { Rig } from "../native/exec/rig";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { formatInstant } from "../text/time";
import { isBinary } from "../reports/write/format-names";
import { EXIT_FINDING } from "./exit-status";
import { addExploreOptions, type ExploreFlags, milliseconds, refuseExploreOptions } from "./explore-options";
import { addKernelOptions, type KernelFlags } from "./kernel-options";
import { addOutputOptions, checkOutput, type OutputOptions, writeReports } from "./output";
import { protectInputs, protectProgram } from "./protect-inputs";

type Options = OutputOptions & KernelFlags & ExploreFlags & { scenario?: string; busyLimit?: number };

/** Any of these asks for the program's reports. */
const REPORT_OPTIONS = ["format", "output", "report", "summary", "baseline", "label", "since", "until"];
const MANY_SUSPENDS = 100;

const notify = (notice: string): void => console.error(`zircon-wake: ${notice}`);

/** A daemon never ends, and a quiet one looks like a hang to someone at a terminal. */
function watchForEndlessRun(rig: Rig): NodeJS.Timeout {
  const watch = setInterval(() => {
    if (!process.stderr.isTTY || rig.suspends < MANY_SUSPENDS) return;
    clearInterval(watch);
    notify(
      `the program has made ${rig.suspends} suspends in ${formatInstant(rig.kernel.now)} simulated seconds, and runs ` +
        "on. If it never ends, press Ctrl-C: any reports that you asked for are then written.",
    );
  }, PATIENCE_MS);
  return watch.unref();
}

/** Says why the program ended, unless it chose to, and sets the exit status. */
function conclude(program: string, ending: Ending, findings: readonly string[]): void {
  const { status, killedBy, interruptedBy, failure } = ending;
  for (const finding of findings) console.error(finding);
  if (failure instanceof Deadlock) {
    console.error(`zircon-wake: ${failure.message}`);
    process.exitCode = EXIT_FINDING;
  } else if (failure) {
    throw failure as Error;
  } else if (interruptedBy && killedBy) {
    // A shell stops its script only if the command dies of the signal.
    process.kill(process.pid, interruptedBy);
  } else {
    if (killedBy && killedBy !== "SIGPIPE")
      console.error(`zircon-wake: ${printable(program)} was killed by ${killedBy}`);
    process.exitCode = status || (findings.length > 0 ? EXIT_FINDING : 0);
  }
}

async function exec(program: string, args: string[], options: Options, command: Command): Promise<void> {
  if (process.platform !== "linux") throw new InputError("exec needs Linux, where it can see a program's threads");
  if (!options.explore) refuseExploreOptions(command);
  const records = REPORT_OPTIONS.some((option) => command.getOptionValueSource(option) === "cli");
  if (isBinary(options.format) && options.output === undefined) {
    throw new InputError(`--format ${options.format} needs -o FILE, since the program has standard output`);
  }
  const { createKernel, readScenario } = await import("./simulation");
  const { execute } = await import("../native/exec");
  const { checkProcIsOurs } = await import("../native/exec/family");
  const { Rig } = await import("../native/exec/rig");
  const { skippedSteps } = await import("../native/exec/script");
  const { raceOf } = await import("../scenario/race");

  checkProcIsOurs();
  protectInputs(options.scenario, "-");
  protectProgram(program);
  // Any argument may be the real program, behind a wrapper such as valgrind, or a file that it reads.
  protectInputs(...args.filter((arg) => arg !== "-" && !arg.startsWith("/dev/")));
  const scenario = options.scenario === undefined ? undefined : await readScenario(options.scenario);
  checkOutput(options);
  const notice = scenario && skippedSteps(scenario);
  if (notice) console.error(notice);
  if (options.explore) {
    const { exploreProgram } = await import("./explore");
    return exploreProgram({ ...options, command: program, args, scenario });
  }
  const kernel = createKernel(scenario?.kernel ?? {}, options);
  const rig = new Rig(kernel, { scenario, keepsReports: records, race: scenario && raceOf(scenario) });
  const watch = watchForEndlessRun(rig);
  const ending = await execute(rig, { command: program, args, busyLimit: options.busyLimit, notify });
  clearInterval(watch);
  if (rig.unheard.size > 0) {
    const sources = printable([...rig.unheard].join(", "));
    notify(`the scenario triggered ${sources} while the program had no interrupt there, so those pulses were lost`);
  }
  const logbook = rig.finish(!ending.failure && !ending.killedBy && !ending.interruptedBy);
  try {
    if (records) await writeReports(logbook.records, options, { labels: logbook.labels });
  } finally {
    conclude(program, ending, logbook.findings);
  }
}

export function addExecCommand(program: Command): void {
  const command = program
    .command("exec")
    .description("run a native program that was built with the SDK, and serve its syscalls")
    .usage("[options] -- <program> [arguments...]")
    .argument("<program>", "the program to start")
    .argument("[arguments...]", "its arguments")
    .option("--scenario <file>", "the hardware: which line fires when")
    .option(
      "--busy-limit <duration>",
      "let time pass once a thread has computed this long without a call",
      milliseconds,
    )
    .passThroughOptions();
  // These show one run, so they belong to a replay.
  addExploreOptions(addKernelOptions(addOutputOptions(command)), [...REPORT_OPTIONS, "strace"])
    .addHelpText(
      "after",
      "\nThe program's reports are written when it ends, and only if an option such as --format or -o asks for them.\n\n" +
        "Examples:\n  zircon-wake exec --scenario hardware.yaml --format capture -o night.zxwake -- ./app\n" +
        "  zircon-wake exec --explore -- ./app",
    )
    .action(exec);
}
