// The sentences that say why each suspend ended.
import type { ReportEntry } from "../../../abi/structs";
import { hasAck, isDeadline, isSignaled, signaledSince } from "../entry";
import { plural, printable } from "../../text/printable";
import { formatDuration } from "../../text/time";
import { causeOf, firedAt } from "./cause";
import type { JudgedReport, Labels } from "./recording";
import type { Suspend } from "./roles";

type Source = Pick<ReportEntry, "koid" | "name">;

/** "rtc (IRQ 32)" with a label, else "IRQ 32". */
export function shortName({ koid, name }: Source, labels: Labels): string {
  const label = labels.get(koid);
  return printable(label === undefined ? name || "(no name)" : `${label} (${name})`);
}

/** "rtc (IRQ 32, koid 1027)" with a label, else "IRQ 32 (koid 1027)". */
export function fullName(source: Source, labels: Labels): string {
  const { koid, name } = source;
  const label = isDeadline(source) ? "the deadline timer" : labels.get(koid);
  if (label === undefined) return `${shortName(source, labels)} (koid ${koid})`;
  return printable(`${label} (${name}, koid ${koid})`);
}

const timesSignaled = ({ signal_count: count }: ReportEntry): string => (count > 1 ? ` (${count} signals)` : "");

function blocker(entry: ReportEntry, start: bigint, labels: Labels): string {
  const age = start - signaledSince(entry);
  const when = age > 0n ? `${formatDuration(age)} earlier` : "as the suspend began";
  const late = entry.last_ack_time - start;
  const stillOpen = isSignaled(entry) || !hasAck(entry);
  const ack = stillOpen ? "not acknowledged" : `acknowledged ${formatDuration(late)} after the suspend began`;
  return `${fullName(entry, labels)}, signaled ${when} and ${ack}${timesSignaled(entry)}`;
}

function firing(entry: ReportEntry, suspend: Suspend, labels: Labels): string {
  const start = suspend.header.suspend_start_time;
  // Only the first and last signals have times, so with more than two the one that counts may be neither.
  const isEstimate = entry.initial_signal_time < start && entry.signal_count > 2 && !isDeadline(entry);
  const delay = `${isEstimate ? "at most " : ""}${formatDuration(firedAt(entry, suspend) - start)}`;
  const firedOften = isEstimate || entry.initial_signal_time >= start;
  return `${fullName(entry, labels)} after ${delay}${firedOften ? timesSignaled(entry) : ""}`;
}

/** What ended the suspend, then a line for each other thing that played a part. */
export function answerFor(suspend: Suspend, labels: Labels): [string, ...string[]] {
  const { outcome, culprits, alsoFired, slept } = causeOf(suspend);
  const start = suspend.header.suspend_start_time;
  const [first, ...others] = culprits;
  const details = [
    ...others.map((entry) => `also blocked by ${blocker(entry, start, labels)}`),
    ...alsoFired.map((entry) =>
      isDeadline(entry) && entry.last_signal_time === start
        ? `${fullName(entry, labels)} had also passed`
        : `also fired: ${firing(entry, suspend, labels)}`,
    ),
  ];
  if (suspend.unseen > 0) {
    const doubt = outcome === "woken" || outcome === "unknown" ? ", and may hold the cause" : "";
    details.push(`${plural(suspend.unseen, "entry was", "entries were")} left unreported${doubt}`);
  }
  if (!first)
    return [`${slept > 0n ? `ended after ${formatDuration(slept)}` : "never slept"}, cause unknown`, ...details];
  if (outcome === "blocked") return [`never slept, blocked by ${blocker(first, start, labels)}`, ...details];
  if (outcome === "woken") return [`woken by ${firing(first, suspend, labels)}`, ...details];
  return [`never slept, the deadline had passed (${printable(first.name)}, koid ${first.koid})`, ...details];
}

/** The same for a report that belongs to no suspend. */
export function answerForPending({ header, entries }: JudgedReport, labels: Labels): [string, ...string[]] {
  const names = (list: ReportEntry[]): string => list.map((entry) => fullName(entry, labels)).join(", ");
  const signaled = entries.filter(isSignaled);
  const acknowledged = entries.filter((entry) => !isSignaled(entry));
  const unreported = header.unreported_wake_report_entries;
  const parts = [
    ...(signaled.length > 0 ? [`still signaled: ${names(signaled)}`] : []),
    ...(acknowledged.length > 0 ? [`signaled and acknowledged: ${names(acknowledged)}`] : []),
    ...(unreported > 0 ? [`${plural(unreported, "entry was", "entries were")} left unreported`] : []),
  ];
  return [`no suspend; ${parts[0] ?? "nothing pending"}`, ...parts.slice(1)];
}
