// Where the marks go, and what surrounds them.
import type { Viewport } from "./axis";
import { CENTRED, FAINT, label, labelLine, line } from "./shapes";

/** The rows of a timeline, in pixels. */
export interface Rows {
  readonly top: number;
  readonly bottom: number;
  /** The height that the marks of one row may fill. */
  readonly height: number;
  /** The middle of the row of the time awake, if there is one. */
  readonly awake?: number;
  /** The middle of the row that the least costly sources share, if there is one. */
  readonly shared?: number | undefined;
  /** The middle of the row of a source, or of unknown causes. */
  y(rank: number | undefined): number;
}

/** Places times from left to right. */
export interface Scale {
  readonly left: number;
  readonly right: number;
  x(boot: number, time: number): number;
}

/** How far a label may reach past the end of an axis. */
export const OVERHANG = 24;

/** Grid lines from `top` to `bottom`, and their times under them. */
export function drawTicks(viewport: Viewport, top: number, bottom: number): string {
  const fits = labelLine(viewport.left - OVERHANG, viewport.right + OVERHANG);
  let shapes = line("rule", viewport.left, bottom + 0.5, viewport.right, bottom + 0.5);
  let last = -Infinity;
  for (const { x, text } of viewport.ticks()) {
    // Each of many short boots may bring a tick.
    if (x - last < 20) continue;
    last = x;
    if (top < bottom) shapes += line("grid", x, top, x, bottom);
    shapes += line("rule", x, bottom, x, bottom + 5);
    if (fits(x, text)) shapes += label(x, bottom + 18, text, { ...CENTRED, ...FAINT });
  }
  return shapes;
}

export function drawReboots(places: readonly number[], { top, bottom }: Rows): string {
  const fits = labelLine();
  let [shapes, last] = ["", -Infinity];
  for (const x of places) {
    if (x - last < 3) continue;
    last = x;
    shapes += line("rule", x, top - 2, x, bottom);
    if (fits(x, "reboot")) shapes += label(x, top - 7, "reboot", { ...CENTRED, ...FAINT });
  }
  return shapes;
}
