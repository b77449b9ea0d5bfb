import { fullName, shortName } from "../explain/names";
import type { Summary } from "../explain/summary";
import type { SourceSummary } from "../explain/tally";
import { plural } from "../../text/printable";
import { formatDuration } from "../../text/time";
import { type Column, table } from "./table";

/** With these limits the summary has at most 30 lines. */
export const MAX_ROWS = 12;
const MAX_NAMED_NOTES = 3;

type Length = "brief" | "whole";

const FIGURES = ["koid", "awake", "share", "woke", "blocked", "also fired", "signals", "mean time to ack", "longest"];
const COLUMNS: Column[] = [["source", "left"], ...FIGURES.map((title): Column => [title, "right"])];

const percent = (part: bigint, whole: bigint): string => `${(Number((1000n * part) / whole) / 10).toFixed(1)}%`;

const SECOND = 1_000_000_000n;

/** Drops the milliseconds of a minute or more. It rounds down, so that "at least" stays true. */
export const roughDuration = (time: bigint): string =>
  formatDuration(time < 60n * SECOND ? time : time - (time % SECOND));

function deeds({ woke, blocked }: SourceSummary, suspends: number): string {
  const counts = [woke > 0 && `woke ${woke}`, blocked > 0 && `blocked ${blocked}`].filter(Boolean);
  return counts.length > 0 ? `${counts.join(" and ")} of ${plural(suspends, "suspend")}` : "";
}

/** The sentence that names the culprit. */
export function headline({ suspends, awake, certain, sources: [worst] }: Summary): string {
  const done = worst ? deeds(worst, suspends) : "";
  if (!worst || (worst.awake === 0n && !done)) {
    return suspends === 0 ? "no suspends" : `${plural(suspends, "suspend")}, cause unknown`;
  }
  const name = `${certain ? "" : "probably "}${fullName(worst)}`;
  if (worst.awake === 0n) return `${name} ${done}`;
  const cost = `${roughDuration(worst.awake)} awake (${percent(worst.awake, awake)})`;
  return `${name} cost the most, ${cost}${done && `; it ${done}`}`;
}

function stuckNote(source: SourceSummary): string | undefined {
  if (!source.stuck) return undefined;
  const { reports, duration, lastReport } = source.stuck;
  const time = duration > 0n ? `for at least ${roughDuration(duration)}, ` : "";
  return `${fullName(source)} stayed unacknowledged ${time}over ${reports} reports up to report ${lastReport}`;
}

function burstNote(source: SourceSummary, boots: number): string | undefined {
  if (!source.burst) return undefined;
  const { boot, from, to, signals } = source.burst;
  const when = `from ${roughDuration(from)} to ${roughDuration(to)} after boot${boots > 1 || boot > 1 ? ` ${boot}` : ""}`;
  return `${fullName(source)} fired ${signals} times in ${roughDuration(to - from)}, ${when}`;
}

function notes(title: string, all: (string | undefined)[], length: Length): string[] {
  const lines = all.filter((note) => note !== undefined);
  const hidden = length === "brief" ? lines.length - MAX_NAMED_NOTES : 0;
  if (hidden > 1) lines.splice(MAX_NAMED_NOTES, hidden, `${hidden} more sources`);
  return lines.map((line) => `${title}: ${line}`);
}

function timeNote({ suspended, awake, boots, estimated }: Summary): string {
  const share = suspended + awake > 0n ? ` (${percent(suspended, suspended + awake)})` : "";
  const across = boots > 1 ? `, over ${boots} boots` : "";
  if (awake === 0n && estimated > 1) return `the time awake is not known${across}`;
  return `suspended for ${roughDuration(suspended)}${share}, awake for ${roughDuration(awake)}${across}`;
}

/** What the reports leave open. */
export function caveats({
  uncertain,
  unexplained,
  estimated,
  unrecorded,
  unlistedEntries,
  sources,
}: Summary): string[] {
  return [
    uncertain > 0 && `the cause of ${plural(uncertain, "suspend")} is in doubt, and counts for the likeliest source`,
    unexplained > 0 && `no report shows the cause of ${plural(unexplained, "suspend")}`,
    estimated > 0 && `${plural(estimated, "report has", "reports have")} an estimated header`,
    unrecorded > 0n && `no file covers ${roughDuration(unrecorded)} between these reports, so that time is not counted`,
    unlistedEntries > 0 && `${unlistedEntries} entries of sources past the first ${sources.length} are left out`,
  ].filter((line) => line !== false);
}

function sourceTable({ sources, awake, unattributed }: Summary, length: Length): Iterable<string> {
  const cost = (time: bigint): string[] => (time > 0n ? [roughDuration(time), percent(time, awake)] : ["-", "-"]);
  function row(source: SourceSummary): string[] {
    const { koid, woke, blocked, alsoFired, signals, timeToAck: ack } = source;
    const times = ack ? [ack.total / BigInt(ack.samples), ack.longest].map(roughDuration) : ["-", "-"];
    const counts = [woke, blocked, alsoFired, signals].map(String);
    return [shortName(source), String(koid), ...cost(source.awake), ...counts, ...times];
  }
  const shown = length === "brief" && sources.length > MAX_ROWS + 1 ? MAX_ROWS : sources.length;
  const rows: (SourceSummary | string[])[] = sources.slice(0, shown);
  if (shown < sources.length) {
    const rest = sources.slice(shown).reduce((sum, source) => sum + source.awake, 0n);
    rows.push([`${sources.length - shown} more sources`, "", ...cost(rest)]);
  }
  if (unattributed > 0n) rows.push(["no known cause", "", ...cost(unattributed)]);
  return table(COLUMNS, rows, (item) => (Array.isArray(item) ? item : row(item)));
}

/** The lines under the headline: who was stuck, who had a burst, the totals, and what is in doubt. */
export function remarks(summary: Summary, length: Length = "brief"): string[] {
  const { boots, sources } = summary;
  const bursts = sources.map((source) => burstNote(source, boots));
  return [
    ...notes("stuck", sources.map(stuckNote), length),
    ...notes("burst", bursts, length),
    timeNote(summary),
    ...caveats(summary),
  ];
}

/** The culprit, the remarks, and a table of the sources. A `brief` one keeps to 30 lines. */
export function* summaryText(summary: Summary, length: Length = "brief"): Generator<string> {
  yield `Summary of ${plural(summary.reports, "report")}: ${headline(summary)}\n`;
  for (const line of remarks(summary, length)) yield `  ${line}\n`;
  if (summary.sources.length === 0 && summary.unattributed === 0n) return;
  yield "\n";
  yield* sourceTable(summary, length);
}
