// The chosen suspend: its answer, its entries, and why each has its role.
import { plural } from "../../text/printable";
import type { EntryRow } from "../write/page/content";
import { button, byId, make } from "./dom";
import type { Row } from "./night";
import type { Timeline } from "./timeline";

const seconds = (instant: string): string => (/\d$/.test(instant) ? `${instant} s` : instant);

function entryCard(entry: EntryRow): HTMLElement {
  const fields = {
    "first signal": seconds(entry.firstSignal),
    "last signal": seconds(entry.lastSignal),
    "last ack": seconds(entry.lastAck),
    signals: String(entry.signals),
    report: String(entry.report),
    flags: entry.flags || "none",
  };
  const list = Object.entries(fields).map(([name, value]) =>
    make("div", "", make("dt", "", name), make("dd", "", value)),
  );
  const doubt = entry.suspected ? [make("span", "role suspect", "may be the cause")] : [];
  const heading = make("h3", "", make("span", `role ${entry.role}`, entry.role), ...doubt, entry.name);
  return make("li", "", heading, make("p", "", entry.reason), make("dl", "", ...list));
}

export function showDetails(row: Row | undefined, timeline: Timeline): void {
  const details = byId("details");
  details.scrollTop = 0;
  if (!row) {
    details.replaceChildren(make("p", "empty", "No suspend to show."));
    return;
  }
  const { title, lines, place, suspend, instants, entries, omittedEntries } = row;
  const buttons = make("div", "buttons");
  if (place) buttons.append(button("Zoom to it", () => timeline.zoomToSuspend(row)));
  if (suspend?.slept) buttons.append(button("Zoom to the wake", () => timeline.zoomToWake(row)));
  const [answer, ...more] = lines;
  details.replaceChildren(
    make("div", "toolbar", make("h2", "", title), buttons),
    make("p", "answer", answer),
    ...more.map((line) => make("p", "", line)),
    make("p", "instants", instants),
    make("ul", "entries", ...entries.map(entryCard)),
  );
  if (omittedEntries > 0) {
    details.append(make("p", "", `--format text has the other ${plural(omittedEntries, "entry", "entries")}.`));
  }
}
