// Says why an entry has its role.
import { formatDuration } from "../../text/time";
import { hasAck, isDeadline, signaledSince } from "../entry";
import type { ExactEntry } from "../exact-report";
import { firedAt } from "./cause";
import { hidesSignals } from "./evidence";
import type { JudgedReport, Suspend } from "./suspend";

const isAmong = (entries: ExactEntry[], { koid }: ExactEntry): boolean => entries.some((entry) => entry.koid === koid);

function whyBlocked(entry: ExactEntry, suspend: Suspend): string {
  const age = suspend.header.suspend_start_time - signaledSince(entry);
  if (suspend.context.logged) return "The kernel's log lists it among the sources that stopped the suspend.";
  if (age > 0n) return `It was signaled ${formatDuration(age)} before the suspend began, and had no ack by then.`;
  if (suspend.context.truth) return "The kernel found it signaled when the suspend began.";
  if (!suspend.certain)
    return "It may have been signaled when the suspend began, but its entry keeps too few times to tell.";
  return "The suspend was refused, and this source was signaled when it began.";
}

function whyWoke(entry: ExactEntry, suspend: Suspend): string {
  const start = suspend.header.suspend_start_time;
  if (isDeadline(entry) && entry.last_signal_time === start) return "The deadline had passed when the suspend began.";
  const isCulprit = isAmong(suspend.culprits, entry);
  if (isCulprit && suspend.fromReports) return "The kernel saw it end the suspend, which the reports do not prove.";
  const bound = entry.initial_signal_time < start && hidesSignals(entry) && !isDeadline(entry) ? "at most " : "";
  const fired = `It fired ${bound}${formatDuration(firedAt(entry, suspend) - start)} after the suspend began`;
  if (isAmong(suspend.suspects, entry)) return `${fired}, and may have been the first to.`;
  return isCulprit ? `${fired}, before any other source.` : `${fired}, but was not the cause.`;
}

function whyEarlier(entry: ExactEntry, suspend: Suspend): string {
  if (isAmong(suspend.suspects, entry))
    return "No time in its entry ties it to the suspend, but a signal between them may.";
  const gap = suspend.header.suspend_start_time - entry.last_ack_time;
  if (!hasAck(entry) || gap <= 0n)
    return "Nothing shows that it was signaled at the start or fired during the suspend.";
  return `It was acknowledged ${formatDuration(gap)} before the suspend began, and is not known to have fired during it.`;
}

/** One sentence on why the entry at `index` has its role. It names no source, so it holds none of the user's text. */
export function reasonForRole({ entries, roles, suspend }: JudgedReport, index: number): string {
  const [entry, role] = [entries[index] as ExactEntry, roles[index]];
  if (!suspend) return "Its report belongs to no suspend.";
  if (role === "pending") return "It first fired after the suspend was over.";
  if (role === "blocked") return whyBlocked(entry, suspend);
  return role === "woke" ? whyWoke(entry, suspend) : whyEarlier(entry, suspend);
}
