import { type Command, InvalidArgumentError, Option } from "commander";
import { profileOption } from "./kernel-options";
import type { FuzzOptions } from "./run-campaign";
import { wholeNumber } from "./whole-number";

function shard(text: string): FuzzOptions["shard"] {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("It must be I/N with I from 1 to N, such as 2/4.");
}

export function addFuzzCommand(program: Command): void {
  program
    .command("fuzz")
    .description("fuzz a kernel's syscalls against an independent model")
    .option("--target <module>", "a JavaScript module that exports the raw API (default: this package's kernel)")
    .addOption(profileOption())
    .option("--seed <n>", "repeat the campaign with this seed (default: a new one)", wholeNumber(0))
    .option("--runs <n>", "the number of programs (default: enough to complete the sweeps)", wholeNumber(1))
    .addOption(new Option("--time <duration>", "run for this long instead, such as 30s").conflicts("runs"))
    .option("--shard <i/n>", "take the ith of n parts of the campaign; needs --seed", shard)
    .option("--emit <file>", "also write each program and its expected results as JSON Lines")
    .addHelpText("after", "\nExample:\n  zircon-wake fuzz --target ./my-kernel.js --seed 1 --time 30s")
    .action(async (options: FuzzOptions) => {
      const { runCampaign } = await import("./run-campaign");
      await runCampaign(options);
    });
}
