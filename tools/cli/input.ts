// The arguments, the options and the reading that `decode` and `check` have in common.
import { getHeapStatistics } from "node:v8";
import { type Command, Option } from "commander";
import { archiveKind } from "../reports/read/archive/marks";
import { openHistory } from "../reports/read/history";
import { type Input, MAX_ENTRIES, MIB } from "../reports/read/input";
import { type Form, FORMS, type Reading } from "../reports/read/reader";
import { InputError } from "../text/input-error";
import { Progress } from "./progress";
import { protectInputs } from "./protect-inputs";
import { openInput } from "./read-file";
import { wholeNumber } from "./whole-number";

export interface InputOptions {
  from?: Form;
  count?: number;
  entries?: string;
  salvage?: boolean;
}

const FILES_HELP =
  "a kernel log, Inspect, a trace, a snapshot, a capture, JSON, or a report's bytes or dump; " +
  "several make one history; - is standard input";

/** Adds the files, `--from`, `--count`, `--entries` and `--salvage`. */
export function addInputOptions(command: Command): Command {
  return command
    .argument("<file...>", FILES_HELP)
    .addOption(new Option("--from <form>", "what the bytes are, where their content cannot tell").choices(FORMS))
    .option("--count <n>", "how many entries of a buffer are real", wholeNumber(0))
    .option("--entries <file>", "the entries, when <file> holds only the header")
    .option("--salvage", "take the whole reports of a file that is cut off, and say what was left");
}

/** Keeps the command from writing over these files. Call it before the output is checked. */
export function claimInputs(...paths: (string | undefined)[]): void {
  if (paths.filter((path) => path === "-").length > 1) throw new InputError("standard input can be read only once");
  protectInputs(...paths);
}

export const printNotice = (notice: string): void => console.error(`zircon-wake: ${notice}`);

/** The heap that Node keeps for new objects, and what one entry needs of the rest to be judged and written. */
const [YOUNG_HEAP_SIZE, HEAP_PER_ENTRY] = [48 * MIB, 1000];

/** How many entries of one report fit in the heap, if that is a bound. Only a large or packed file can have so many. */
function entryRoom(inputs: readonly Input[]): number | undefined {
  if (!inputs.some((input) => input.size > MIB || archiveKind(input))) return undefined;
  const { heap_size_limit: heapSize } = getHeapStatistics();
  const room = Math.max(1000, Math.floor((heapSize - YOUNG_HEAP_SIZE) / HEAP_PER_ENTRY));
  return room < MAX_ENTRIES ? room : undefined;
}

/** Opens the files as one history, and shows progress while `use` walks it. `use` calls `beforeWrite` before it prints. */
export async function withReports<Result>(
  paths: readonly string[],
  { from, count, entries, salvage }: InputOptions,
  use: (reports: Reading, beforeWrite: () => void) => Result | Promise<Result>,
): Promise<Result> {
  const progress = new Progress();
  try {
    const inputs: Input[] = [];
    for (const path of paths) inputs.push(await openInput(path, progress));
    const reports = openHistory(inputs, {
      ...{ from, count, salvage },
      entries: entries === undefined ? undefined : await openInput(entries, progress),
      entryRoom: entryRoom(inputs),
      onNotice(notice) {
        progress.clear();
        printNotice(notice);
      },
    });
    return await use(reports, () => progress.yieldToOutput());
  } finally {
    progress.stop();
  }
}
