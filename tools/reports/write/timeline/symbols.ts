// Draws marks one by one, when there is room to.
import { formatDuration, formatInstant } from "../../../text/time";
import { roughly } from "./axis";
import { isAttempt, isCause, type Mark } from "./marks";
import type { Rows, Scale } from "./plot";
import * as draw from "./shapes";

/** What is said of a suspend. */
export interface Caption {
  /** "Suspend 3: woken by …" */
  readonly answer: string;
  /** Nanoseconds. */
  readonly slept: number;
}

export type Captions = (suspend: number) => Caption;

/** Symbols that are closer than this would hide each other. */
export const SYMBOL_WIDTH = 12;

/** One symbol for several causes. It shows doubt if any of them is in doubt. */
export function symbolFor(causes: readonly Mark[]): (x: number, y: number) => string {
  if (causes.some(({ kind }) => kind === "suspect")) return draw.query;
  return causes.some(({ kind }) => kind === "blocked") ? draw.cross : draw.diamond;
}

const instant = (time: number): string =>
  Number.isSafeInteger(time) ? `${formatInstant(BigInt(time))} s` : formatDuration(BigInt(time));

function endsOf(scale: Scale, { boot, time, length }: Mark): [from: number, to: number] {
  return [Math.max(scale.x(boot, time), scale.left), Math.min(scale.x(boot, time + length), scale.right)];
}

function drawAttempts(marks: Mark[], scale: Scale, { top, bottom }: Rows, captions: Captions, taken: number[]): string {
  const fits = draw.labelLine();
  const shapes = marks.map((mark) => {
    const { answer, slept } = captions(mark.suspend as number);
    const [from, to] = endsOf(scale, mark);
    const isAsleep = mark.kind === "asleep";
    const shape = isAsleep
      ? draw.box("sleep", from, top, Math.max(to - from, 1), bottom - top)
      : draw.line("attempt", from, top - 4, from, bottom);
    const [centre, number] = [(from + to) / 2, `#${mark.suspend as number}`];
    const time = roughly(slept);
    const words = isAsleep && draw.widthOf(time) <= to - from + 16 ? time : "";
    const isFree = taken.every((x) => Math.abs(x - centre) > 24 + draw.widthOf(words) / 2);
    if (!fits(centre, words.length > number.length ? words : number)) return draw.withTip(shape, answer);
    const length = words && isFree ? draw.label(centre, top - 7, words, { ...draw.CENTRED, ...draw.FAINT }) : "";
    return draw.withTip(shape, answer) + draw.label(centre, top - 21, number, draw.CENTRED) + length;
  });
  return shapes.join("");
}

function drawSpan(mark: Mark, scale: Scale, rows: Rows): string {
  const [from, to] = endsOf(scale, mark);
  const length = formatDuration(BigInt(mark.length));
  if (mark.kind === "awake") {
    if (rows.awake === undefined) return "";
    return draw.withTip(draw.box("awake", from, rows.awake - 5, Math.max(to - from, 1), 10), `awake for ${length}`);
  }
  const y = rows.y(mark.rank);
  const [bar, signaled] = [draw.bar(from, to, y), `signaled at ${instant(mark.time)}`];
  if (mark.kind === "signal") return draw.withTip(bar, `${signaled}, and again later`);
  if (mark.kind === "signaled") return draw.withTip(bar, `${signaled}; acknowledged after ${length}`);
  return draw.withTip(bar + draw.tail(to, y), `${signaled}; no report holds the ack`);
}

/** Causes that would overlap become one symbol with a count. */
function drawCauses(marks: Mark[], scale: Scale, rows: Rows, captions: Captions): string {
  const placed = marks.map((mark) => ({ mark, x: scale.x(mark.boot, mark.time), y: rows.y(mark.rank) }));
  const groups: { x: number; y: number; members: Mark[] }[] = [];
  for (const { mark, x, y } of placed.sort((a, b) => a.y - b.y || a.x - b.x)) {
    const last = groups.at(-1);
    if (last?.y === y && x - last.x < SYMBOL_WIDTH) last.members.push(mark);
    else groups.push({ x, y, members: [mark] });
  }
  const shapes = groups.map(({ x, y, members }) => {
    const symbol = symbolFor(members)(x, y);
    const { answer } = captions((members[0] as Mark).suspend as number);
    if (members.length === 1) return draw.withTip(symbol, answer);
    const count = draw.label(x, y - 9, String(members.length), { ...draw.CENTRED, ...draw.FAINT });
    return draw.withTip(symbol + count, `${answer}\nand ${members.length - 1} more`);
  });
  return shapes.join("");
}

/** The marks must be in view. The labels of suspends keep clear of those of the `reboots`. */
export function drawSymbols(marks: Mark[], scale: Scale, rows: Rows, captions: Captions, reboots: number[]): string {
  const spans = marks.filter((mark) => !isAttempt(mark) && !isCause(mark));
  return (
    drawAttempts(marks.filter(isAttempt), scale, rows, captions, reboots) +
    spans.map((mark) => drawSpan(mark, scale, rows)).join("") +
    drawCauses(marks.filter(isCause), scale, rows, captions)
  );
}
