// The sentences that say why each suspend ended.
import { plural, printable } from "../../text/printable";
import { formatDuration } from "../../text/time";
import { hasAck, isDeadline, isSignaled, signaledSince } from "../entry";
import type { ExactEntry } from "../exact-report";
import { firedAt } from "./cause";
import { hidesSignals } from "./evidence";
import { fullName, nameList } from "./names";
import type { Cause, JudgedReport, Step, Suspend, UnreportedSuspend } from "./suspend";

type Lines = [string, ...string[]];

const TAKERS = { destruction: "a source was destroyed", report: "another report was made meanwhile" };

const timesSignaled = ({ signal_count: count }: ExactEntry): string => (count > 1 ? ` (${count} signals)` : "");

const leftOut = (count: number): string => `${plural(count, "entry was", "entries were")} left unreported`;

const about = ({ context }: Suspend): string => (context.estimated?.includes("suspend_start_time") ? "about " : "");

const isReported = (entry: ExactEntry, suspend: Suspend): boolean =>
  !suspend.fromReports || suspend.reports.some(({ entries }) => entries.includes(entry));

function blocker(entry: ExactEntry, suspend: Suspend): string {
  const start = suspend.header.suspend_start_time;
  const age = start - signaledSince(entry);
  // The entry of a later report may hold only what came after.
  if (!isReported(entry, suspend) || (age < 0n && !about(suspend))) return fullName(entry);
  if (suspend.context.untimed) return `${fullName(entry)}${timesSignaled(entry)}`;
  const when = age > 0n ? `${about(suspend)}${formatDuration(age)} earlier` : "as the suspend began";
  const late = entry.last_ack_time - start;
  const stillOpen = isSignaled(entry) || !hasAck(entry) || late < 0n;
  const ack = stillOpen ? "not acknowledged" : `acknowledged ${formatDuration(late)} after the suspend began`;
  return `${fullName(entry)}, signaled ${when} and ${ack}${timesSignaled(entry)}`;
}

/** `delay` is given where it is known exactly. */
function firing(entry: ExactEntry, suspend: Suspend, delay?: bigint): string {
  const start = suspend.header.suspend_start_time;
  if (suspend.context.untimed) return fullName(entry);
  const isBound = entry.initial_signal_time < start && hidesSignals(entry) && !isDeadline(entry);
  const hedge = isBound && delay === undefined ? "at most " : about(suspend);
  const time = formatDuration(delay ?? firedAt(entry, suspend) - start);
  const firedOften = isBound || entry.initial_signal_time >= start;
  return `${fullName(entry)} after ${hedge}${time}${firedOften ? timesSignaled(entry) : ""}`;
}

function headline(suspend: Suspend): string {
  const { outcome, culprits, suspects, slept, certain, context } = suspend;
  const [first] = culprits;
  if (!first && context.untimed) return `${context.logged === "blocked" ? "never slept" : "woken"}, cause unknown`;
  if (!first)
    return `${slept > 0n ? `ended after ${about(suspend)}${formatDuration(slept)}` : "never slept"}, cause unknown`;
  const probably = certain ? "" : "probably ";
  if (outcome === "expired") {
    return `never slept, ${probably}the deadline had passed (${printable(first.name)}, koid ${first.koid})`;
  }
  if (outcome === "blocked") return `never slept, ${probably}blocked by ${blocker(first, suspend)}`;
  if (suspects.length > 1 && context.untimed) return brief(suspend);
  if (suspects.length > 1) return `woken by ${nameList(suspects, "or")} after at most ${formatDuration(slept)}`;
  return `${probably}woken by ${firing(first, suspend, context.truth?.wokenAt === undefined ? undefined : slept)}`;
}

/** "woken by a or b", with no times. */
function brief({ outcome, culprits, suspects, certain }: Omit<Cause, "alsoFired" | "slept">): string {
  if (outcome === "unknown") return "cause unknown";
  if (outcome === "woken" && suspects.length > 1) return `woken by ${nameList(suspects, "or")}`;
  const cause = outcome === "expired" ? "the deadline had passed" : `${outcome} by ${nameList(culprits, "and")}`;
  return certain ? cause : `probably ${cause}`;
}

/** What ended the suspend, then a line for each other thing that played a part. */
export function answerFor(suspend: Suspend): Lines {
  const { outcome, culprits, alsoFired, suspects, certain, unseen, fromReports } = suspend;
  const start = suspend.header.suspend_start_time;
  const lines: Lines = [headline(suspend)];
  if (culprits.length > 1)
    for (const entry of culprits.slice(1)) lines.push(`also blocked by ${blocker(entry, suspend)}`);
  if (outcome !== "woken" && suspects.length > culprits.length) {
    lines.push(`${culprits.length > 0 ? "also " : ""}suspected: ${nameList(suspects.slice(culprits.length), "and")}`);
  }
  const named = outcome === "woken" && suspects.length > 1 ? new Set(suspects) : undefined;
  for (const entry of alsoFired) {
    if (named?.has(entry)) continue;
    const hadPassed = isDeadline(entry) && entry.last_signal_time === start;
    lines.push(hadPassed ? `${fullName(entry)} had also passed` : `also fired: ${firing(entry, suspend)}`);
  }
  if (unseen > 0) lines.push(`${leftOut(unseen)}${certain || outcome === "blocked" ? "" : ", and may hold the cause"}`);
  if (suspend.gone > 0 && !certain) lines.push(`${leftOut(suspend.gone)}, and gone before the next report`);
  if (suspend.takenBy && !certain) lines.push(`${TAKERS[suspend.takenBy]}, and may have taken the cause with it`);
  if (fromReports) lines.push(`a reader of the report alone could not know this, and would say: ${brief(fromReports)}`);
  return lines;
}

function answerForPending({ header, entries }: JudgedReport): Lines {
  const signaled = entries.filter(isSignaled);
  const acknowledged = entries.filter((entry) => !isSignaled(entry));
  const unreported = header.unreported_wake_report_entries;
  const parts = [
    ...(signaled.length > 0 ? [`still signaled: ${signaled.map(fullName).join(", ")}`] : []),
    ...(acknowledged.length > 0 ? [`signaled and acknowledged: ${acknowledged.map(fullName).join(", ")}`] : []),
    ...(unreported > 0 ? [leftOut(unreported)] : []),
  ];
  return [`no suspend; ${parts[0] ?? "nothing pending"}`, ...parts.slice(1)];
}

function answerForMissing({ because, truth }: UnreportedSuspend): Lines {
  const lines: Lines = [`no report, because ${printable(because)}`];
  if (truth?.outcome === "expired") lines.push("the kernel knows that its deadline had passed");
  else if (truth?.outcome)
    lines.push(`the kernel knows that it was ${truth.outcome} by ${nameList(truth.culprits, "and")}`);
  return lines;
}

/** "Suspend 3: woken by …" and the indented lines under it, each with its line end. */
export function paragraphFor(step: Step): string {
  const title = step.kind === "report" ? `Report ${step.reports[0].number}` : `Suspend ${step.number}`;
  let lines: Lines;
  if (step.kind === "missing") lines = [...answerForMissing(step), ...(step.notes ?? []).map(printable)];
  else lines = step.kind === "suspend" ? answerFor(step) : answerForPending(step.reports[0]);
  for (const { context } of step.reports) for (const note of context.notes ?? []) lines.push(printable(note));
  return `${title}: ${lines.length === 1 ? lines[0] : lines.join("\n  ")}\n`;
}
