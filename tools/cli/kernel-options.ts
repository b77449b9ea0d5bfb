// The options of every command that runs a kernel.
import { type Command, Option } from "commander";
import { type ProfileName, profiles } from "../../kernel/profile";

export interface KernelFlags {
  profile?: ProfileName;
  strace?: boolean;
}

export function profileOption(): Option {
  return new Option(
    "--profile <profile>",
    "keep the RFC's promises (the default), or do as Zircon's source does",
  ).choices(Object.keys(profiles));
}

/** Adds `--profile` and `--strace`. */
export function addKernelOptions(command: Command): Command {
  return command.addOption(profileOption()).option("--strace", "print each syscall on standard error");
}
