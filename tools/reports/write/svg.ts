// A whole history as one picture. A few suspends get a stretched axis, and more get one that is to scale.
import { plural } from "../../text/printable";
import type { Recording } from "../explain/recording";
import type { Step } from "../explain/suspend";
import { TimeAxis, Viewport } from "./timeline/axis";
import { captionOf, History } from "./timeline/history";
import { type Lane, lanesOf, percentOf, systemLane } from "./timeline/lanes";
import { type Legend, legendOf, SAMPLE } from "./timeline/legend";
import { isAttempt, isCause, type Mark } from "./timeline/marks";
import { MAX_SYMBOLS, Painter } from "./timeline/painter";
import { drawReboots, drawTicks, OVERHANG, type Rows } from "./timeline/plot";
import { box, element, FAINT, label, line, path, tenths, timelineStyle, widthOf } from "./timeline/shapes";
import { StretchedAxis } from "./timeline/stretched-axis";
import { type Caption, drawSymbols } from "./timeline/symbols";

const MAX_WIDTH = 1600;
const WIDTH_TO_SCALE = 1400;
const MARGIN = 16;
const RIGHT_MARGIN = OVERHANG + 8;
/** Above the rows, for the numbers and lengths of suspends. */
const HEAD_ROOM = 40;
const MAX_NAME_WIDTH = 336;
const PERCENT_WIDTH = 40;
/** Labels are the user's, and as long as the user likes. */
const MAX_TIP_WIDTH = 1400;
const STRETCHED = { rowHeight: 26, mostRows: 120 };
const TO_SCALE = { rowHeight: 44, mostRows: 16 };

/** All of a picture but its headline and its legend. */
interface Chart {
  readonly width: number;
  readonly height: number;
  /** The lines under the headline. */
  readonly remarks: string[];
  readonly shapes: string;
  readonly legend: Legend;
}

/** Cuts the middle out of a text that is too wide. The end of a name has its koid. */
function shortened(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  const characters = Array.from(text);
  for (let kept = Math.min(characters.length, width) >> 1; ; kept = Math.min(kept - 1, Math.floor(width / 14))) {
    const short = `${characters.slice(0, kept).join("")}…${characters.slice(-kept).join("")}`;
    if (widthOf(short) <= width) return short;
  }
}

function remember(captions: Map<number, Caption>, step: Step): void {
  if (step.kind === "report" || captions.size > MAX_SYMBOLS) return;
  const { answer, slept } = captionOf(step);
  captions.set(step.number, { answer: shortened(answer, MAX_TIP_WIDTH), slept });
}

const nameOf = ({ name }: Lane): string => shortened(name, MAX_NAME_WIDTH);

function drawStripes(count: number, rowHeight: number, width: number): string {
  const stripe = (at: number): string =>
    box("stripe", MARGIN / 2, HEAD_ROOM + 2 * at * rowHeight, width - MARGIN, rowHeight);
  return Array.from({ length: Math.ceil(count / 2) }, (_, at) => stripe(at)).join("");
}

/** A strip that is to scale, with each suspend and each wake tied to its place in the stretched rows above. */
function drawRuler(marks: Mark[], stretched: StretchedAxis, viewport: Viewport, top: number): string {
  const [strip, foot] = [top + 34, top + 44];
  const links = marks.filter(isAttempt).map(({ kind, boot, time, length }) => {
    const [from, to] = [viewport.x(boot, time), viewport.x(boot, time + length)];
    const [above, aboveEnd] = [stretched.x(boot, time), stretched.x(boot, time + length)];
    if (kind === "refused") return line("thread", above, top, from, strip) + line("cross", from, strip, from, foot);
    const width = Math.max(to - from, 1);
    const outline = `M${tenths(above)} ${top}H${tenths(aboveEnd)}L${tenths(from + width)} ${strip}H${tenths(from)}z`;
    return path("link", outline) + box("slept", from, strip, Math.max(width - 1, 1), foot - strip);
  });
  const sleeps = new Set(marks.flatMap(({ kind, suspend }) => (kind === "asleep" ? [suspend] : [])));
  for (const { kind, boot, time, suspend } of marks.filter(isCause)) {
    // Deleting leaves one tie for each sleep: that of its likeliest cause.
    if (!sleeps.delete(suspend)) continue;
    const x = viewport.x(boot, time);
    links.push(line(`tie-${kind}`, stretched.x(boot, time), top, x, strip), box(kind, x - 1, strip, 2, foot - strip));
  }
  return links.join("") + drawTicks(viewport, foot, foot) + label(MARGIN, foot, "to scale", FAINT);
}

