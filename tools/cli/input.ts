// The argument, the options and the reading that `decode` and `check` have in common.
import { type Command, Option } from "commander";
import { InputError } from "../text/input-error";
import { openReports } from "../reports/read/open";
import { type Form, FORMS } from "../reports/read/reader";
import { Progress } from "./progress";
import { isSameFile, openInput } from "./read-file";
import { wholeNumber } from "./whole-number";

export interface InputOptions {
  from?: Form;
  count?: number;
  entries?: string;
  salvage?: boolean;
  output?: string;
}

/** Adds the file, `--from`, `--count`, `--entries` and `--salvage`. */
export function addInputOptions(command: Command): Command {
  return command
    .argument("<file>", "a raw report, holder, capture or JSON, or a hex dump of one; - is standard input")
    .addOption(new Option("--from <form>", "what the bytes are, where their content cannot tell").choices(FORMS))
    .option("--count <n>", "how many entries of a buffer are real", wholeNumber(0))
    .option("--entries <file>", "the entries, when <file> holds only the header")
    .option("--salvage", "take the whole reports of a file that is cut off, and say what was left");
}

/** Opens the reports and shows progress while `use` walks them. `use` calls `beforeWrite` before it prints. */
export async function withReports(
  path: string,
  { from, count, entries, salvage, output }: InputOptions,
  use: (reports: Iterable<Uint8Array>, beforeWrite: () => void) => Promise<void>,
): Promise<void> {
  if (path === "-" && entries === "-")
    throw new InputError("standard input can be the header or the entries, not both");
  if (output !== undefined && [path, entries].some((input) => input !== undefined && isSameFile(input, output))) {
    throw new InputError("the output file is the input file, which would be lost");
  }
  const progress = new Progress();
  try {
    const input = await openInput(path, progress);
    const second = entries === undefined ? undefined : await openInput(entries, progress);
    const onNotice = (notice: string): void => console.error(`zircon-wake: ${notice}`);
    await use(openReports(input, { from, count, entries: second, salvage, onNotice }), () => {
      if (process.stdout.isTTY) progress.stop();
    });
  } finally {
    progress.stop();
  }
}
