// What the text calls a source. Each result is printable.
import { printable } from "../../text/printable";
import { isDeadline } from "../entry";
import { remember } from "../remember";
import type { Source } from "./suspend";

const kernelsName = remember((name) => printable(name || "(no name)"));

/** "rtc (IRQ 32)" with a label, else "IRQ 32". */
export function shortName({ name, label }: Omit<Source, "koid">): string {
  return label === undefined ? kernelsName(name) : printable(`${label} (${name})`);
}

/** "rtc (IRQ 32, koid 1027)" with a label, else "IRQ 32 (koid 1027)". */
export function fullName(source: Source): string {
  const label = source.label ?? (isDeadline(source) ? "the deadline timer" : undefined);
  if (label === undefined) return `${shortName(source)} (koid ${source.koid})`;
  return printable(`${label} (${source.name}, koid ${source.koid})`);
}

/** A sentence names this many sources, and counts the rest. */
const MAX_NAMED = 8;

/** "a, b or c". */
export function nameList(sources: readonly Source[], conjunction: "and" | "or"): string {
  const names = sources.slice(0, MAX_NAMED).map(fullName);
  if (sources.length > MAX_NAMED) names.push(`${sources.length - MAX_NAMED} more`);
  const last = names.pop() ?? "";
  return names.length > 0 ? `${names.join(", ")} ${conjunction} ${last}` : last;
}
