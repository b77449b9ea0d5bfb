// `decode --follow`: a line for each suspend of a log as it arrives, and the summary last.
import { paragraphFor } from "../reports/explain/answer";
import { Judge } from "../reports/explain/judge";
import { isInWindow, Recording } from "../reports/explain/recording";
import { archiveKind } from "../reports/read/archive/marks";
import { LogStream } from "../reports/read/device/log";
import { inputOf, refusal } from "../reports/read/input";
import { formatChunks } from "../reports/write/formats";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { errorCode, fileError } from "./file-error";
import { printNotice } from "./input";
import { openBaseline, type OutputOptions } from "./output";
import { nameOf, openStream } from "./read-file";
import { selectionOf } from "./selection";
import { writeChunks } from "./write-file";

/** A list of wake events that has no closing line is complete once the log has been quiet for this long. */
const QUIET_MS = 500;
const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Feeds the log until its input ends, the user stops it, or nobody reads the output any more. */
async function feed(path: string, log: LogStream): Promise<void> {
  const stream = openStream(path);
  const quiet = setTimeout(() => log.settle(), QUIET_MS);
  const stop = (): void => void stream.destroy();
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  process.stdout.once("error", stop);
  try {
    let isFirst = true;
    for await (const bytes of stream) {
      const start = isFirst ? inputOf(nameOf(path), bytes as Uint8Array) : undefined;
      if (start && archiveKind(start))
        throw refusal(start, "--follow reads a log as plain text. This is packed, so leave the flag out");
      isFirst = false;
      log.write(bytes as Uint8Array);
      quiet.refresh();
      if (process.stdout.writableNeedDrain) await new Promise((done) => process.stdout.write("", done));
    }
  } catch (error) {
    // A serial port that is unplugged has ended too.
    const hasEnded = errorCode(error) === "ERR_STREAM_PREMATURE_CLOSE" || errorCode(error) === "EIO";
    if (!hasEnded) throw fileError(error, "read", nameOf(path));
  } finally {
    clearTimeout(quiet);
  }
}

export async function follow(paths: readonly string[], options: OutputOptions): Promise<void> {
  const [path = "-"] = paths;
  if (paths.length > 1) throw new InputError("--follow reads one log. To name its sources, use --label");
  if (options.format !== "text") throw new InputError(`--follow writes text, not --format ${options.format}`);
  const [name, selection, baseline] = [nameOf(path), selectionOf(options), await openBaseline(options)];
  const judge = new Judge((step) => {
    if (isInWindow(step, selection)) process.stdout.write(paragraphFor(step));
  }, selection.labels);
  const log = new LogStream(
    (message) => printNotice(`${printable(name)}: ${message}`),
    (report) => {
      judge.add(report);
      judge.end();
    },
  );
  await feed(path, log);
  const reports = log.end();
  if (reports.lack !== undefined) throw refusal({ name }, reports.lack);
  process.stdout.write("\n");
  await writeChunks("-", formatChunks(new Recording(reports, selection), "text", { summary: "only", baseline }));
}
