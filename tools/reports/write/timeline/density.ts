// Draws marks as columns, when there are too many to tell apart. Its memory does not grow with their number.
import { roundUp, type Viewport } from "./axis";
import { isAttempt, isCause, type Mark } from "./marks";
import type { Rows } from "./plot";
import { element, path, tenths } from "./shapes";

const LEAST_COLUMN_WIDTH = 4;
/** From the foot of a bar up. */
const CAUSES = ["woke", "blocked", "suspect"] as const;
const LEAST_BAR_HEIGHT = 4;
const STRIP_HEIGHT = 4;
/** The opacity of a strip for a source that was signaled for up to that share of a column. */
const SHADES = [
  [0.05, 0.3],
  [0.5, 0.6],
  [Infinity, 1],
] as const;

/** For each column, the count of each cause, and the share of it that spans cover. */
type Tally = Record<(typeof CAUSES)[number] | "covered", Float64Array>;

export class Density {
  /** The nanoseconds in a column. */
  readonly step: number;
  readonly #width: number;
  /** The left edge of the first column. */
  readonly #origin: number;
  readonly #columns: number;
  /** By the middle of the row. */
  readonly #tallies = new Map<number, Tally>();
  readonly #awake: Float64Array;

  constructor(
    private readonly viewport: Viewport,
    private readonly rows: Rows,
  ) {
    const { resolution, axis, from, left, right } = viewport;
    this.step = roundUp(LEAST_COLUMN_WIDTH * resolution);
    this.#width = this.step / resolution;
    // Columns start at round times, so that they keep their contents while the view pans.
    const offset = axis.boots[0]?.from ?? 0;
    this.#origin = left - ((((from + (offset % this.step)) % this.step) + this.step) % this.step) / resolution;
    this.#columns = Math.max(Math.ceil((right - this.#origin) / this.#width), 1);
    this.#awake = new Float64Array(this.#columns);
  }

  /** `from` and `to` are the mark's ends in pixels, within the view. */
  add(mark: Mark, from: number, to: number): void {
    if (isAttempt(mark)) return;
    const [start, end] = [(from - this.#origin) / this.#width, (to - this.#origin) / this.#width];
    const first = Math.min(Math.floor(start), this.#columns - 1);
    if (isCause(mark)) {
      (this.#tallyOf(mark)[mark.kind as (typeof CAUSES)[number]][first] as number)++;
      return;
    }
    const shares = mark.kind === "awake" ? this.#awake : this.#tallyOf(mark).covered;
    for (let column = first; column === first || column < end; column++) {
      // An instant covers nothing, and must still show.
      (shares[column] as number) += Math.max(Math.min(end, column + 1) - Math.max(start, column), Number.MIN_VALUE);
    }
  }

  /** The count that fills a row. The shared row may need more, which must not flatten the rows above it. */
  get full(): { own: number; shared: number } {
    const most = { own: 0, shared: 0 };
    for (const [y, tally] of this.#tallies) {
      const row = y === this.rows.shared ? "shared" : "own";
      for (let column = 0; column < this.#columns; column++) most[row] = Math.max(most[row], countIn(tally, column));
    }
    return { own: most.own || most.shared, shared: Math.max(most.own, most.shared) };
  }

  draw(): string {
    const { full, rows } = this;
    let shapes = rows.awake === undefined ? "" : this.#drawAwake(rows.awake + rows.height / 2);
    for (const [y, tally] of this.#tallies) {
      const foot = y + rows.height / 2 - STRIP_HEIGHT;
      shapes +=
        this.#drawStrip(tally.covered, foot) +
        this.#drawBars(tally, foot - 1, y === rows.shared ? full.shared : full.own);
    }
    return shapes;
  }

  #tallyOf({ rank }: Mark): Tally {
    const y = this.rows.y(rank);
    let tally = this.#tallies.get(y);
    if (!tally) {
      const zeros = (): Float64Array => new Float64Array(this.#columns);
      this.#tallies.set(y, (tally = { woke: zeros(), blocked: zeros(), suspect: zeros(), covered: zeros() }));
    }
    return tally;
  }

  #outline(column: number, foot: number, height: number, gap: number): string {
    const from = tenths(Math.max(this.#origin + column * this.#width, this.viewport.left));
    const to = tenths(Math.min(this.#origin + (column + 1) * this.#width - gap, this.viewport.right));
    return `M${from} ${tenths(foot)}v-${tenths(height)}H${Math.max(to, tenths(from + LEAST_COLUMN_WIDTH - 1))}V${tenths(foot)}z`;
  }

  #drawAwake(foot: number): string {
    const outlines = Array.from(this.#awake, (share, column) =>
      share > 0 ? this.#outline(column, foot, Math.max(Math.min(share, 1) * this.rows.height, 1), 0) : "",
    );
    return path("awake", outlines.join(""));
  }

  #drawStrip(covered: Float64Array, top: number): string {
    const outlines = SHADES.map(() => "");
    covered.forEach((share, column) => {
      const shade = SHADES.findIndex(([most]) => share <= most);
      if (share > 0) (outlines[shade] as string) += this.#outline(column, top + STRIP_HEIGHT, STRIP_HEIGHT, 0);
    });
    const shapes = outlines.map((d, at) => d && element("path", { class: "bar", opacity: SHADES[at]?.[1] ?? 1, d }));
    return shapes.join("");
  }

  #drawBars(tally: Tally, foot: number, full: number): string {
    const room = this.rows.height - STRIP_HEIGHT - 1;
    const outlines = { woke: "", blocked: "", suspect: "" };
    for (let column = 0; column < this.#columns; column++) {
      let base = foot;
      const total = countIn(tally, column);
      const whole = Math.max((total / full) * room, LEAST_BAR_HEIGHT);
      for (const cause of CAUSES) {
        const count = tally[cause][column] as number;
        if (count === 0) continue;
        const height = Math.max((count / total) * whole, 1);
        outlines[cause] += this.#outline(column, base, height, 1);
        base -= height;
      }
    }
    return CAUSES.map((cause) => path(cause, outlines[cause])).join("");
  }
}

function countIn(tally: Tally, column: number): number {
  return CAUSES.reduce((sum, cause) => sum + (tally[cause][column] as number), 0);
}
