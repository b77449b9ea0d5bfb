// The options and the writing that every command with reports to show has in common.
import { type Command, Option } from "commander";
import type { Labels } from "../reports/explain/labels";
import { type Recorded, Recording } from "../reports/explain/recording";
import { type Format, FORMATS, isBinary } from "../reports/write/format-names";
import { formatChunks } from "../reports/write/formats";
import { InputError } from "../text/input-error";
import { printNotice, withReports } from "./input";
import { emptyWindow, LabelWatch, misleadingName } from "./likely-mistakes";
import { protectInputs } from "./protect-inputs";
import { addSelectionOptions, selectionOf, type SelectionOptions } from "./selection";
import { wholeNumber } from "./whole-number";
import { checkWritable, isStandardOutput, refuseTerminal, writeChunks } from "./write-file";

export interface OutputOptions extends SelectionOptions {
  format: Format;
  output?: string;
  report?: number;
  summary?: boolean;
  baseline?: string[];
}

interface OutputContext {
  /** The names that a scenario gives. `--label` outranks them. */
  labels?: Labels;
  /** Whether the text of several reports starts with a summary. */
  summary?: boolean;
  /** Runs before each write to standard output. */
  beforeWrite?: () => void;
}

const BASELINE_HELP =
  "compare the summary with that of another night, in any form that decode reads; repeat it for each file of that night";

/** Adds `--format`, `-o`, `--report`, `--summary`, `--baseline`, `--label`, `--since` and `--until`. */
export function addOutputOptions(command: Command): Command {
  return addSelectionOptions(
    command
      .addOption(new Option("--format <format>", "what to write").choices(FORMATS).default("text"))
      .option("-o, --output <file>", "write to this file instead of standard output")
      .option("--report <n>", "write only the nth report, counted from 1", wholeNumber(1))
      .option("--summary", "write only the summary, as text or JSON")
      .option("--baseline <file>", BASELINE_HELP, (file, files?: string[]) => [...(files ?? []), file]),
  );
}

/** Refuses options and a destination that cannot work, so that a command can find out before it does its job. */
export function checkOutput(options: OutputOptions): void {
  const { format, output, summary, baseline } = options;
  selectionOf(options);
  if ((summary || baseline !== undefined) && format !== "text" && format !== "json") {
    throw new InputError(`${summary ? "--summary" : "--baseline"} goes with text or JSON, not with --format ${format}`);
  }
  protectInputs(...(baseline ?? []));
  if (!isStandardOutput(output)) checkWritable(output);
  else if (isBinary(format)) refuseTerminal(1);
}

export async function openBaseline({ baseline, label }: OutputOptions): Promise<Recording | undefined> {
  if (baseline === undefined) return undefined;
  return withReports(baseline, {}, (reports) => new Recording(reports, { labels: label }));
}

/** A label by koid outranks one by name, so the scenario's must make way for the user's of either kind. */
function mergeLabels(
  records: Iterable<Recorded>,
  scenario: Labels | undefined,
  user: Labels | undefined,
): Labels | undefined {
  if (!scenario || !user) return user ?? scenario;
  const labels = new Map(scenario);
  for (const { entries } of new Recording(records).reports()) {
    for (const { koid, name } of entries) if (user.has(name)) labels.delete(koid);
  }
  return new Map([...labels, ...user]);
}

/** Writes reports as the options ask. `records` is walked more than once. */
export async function writeReports(
  records: Iterable<Recorded>,
  options: OutputOptions,
  { labels, summary, beforeWrite }: OutputContext = {},
): Promise<void> {
  const { format, output, report, label } = options;
  const watch = new LabelWatch(label);
  const selection = { ...selectionOf(options), labels: watch.over(mergeLabels(records, labels, label)), only: report };
  const recording = new Recording(records, selection);
  const chunks = formatChunks(recording, format, {
    summary: options.summary ? "only" : summary ? "first" : undefined,
    baseline: await openBaseline({ ...options, label: watch.over(label) }),
  });
  await writeChunks(output, chunks, { binary: isBinary(format), beforeWrite });
  // The walk for one report ends there, and so may not meet every source.
  const unusedLabels = report === undefined ? watch.notices() : [];
  for (const notice of [...unusedLabels, emptyWindow(recording, records), misleadingName(options)]) {
    if (notice === undefined) continue;
    beforeWrite?.();
    printNotice(notice);
  }
}
