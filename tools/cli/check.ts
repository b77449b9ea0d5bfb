import type { Command } from "commander";
import { findings } from "../reports/check/check";
import { Recording } from "../reports/explain/recording";
import { plural } from "../text/printable";
import { inChunks } from "../reports/write/formats";
import { EXIT_FINDING } from "./exit-status";
import { addInputOptions, type InputOptions, withReports } from "./input";
import { writeChunks } from "./write-file";

const EXAMPLE = `
Exits with 1 if a report breaks a rule.

Example:
  zircon-wake check night.zxwake`;

async function printFindings(reports: Iterable<Uint8Array>, beforeWrite: () => void): Promise<void> {
  let [reportCount, findingCount] = [0, 0];
  const counted = {
    *[Symbol.iterator]() {
      for (const raw of reports) {
        reportCount++;
        yield raw;
      }
    },
  };
  function* lines(): Generator<string> {
    for (const { report, entry, koid, field, rule, message } of findings(new Recording(counted))) {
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
  addInputOptions(program.command("check").description("hold reports to the invariants of RFC-0272"))
    .addHelpText("after", EXAMPLE)
    .action((file: string, options: InputOptions) => withReports(file, options, printFindings));
}
