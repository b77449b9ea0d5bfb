// The options of `exec --explore`.
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseDuration } from "../text/duration";
import { InputError } from "../text/input-error";
import { jobsOption } from "./jobs";
import { wholeNumber } from "./whole-number";

export interface ExploreFlags {
  explore?: boolean;
  suspends: number;
  signals: number;
  faults: boolean;
  maxRuns: number;
  /** In milliseconds. */
  timeout: number;
  jobs?: number;
}

const GROUP = "Options of --explore:";
/** Node's timers hold a little more than this. */
const MAX_DAYS = 24;

/** Reads a duration of real time, as milliseconds. */
export function milliseconds(text: string): number {
  const nanoseconds = parseDuration(text);
  if (typeof nanoseconds === "string") throw new InvalidArgumentError(`It ${nanoseconds}.`);
  return Number(nanoseconds) / 1e6;
}

function timeout(text: string): number {
  const limit = milliseconds(text);
  if (limit > 0 && limit <= MAX_DAYS * 86_400_000) return limit;
  throw new InvalidArgumentError(`It must be more than 0, and at most ${MAX_DAYS} days.`);
}

export function addExploreOptions(command: Command, conflicts: string[]): Command {
  const explore = new Option("--explore", "run the program for every placement of pulses round its first suspends");
  command.addOption(explore.conflicts(conflicts));
  for (const option of [
    new Option("--suspends <n>", "how many of the first suspends to vary").argParser(wholeNumber(1)).default(2),
    new Option("--signals <n>", "the most pulses in one run").argParser(wholeNumber(0)).default(2),
    new Option("--faults", "also fault one copy of a report").default(false, "no"),
    new Option("--max-runs <n>", "give up after this many runs").argParser(wholeNumber(1)).default(100_000),
    new Option("--timeout <duration>", "fail a run that takes more real time")
      .argParser(timeout)
      .default(30_000, "30s"),
    jobsOption(),
  ]) {
    command.addOption(option.helpGroup(GROUP));
  }
  return command;
}

/** Refuses an option that would do nothing without `--explore`. */
export function refuseExploreOptions(command: Command): void {
  const stray = command.options.find(
    (option) => option.helpGroupHeading === GROUP && command.getOptionValueSource(option.attributeName()) === "cli",
  );
  if (stray) throw new InputError(`${stray.long} needs --explore`);
}
