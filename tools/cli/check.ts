import type { Command } from "commander";
import { findings } from "../reports/check/check";
import { Recording } from "../reports/explain/recording";
import type { JudgedReport } from "../reports/explain/suspend";
import { plural } from "../text/printable";
import { inChunks } from "../reports/write/formats";
import { EXIT_FINDING } from "./exit-status";
import { addInputOptions, claimInputs, type InputOptions, withReports } from "./input";
import { addWindowOptions, selectionOf, type SelectionOptions } from "./selection";
import { writeChunks } from "./write-file";

const EXAMPLE = `
Exits with 1 if a report breaks a rule.

Example:
  zircon-wake check night.zxwake`;

async function printFindings(recording: Recording, beforeWrite: () => void): Promise<void> {
  let [reportCount, findingCount] = [0, 0];
  function* counted(): Generator<JudgedReport> {
    for (const report of recording.reports()) {
      reportCount++;
      yield report;
    }
  }
  function* lines(): Generator<string> {
    for (const { report, entry, koid, field, rule, message } of findings({ reports: counted })) {
      findingCount++;
      process.exitCode = EXIT_FINDING;
      const place = entry === undefined ? "header" : `entry ${entry} (koid ${String(koid)})`;
      yield `report ${report}, ${place}: ${field} ${message} [${rule}]\n`;
    }
    yield `${findingCount === 0 ? "No findings" : plural(findingCount, "finding")} in ${plural(reportCount, "report")}\n`;
  }
  await writeChunks("-", inChunks(lines()), { beforeWrite });
}

export function addCheckCommand(program: Command): void {
  const command = program.command("check").description("hold reports to the invariants of RFC-0272");
  addWindowOptions(addInputOptions(command))
    .addHelpText("after", EXAMPLE)
    .action(async (paths: string[], options: InputOptions & SelectionOptions) => {
      claimInputs(...paths, options.entries);
      const selection = selectionOf(options);
      await withReports(paths, options, (reports, beforeWrite) =>
        printFindings(new Recording(reports, selection), beforeWrite),
      );
    });
}
