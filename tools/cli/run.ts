import { type Command, Option } from "commander";
import { EXIT_FINDING } from "./exit-status";
import { addKernelOptions, type KernelFlags } from "./kernel-options";
import { addOutputOptions, checkOutput, type OutputOptions, writeReports } from "./output";
import { protectInputs } from "./protect-inputs";

async function run(path: string, options: OutputOptions & KernelFlags & { target?: string }): Promise<void> {
  const { createKernel, readScenario } = await import("./simulation");
  const { playScenario } = await import("../scenario/player");
  protectInputs(path, options.target);
  const scenario = await readScenario(path);
  if (scenario.placement !== undefined && (scenario.steps.length === 0 || options.target !== undefined)) {
    const cause =
      options.target === undefined
        ? "placement: there are no steps to race. To replay it on a program, use exec --scenario"
        : "placement: it does not go with --target";
    throw scenario.document.error(["placement"], cause);
  }
  checkOutput(options);
  const { records, labels, findings } =
    options.target === undefined
      ? playScenario(scenario, createKernel(scenario.kernel, options))
      : await (await import("./target")).replayOnTarget(scenario, options.target, options);
  if (findings.length > 0) process.exitCode = EXIT_FINDING;
  try {
    await writeReports(records, options, { labels });
  } finally {
    for (const finding of findings) console.error(finding);
  }
}

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("simulate a scenario and say why each suspend ended")
    .argument("<scenario>", "a YAML or JSON scenario, or - for standard input");
  addKernelOptions(addOutputOptions(command))
    .addOption(
      new Option(
        "--target <module>",
        "play raw steps on this JavaScript module or native executable, as fuzz does",
      ).conflicts("strace"),
    )
    .addHelpText("after", "\nExample:\n  zircon-wake run night.yaml --format capture -o night.zxwake")
    .action(run);
}
