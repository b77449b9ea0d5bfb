// Draws the marks that are in view: one by one while they have room, and else as columns.
import { spellOut, type Viewport } from "./axis";
import { Density } from "./density";
import { type Legend, legendOf } from "./legend";
import { isCause, type Mark, type MarkKind } from "./marks";
import { drawReboots, drawTicks, type Rows } from "./plot";
import { type Captions, drawSymbols, SYMBOL_WIDTH } from "./symbols";

/** More marks than this are never drawn one by one. */
export const MAX_SYMBOLS = 600;

export class Painter {
  readonly #density: Density;
  readonly #marks: Mark[] = [];
  readonly #kinds = new Set<MarkKind>();
  #causes = 0;

  constructor(
    private readonly viewport: Viewport,
    private readonly rows: Rows,
  ) {
    this.#density = new Density(viewport, rows);
  }

  add(mark: Mark): void {
    const { viewport } = this;
    const from = viewport.x(mark.boot, mark.time);
    const to = mark.length === 0 ? from : viewport.x(mark.boot, mark.time + mark.length);
    // Rounding may put the last mark a hair past the end.
    if (from > viewport.right + 0.01 || to < viewport.left - 0.01) return;
    this.#density.add(mark, Math.max(from, viewport.left), Math.min(to, viewport.right));
    this.#kinds.add(mark.kind);
    if (isCause(mark)) this.#causes++;
    if (this.#marks.length <= MAX_SYMBOLS) this.#marks.push(mark);
  }

  finish(captions: Captions): { shapes: string; legend: Legend } {
    const { viewport, rows } = this;
    const reboots = viewport.reboots();
    const frame = drawTicks(viewport, rows.top, rows.bottom) + drawReboots(reboots, rows);
    const room = (viewport.right - viewport.left) / (2 * SYMBOL_WIDTH);
    if (this.#marks.length <= MAX_SYMBOLS && this.#causes <= room) {
      const shapes = frame + drawSymbols(this.#marks, viewport, rows, captions, reboots);
      return { shapes, legend: legendOf("symbols", this.#kinds, "Time since boot.") };
    }
    const { step, full } = this.#density;
    const others = full.shared > full.own ? `, or ${full.shared} for the other sources` : "";
    const bars = full.own > 0 ? ` A bar counts the suspends in ${spellOut(step)}, up to ${full.own}${others}.` : "";
    return {
      shapes: frame + this.#density.draw(),
      legend: legendOf("columns", this.#kinds, `Time since boot.${bars}`),
    };
  }
}
