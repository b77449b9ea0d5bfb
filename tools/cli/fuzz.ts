import { type Command, InvalidArgumentError, Option } from "commander";
import { type SyscallName, syscallTable } from "../../abi/syscall-table";
import { quote } from "../text/printable";
import { jobsOption } from "./jobs";
import { profileOption } from "./kernel-options";
import type { FuzzOptions } from "./run-campaign";
import { wholeNumber } from "./whole-number";

function shard(text: string): FuzzOptions["shard"] {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("It must be I/N with I from 1 to N, such as 2/4.");
}

const EXAMPLE = `
Example:
  zircon-wake sdk sdk
  cc -I sdk/include mine.c sdk/wake_target.c -o mine
  zircon-wake fuzz --target ./mine --seed 1 --time 30s`;

/** The flag may be repeated, and a name may lack its `zx_`. */
function syscalls(text: string, earlier: readonly SyscallName[] = []): SyscallName[] {
  const known = Object.keys(syscallTable) as SyscallName[];
  const given = text.split(",").map((word) => {
    const name = known.find((each) => [each, each.slice("zx_".length)].includes(word.trim().toLowerCase()));
    if (name) return name;
    throw new InvalidArgumentError(`${quote(word)} is not one of ${known.join(", ")}.`);
  });
  return known.filter((name) => given.includes(name) || earlier.includes(name));
}

export function addFuzzCommand(program: Command): void {
  program
    .command("fuzz")
    .description("fuzz a kernel's syscalls against an independent model")
    .option("--target <target>", "an executable built with wake_target.c, or a JavaScript module (default: our kernel)")
    .addOption(profileOption())
    .option("--seed <n>", "repeat the campaign with this seed (default: a new one)", wholeNumber(0))
    .option("--runs <n>", "the number of programs (default: enough to complete the sweeps)", wholeNumber(1))
    .addOption(new Option("--time <duration>", "run for this long instead, such as 30s").conflicts("runs"))
    .option("--only <syscalls>", "vary only these calls, separated by commas", syscalls)
    .option("--keep-going", "go on past a finding, and report each distinct bug once")
    .addOption(jobsOption())
    .option("--shard <i/n>", "take the ith of n parts of the campaign; needs --seed", shard)
    .option("--emit <file>", "also write each program and its expected results as JSON Lines")
    .addOption(
      new Option(
        "--emit-portable <file>",
        "only write the programs that any user process can run, for run_programs.c",
      ).conflicts(["target", "time", "keepGoing", "jobs", "shard", "emit"]),
    )
    .addHelpText("after", EXAMPLE)
    .action(async (options: FuzzOptions & { emitPortable?: string }) => {
      if (options.emitPortable !== undefined) {
        const { emitPortable } = await import("./emit-portable");
        return emitPortable(options.emitPortable, options);
      }
      const { runCampaign } = await import("./run-campaign");
      return runCampaign(options);
    });
}
