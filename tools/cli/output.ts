// The options and the writing that every command with reports to show has in common.
import { type Command, Option } from "commander";
import type { Labels } from "../reports/explain/labels";
import { type Recorded, Recording } from "../reports/explain/recording";
import { type Format, FORMATS, isBinary } from "../reports/write/format-names";
import { formatChunks } from "../reports/write/formats";
import { wholeNumber } from "./whole-number";
import { checkWritable, isStandardOutput, refuseTerminal, writeChunks } from "./write-file";

export interface OutputOptions {
  format: Format;
  output?: string;
  report?: number;
}

interface OutputContext {
  labels?: Labels;
  /** Whether the text of several reports starts with a summary. */
  summary?: boolean;
  /** Runs before each write to standard output. */
  beforeWrite?: () => void;
}

/** Adds `--format`, `-o` and `--report`. */
export function addOutputOptions(command: Command): Command {
  return command
    .addOption(new Option("--format <format>", "what to write").choices(FORMATS).default("text"))
    .option("-o, --output <file>", "write to this file instead of standard output")
    .option("--report <n>", "write only the nth report, counted from 1", wholeNumber(1));
}

/** Refuses a destination that cannot work, so that a command can find out before it does its job. */
export function checkOutput({ format, output }: OutputOptions): void {
  if (!isStandardOutput(output)) checkWritable(output);
  else if (isBinary(format)) refuseTerminal(1);
}

/** Writes reports as the options ask. `records` is walked more than once. */
export async function writeReports(
  records: Iterable<Recorded>,
  { format, output, report }: OutputOptions,
  { labels, summary, beforeWrite }: OutputContext = {},
): Promise<void> {
  const recording = new Recording(records, { labels, only: report });
  const chunks = formatChunks(recording, format, { summary: summary ? "first" : undefined });
  await writeChunks(output, chunks, { binary: isBinary(format), beforeWrite });
}