/** Nothing, if the history is too long for it. */
function stretchedChart(history: History): Chart | undefined {
  const marks: Mark[] = [];
  const captions = new Map<number, Caption>();
  for (const item of history.walk()) {
    if ("step" in item) remember(captions, item.step);
    else if (item.kind !== "awake" && marks.push(item) > MAX_SYMBOLS) return undefined;
  }
  const { rowHeight, mostRows } = STRETCHED;
  const lanes = lanesOf({ ...history.ranking, unattributed: 0 }, mostRows);
  const names = lanes.list.map(nameOf);
  const left = MARGIN + Math.max(56, ...names.map(widthOf)) + 20;
  const axis = new StretchedAxis(marks, left);
  const width = Math.ceil(axis.right) + RIGHT_MARGIN;
  if (width > MAX_WIDTH) return undefined;

  const middle = (row: number): number => HEAD_ROOM + rowHeight * (row + 0.5);
  const bottom = HEAD_ROOM + rowHeight * Math.max(names.length, 1);
  const rows: Rows = { top: HEAD_ROOM, bottom, height: rowHeight, y: (rank) => middle(lanes.indexOf(rank)) };
  const shapes = [
    drawStripes(names.length, rowHeight, width),
    label(MARGIN, HEAD_ROOM - 7, "suspend", FAINT),
    ...names.map((name, row) => label(MARGIN, middle(row) + 4, name)),
    drawReboots(axis.reboots, rows),
    drawSymbols(marks, axis, rows, (number) => captions.get(number) as Caption, axis.reboots),
    drawRuler(marks, axis, new Viewport(new TimeAxis(history.boots), left, axis.right), bottom),
  ];
  const note = "Time since boot. In the rows, the order is exact and the gaps are logarithmic.";
  const legend = legendOf("symbols", new Set(marks.map(({ kind }) => kind)), note);
  return { width, height: bottom + 68, remarks: [], shapes: shapes.join(""), legend };
}

/** A lane's name and figures, over a meter of its share of the time awake. */
function drawHeading(lane: Lane, middle: number, width: number): string {
  const names = label(MARGIN, middle - 5, nameOf(lane)) + label(MARGIN, middle + 10, lane.figures, FAINT);
  if (lane.share === 0) return names;
  const percent = label(MARGIN + width, middle - 5, percentOf(lane), { "text-anchor": "end" });
  return names + percent + box("awake", MARGIN, middle + 15, Math.max(lane.share * width, 1), 3);
}

function chartToScale(history: History): Chart {
  const { rowHeight, mostRows } = TO_SCALE;
  const lanes = lanesOf(history.ranking, mostRows);
  const list = [systemLane(history.ranking), ...lanes.list];
  const widths = list.flatMap((lane) => [widthOf(nameOf(lane)) + PERCENT_WIDTH, 0.9 * widthOf(lane.figures)]);
  const namesWidth = Math.max(...widths);
  const left = MARGIN + namesWidth + 20;
  const middle = (row: number): number => HEAD_ROOM + rowHeight * (row + 0.5);
  const bottom = HEAD_ROOM + rowHeight * list.length;
  const painter = new Painter(new Viewport(new TimeAxis(history.boots), left, WIDTH_TO_SCALE - RIGHT_MARGIN), {
    top: HEAD_ROOM,
    bottom,
    height: rowHeight - 6,
    awake: middle(0),
    shared: lanes.shared === undefined ? undefined : middle(1 + lanes.shared),
    y: (rank) => middle(1 + lanes.indexOf(rank)),
  });
  const captions = new Map<number, Caption>();
  for (const item of history.walk()) {
    if ("step" in item) remember(captions, item.step);
    else painter.add(item);
  }
  const { shapes, legend } = painter.finish((number) => captions.get(number) as Caption);
  const names = list.map((lane, row) => drawHeading(lane, middle(row), namesWidth));
  const frame = drawStripes(list.length, rowHeight, WIDTH_TO_SCALE) + names.join("");
  return {
    width: WIDTH_TO_SCALE,
    height: bottom + 24,
    remarks: history.remarks,
    shapes: frame + shapes,
    legend,
  };
}

function drawLegend({ keys, note }: Legend, top: number): string {
  let x = MARGIN;
  const shapes = keys.map(({ text, sample }) => {
    const key = sample + label(SAMPLE.width + 5, 13, text);
    const placed = element("g", { class: "key", transform: `translate(${x} ${top})` }, key);
    x += SAMPLE.width + Math.round(0.92 * widthOf(text)) + 14;
    return placed;
  });
  return shapes.join("") + label(MARGIN, top + 38, note, FAINT);
}

/** Breaks a text between words. */
function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of shortened(text, 3 * width).split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && widthOf(`${last} ${word}`) <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(shortened(word, width));
  }
  return lines;
}

export function* writeSvg(recording: Recording): Generator<string> {
  const history = new History(recording);
  const { suspends, sources } = history.counts;
  const { width, shapes, legend, ...chart } = stretchedChart(history) ?? chartToScale(history);
  // The headline's letters are a third wider than the rest.
  const lines = wrapped(history.answer, 0.75 * (width - 2 * MARGIN));
  const remarksTop = 26 + 20 * lines.length;
  const top = remarksTop - 14 + 16 * chart.remarks.length;
  const height = top + chart.height + 62;

  yield `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">\n`;
  yield `<title>${plural(suspends, "suspend")} and ${plural(sources, "wake source")}</title>\n`;
  yield `<style>${timelineStyle()}\n</style>\n${box("page", 0, 0, width, height)}`;
  for (const [at, text] of lines.entries()) yield label(MARGIN, 26 + 20 * at, text, { class: "headline" });
  for (const [at, text] of chart.remarks.entries()) {
    yield label(MARGIN, remarksTop + 16 * at, shortened(text, width - 2 * MARGIN), FAINT);
  }
  yield element("g", { transform: `translate(0 ${top})` }, `\n${shapes}`);
  yield drawLegend({ ...legend, note: legend.note + history.caveat }, top + chart.height + 10);
  yield "</svg>\n";
}
