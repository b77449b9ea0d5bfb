import { fullName, shortName } from "../explain/names";
import type { SourceSummary, Summary } from "../explain/summary";
import { plural } from "../../text/printable";
import { formatDuration } from "../../text/time";
import { type Column, table } from "./table";

const FIGURES = ["koid", "woke", "blocked", "also fired", "signals", "mean time to ack", "longest"];
const COLUMNS: Column[] = [["source", "left"], ...FIGURES.map((title): Column => [title, "right"])];

function row(source: SourceSummary): string[] {
  const { koid, woke, blocked, alsoFired, signals, timeToAck: ack } = source;
  const times = ack ? [ack.total / BigInt(ack.samples), ack.longest].map(formatDuration) : ["-", "-"];
  return [shortName(source), ...[koid, woke, blocked, alsoFired, signals].map(String), ...times];
}

function verdict({ suspends, sources: [worst] }: Summary): string {
  if (suspends === 0) return "no suspends";
  if (!worst || worst.woke + worst.blocked === 0) return `${plural(suspends, "suspend")}, cause unknown`;
  const deeds = [worst.woke > 0 && `woke ${worst.woke}`, worst.blocked > 0 && `blocked ${worst.blocked}`];
  return `${fullName(worst)} ${deeds.filter(Boolean).join(" and ")} of ${plural(suspends, "suspend")}`;
}

export function* summaryText(summary: Summary): Generator<string> {
  const { reports, unexplained, boots, suspended, awake, sources, unlistedEntries } = summary;
  yield `Summary of ${reports} reports: ${verdict(summary)}\n`;
  for (const source of sources) {
    if (!source.stuck) continue;
    const { reports: count, duration, lastReport } = source.stuck;
    const extent = `over ${count} reports, for ${formatDuration(duration)} by report ${lastReport}`;
    yield `  stuck: ${fullName(source)} stayed unacknowledged ${extent}\n`;
  }
  const total = suspended + awake;
  const share = total > 0n ? ` (${(Number((1000n * suspended) / total) / 10).toFixed(1)}%)` : "";
  const across = boots > 1 ? `, over ${boots} boots` : "";
  yield `  suspended for ${formatDuration(suspended)}${share}, awake for ${formatDuration(awake)}${across}\n`;
  if (unexplained > 0) yield `  no report shows the cause of ${plural(unexplained, "suspend")}\n`;
  if (unlistedEntries > 0)
    yield `  ${unlistedEntries} entries of sources past the first ${sources.length} are left out\n`;
  if (sources.length > 0) {
    yield "\n";
    yield* table(COLUMNS, sources, (source) => row(source));
  }
  yield "\n";
}
