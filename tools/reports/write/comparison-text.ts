import { isVirtual } from "../entry";
import type { Change, Comparison, Rates } from "../explain/comparison";
import { shortName } from "../explain/names";
import type { Summary } from "../explain/summary";
import { caveats, headline, MAX_ROWS, roughDuration } from "./summary-text";
import { type Column, table } from "./table";

const FIGURES = ["awake an hour", "baseline", "change", "woke or blocked an hour", "baseline"];
const COLUMNS: Column[] = [["source", "left"], ...FIGURES.map((title): Column => [title, "right"])];

const riseOf = ({ now, baseline }: Change): bigint => now.awake - baseline.awake;
const count = ({ suspends }: Rates): string => suspends.toFixed(1);
const time = ({ awake }: Rates): string => (awake > 0n ? roughDuration(awake) : "-");

function verdict([worst]: Change[]): string {
  if (worst && riseOf(worst) > 0n) {
    const before = worst.baseline.awake > 0n ? time(worst.baseline) : "none";
    return `${shortName(worst)} got worse by most, from ${before} to ${time(worst.now)} awake an hour`;
  }
  if (worst && riseOf(worst) === 0n && worst.now.suspends > worst.baseline.suspends) {
    return `${shortName(worst)} got worse by most, from ${count(worst.baseline)} to ${count(worst.now)} suspends an hour`;
  }
  return "no source got worse";
}

function improvement(best: Change): string {
  const after = best.now.awake > 0n ? time(best.now) : "none";
  return `${shortName(best)} improved by most, from ${time(best.baseline)} awake an hour to ${after}`;
}

function row(change: Change): string[] {
  const { now, baseline } = change;
  const rise = riseOf(change);
  const difference = rise === 0n ? "-" : rise > 0n ? `+${roughDuration(rise)}` : `-${roughDuration(-rise)}`;
  return [shortName(change), time(now), time(baseline), difference, count(now), count(baseline)];
}

const isUnmatched = (change: Change): boolean =>
  isVirtual(change) && change.label === undefined && change.now.awake > 0n && change.baseline.awake === 0n;

/** What got worse, in at most 30 lines. A long table keeps both its ends, since what got better may explain the rest. */
export function* comparisonText(
  { now, baseline, sources }: Comparison,
  night: Summary,
  before: Summary,
): Generator<string> {
  const [worst, best] = [sources.at(0), sources.at(-1)];
  const isOutweighed = worst && riseOf(worst) > 0n && now.awake < baseline.awake;
  yield `Against the baseline: ${verdict(sources)}${isOutweighed ? ", but the night as a whole got better" : ""}\n`;
  if (best && riseOf(best) < 0n) yield `  ${improvement(best)}\n`;
  yield `  in all, awake for ${roughDuration(now.awake)} an hour against ${roughDuration(baseline.awake)}, `;
  yield `with ${count(now)} suspends an hour against ${count(baseline)}\n`;
  for (const [title, summary] of [
    ["now", night],
    ["baseline", before],
  ] as const) {
    yield `  ${title}, over ${roughDuration(summary.suspended + summary.awake)}: ${headline(summary)}\n`;
    for (const caveat of caveats(summary)) yield `    ${caveat}\n`;
  }
  if (sources.some(isUnmatched)) {
    yield "  a virtual source is named after its koid, so only a label can match it with one of another boot\n";
  }
  if (sources.length === 0) return;
  const improved = 3;
  const hidden = sources.length - MAX_ROWS;
  const rows =
    hidden > 1
      ? [
          ...sources.slice(0, MAX_ROWS - improved).map(row),
          [`${hidden} more sources`],
          ...sources.slice(-improved).map(row),
        ]
      : sources.map(row);
  yield "\n";
  yield* table(COLUMNS, rows, (cells) => cells);
}
