import { type Command, Option } from "commander";
import type { ExactReport } from "../reports/exact-report";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { follow } from "./follow";
import { addInputOptions, claimInputs, type InputOptions, printNotice, withReports } from "./input";
import { addOutputOptions, checkOutput, type OutputOptions, writeReports } from "./output";

const EXAMPLES = `
Examples:
  zircon-wake decode snapshot.zip
  zircon-wake decode serial.log inspect.json --format html -o night.html
  ffx log | zircon-wake decode --follow -
  zircon-wake decode header.txt --entries entries.txt --count 2`;

const NOT_WITH_FOLLOW = ["from", "count", "entries", "output", "report", "summary"];

function warnOfEstimates(reports: Iterable<ExactReport>): Iterable<ExactReport> {
  let hasWarned = false;
  return {
    *[Symbol.iterator]() {
      for (const report of reports) {
        if (report.estimated && !hasWarned) {
          printNotice("some headers are estimates, and this format cannot say so. --format json keeps the mark");
          hasWarned = true;
        }
        yield report;
      }
    },
  };
}

/** In `decode new.log --baseline old.log old.json`, the last file is meant for the baseline, but would join the first. */
function refuseStrayFile(paths: readonly string[]): void {
  const at = process.argv.lastIndexOf("--baseline");
  const stray = at < 0 ? undefined : process.argv[at + 2];
  if (stray === undefined || paths.indexOf(stray) < 1) return;
  throw new InputError(
    `which night is ${printable(stray)} from? Put --baseline before each file of the baseline, and name the others first`,
  );
}

export function addDecodeCommand(program: Command): void {
  const command = program.command("decode").description("read reports made anywhere, and say what woke the system");
  const followHelp = "print each suspend of a log as it arrives, and the summary at the end or at Ctrl-C";
  addOutputOptions(addInputOptions(command))
    .addOption(new Option("--follow", followHelp).conflicts(NOT_WITH_FOLLOW))
    .addHelpText("after", EXAMPLES)
    .action(async (paths: string[], options: InputOptions & OutputOptions & { follow?: boolean }) => {
      claimInputs(...paths, options.entries, ...(options.baseline ?? []));
      refuseStrayFile(paths);
      checkOutput(options);
      if (options.follow) return follow(paths, options);
      await withReports(paths, options, (reports, beforeWrite) => {
        const holdsOnlyStructs = options.format === "raw" || options.format === "capture";
        return writeReports(holdsOnlyStructs ? warnOfEstimates(reports) : reports, options, {
          summary: true,
          beforeWrite,
        });
      });
    });
}
