// `--jobs`, for the commands that use several cores. Each job is a Node of its own.
import { availableParallelism } from "node:os";
import { InvalidArgumentError, Option } from "commander";
import { wholeNumber } from "./whole-number";

const MAX_JOBS = 256;
/** A container may see many more cores than it may use. */
const MAX_DEFAULT_JOBS = 8;

export const defaultJobs = (): number => Math.min(availableParallelism(), MAX_DEFAULT_JOBS);

function jobs(text: string): number {
  const count = wholeNumber(1)(text);
  if (count <= MAX_JOBS) return count;
  throw new InvalidArgumentError(`It must be at most ${MAX_JOBS}.`);
}

export function jobsOption(): Option {
  const help = `use this many cores (default: those of the machine, up to ${MAX_DEFAULT_JOBS})`;
  return new Option("--jobs <n>", help).argParser(jobs);
}
