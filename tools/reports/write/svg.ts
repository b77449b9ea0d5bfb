import type { ReportEntry } from "../../../abi/structs";
import { isDeadline, sourceKey } from "../entry";
import { type Activity, spansOf } from "../explain/activity";
import { answerFor } from "../explain/answer";
import { fullName } from "../explain/names";
import { firedAt } from "../explain/cause";
import type { Recording } from "../explain/recording";
import type { Suspend } from "../explain/suspend";
import { plural } from "../../text/printable";
import { formatDuration, formatInstant } from "../../text/time";
import { bar, box, cross, diamond, label, STYLE, tail, upright } from "./svg-marks";
import { displayWidth } from "./table";
import { type Instant, TimeAxis, timelineOf } from "./timeline";

const MARGIN = 16;
const TOP = 48;
const ROW_HEIGHT = 24;
/** On the generous side, since the font is the viewer's. */
const CHARACTER_WIDTH = 7;
const CENTRED = { "text-anchor": "middle" };

interface Frame {
  readonly axis: TimeAxis;
  readonly bottom: number;
  /** The middle of a source's row. */
  y(entry: ReportEntry): number;
}

const widthOf = (text: string): number => CHARACTER_WIDTH * displayWidth(text);

/** Hands out room along a line from left to right, and refuses what would touch the last label. */
function labelLine(): (centre: number, width: number) => boolean {
  let free = -Infinity;
  return (centre, width) => {
    if (centre - width / 2 < free) return false;
    free = centre + width / 2 + 4;
    return true;
  };
}

function* drawSuspends({ axis, bottom }: Frame, suspends: (readonly [number, Suspend])[]): Generator<string> {
  const [numberFits, wordsFit] = [labelLine(), labelLine()];
  for (const [boot, suspend] of suspends) {
    const { outcome, slept } = suspend;
    const from = axis.x(boot, suspend.header.suspend_start_time);
    const tip = `Suspend ${suspend.number}: ${answerFor(suspend)[0]}`;
    const hasSlept = outcome === "woken" || slept > 0n;
    const width = hasSlept ? Math.max(axis.x(boot, suspend.header.report_time) - from, 1) : 0;
    yield hasSlept ? box("sleep", from, TOP, width, bottom - TOP, tip) : upright("attempt", from, TOP - 4, bottom, tip);
    const centre = from + width / 2;
    const number = `#${suspend.number}`;
    const words = hasSlept ? formatDuration(slept) : "";
    if (numberFits(centre, widthOf(number))) yield label(centre, TOP - 21, number, CENTRED);
    if (words && wordsFit(centre, widthOf(words))) yield label(centre, TOP - 7, words, { ...CENTRED, class: "faint" });
  }
}

function* drawActivity(frame: Frame, { entry, boot, reportTime }: Activity): Generator<string> {
  const x = (time: bigint): number => frame.axis.x(boot, time);
  const y = frame.y(entry);
  const spans = spansOf(entry);
  const first = entry.initial_signal_time;
  if (spans[0]?.from !== first) {
    yield bar(x(first), x(first), y, `first of ${plural(entry.signal_count, "signal")}, at ${formatInstant(first)} s`);
  }
  for (const { from, to } of spans) {
    const ack = to === undefined ? "no report holds the ack" : `acknowledged after ${formatDuration(to - from)}`;
    const tip = `signaled at ${formatInstant(from)} s; ${ack}`;
    const end = Math.max(x(to ?? reportTime), x(from));
    yield bar(x(from), end, y, tip);
    if (to === undefined) yield tail(end, y, tip);
  }
}

function* drawCulprits(frame: Frame, boot: number, suspend: Suspend): Generator<string> {
  const { outcome, culprits } = suspend;
  for (const entry of culprits) {
    const [draw, time, deed] =
      outcome === "woken"
        ? [diamond, firedAt(entry, suspend), "ended"]
        : [cross, suspend.header.suspend_start_time, "prevented"];
    const tip = `${fullName(entry)} ${deed} suspend ${suspend.number}`;
    yield draw(frame.axis.x(boot, time), frame.y(entry), tip);
  }
}

function* drawAxis({ axis, bottom }: Frame, instants: Instant[]): Generator<string> {
  const fits = labelLine();
  let last = { boot: instants[0]?.boot, text: "" };
  for (const { boot, time } of instants) {
    const x = axis.x(boot, time);
    if (boot !== last.boot) {
      yield upright("rule", x - 8, 6, bottom, "reboot");
      yield label(x - 4, 14, "reboot", { class: "faint" });
      last = { boot, text: "" };
    }
    const text = formatDuration(time);
    if (text === last.text || !fits(x, widthOf(text) + 8)) continue;
    last = { boot, text };
    yield upright("rule", x, bottom, bottom + 5) + label(x, bottom + 18, text, { ...CENTRED, class: "faint" });
  }
}

function* drawLegend(y: number): Generator<string> {
  const keys: [string, (x: number) => string][] = [
    ["asleep", (x) => box("sleep", x, y - 8, 24, 16)],
    ["signal to ack", (x) => bar(x + 2, x + 21, y)],
    ["ack not reported", (x) => bar(x, x + 6, y) + tail(x + 6, y)],
    ["woke the system", (x) => diamond(x + 15, y)],
    ["kept it awake", (x) => cross(x + 16, y)],
  ];
  let x = MARGIN;
  for (const [text, draw] of keys) {
    yield draw(x) + label(x + 30, y + 4, text);
    x += widthOf(text) + 44;
  }
  yield label(MARGIN, y + 24, "Time since boot. Gaps are drawn on a logarithmic scale.", { class: "faint" });
}

/** A timeline with a row for each source and the sleeps shaded. */
export function* writeSvg(recording: Recording): Generator<string> {
  const timeline = timelineOf(recording);
  const { sources, suspends, activities, instants } = timeline;
  const names = sources.map((source) => (isDeadline(source) ? "deadline (koid 1)" : fullName(source)));
  const left = MARGIN + names.reduce((most, name) => Math.max(most, widthOf(name)), 40) + 20;
  const rows = new Map(sources.map((source, row) => [sourceKey(source), TOP + ROW_HEIGHT * (row + 0.5)]));
  const axis = new TimeAxis(timeline, left);
  const bottom = TOP + ROW_HEIGHT * Math.max(sources.length, 1);
  const frame: Frame = { axis, bottom, y: (entry) => rows.get(sourceKey(entry)) as number };
  const [width, height] = [left + axis.width + 64, bottom + 84];

  yield `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">\n`;
  yield `<title>${plural(suspends.length, "suspend")} and ${plural(sources.length, "wake source")}</title>\n`;
  yield `<style>${STYLE}\n</style>\n${box("page", 0, 0, width, height)}`;
  yield label(MARGIN, TOP - 7, "suspend", { class: "faint" });
  for (const [row, name] of names.entries()) {
    const top = TOP + ROW_HEIGHT * row;
    if (row % 2 === 0) yield box("stripe", MARGIN / 2, top, width - MARGIN, ROW_HEIGHT);
    yield label(MARGIN, top + 16, name);
  }
  yield* drawSuspends(frame, suspends);
  for (const activity of activities) yield* drawActivity(frame, activity);
  for (const [boot, suspend] of suspends) yield* drawCulprits(frame, boot, suspend);
  yield* drawAxis(frame, instants);
  yield* drawLegend(bottom + 46);
  yield "</svg>\n";
}
