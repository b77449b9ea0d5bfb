import type { Command } from "commander";
import type { Ending } from "../native/exec";
import { Deadlock } from "../native/exec/deadlock";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { isBinary } from "../reports/write/format-names";
import { EXIT_FINDING } from "./exit-status";
import { addKernelOptions, type KernelFlags } from "./kernel-options";
import { addOutputOptions, checkOutput, type OutputOptions, writeReports } from "./output";

type Options = OutputOptions & KernelFlags & { scenario?: string };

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
  const records = ["format", "output", "report"].some((option) => command.getOptionValueSource(option) === "cli");
  if (isBinary(options.format) && options.output === undefined) {
    throw new InputError(`--format ${options.format} needs -o FILE, since the program has standard output`);
  }
  const { createKernel, readScenario } = await import("./simulation");
  const { loadScenario } = await import("../scenario/load");
  const { execute } = await import("../native/exec");
  const { Rig } = await import("../native/exec/rig");
  const { skippedSteps } = await import("../native/exec/script");

  const scenario =
    options.scenario === undefined
      ? loadScenario("the program", Buffer.from("version: 1"))
      : await readScenario(options.scenario);
  checkOutput(options);
  const notice = skippedSteps(scenario);
  if (notice) console.error(notice);
  const kernel = createKernel(scenario.kernel, options);
  const rig = new Rig(kernel, scenario, records);
  const ending = await execute(kernel, rig, program, args);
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
    .description("run a C program that was built with the SDK, and serve its syscalls")
    .usage("[options] -- <program> [arguments...]")
    .argument("<program>", "the program to start")
    .argument("[arguments...]", "its arguments")
    .option("--scenario <file>", "the hardware: which line fires when")
    .passThroughOptions();
  addKernelOptions(addOutputOptions(command))
    .addHelpText(
      "after",
      "\nThe program's reports are written when it ends, and only if --format or -o is given.\n\n" +
        "Example:\n  zircon-wake exec --scenario hardware.yaml --format capture -o night.zxwake -- ./app",
    )
    .action(exec);
}
