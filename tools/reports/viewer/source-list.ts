// The ranked sources, which are also the names of the timeline's rows.
import { type Lane, type Lanes, lanesOf, percentOf, type Ranking, systemLane } from "../write/timeline/lanes";
import type { Rows } from "../write/timeline/plot";
import { button, byId, make } from "./dom";

const FIRST_LANES = 7;
const MORE_LANES = 25;

/** The sources of one lane. */
export interface Choice {
  readonly name: string;
  has(rank: number | undefined): boolean;
}

function heading(lane: Lane): HTMLElement[] {
  const { name, figures, share } = lane;
  const meter = make("span", "meter");
  meter.style.width = `${100 * share}%`;
  const parts = [make("span", "name", name), make("span", "share", percentOf(lane))];
  return [...parts, make("span", "figures", figures), meter];
}

export class SourceList {
  readonly #element = byId("lanes");
  #most = FIRST_LANES;
  #lanes: Lanes;
  #chosen: number | undefined;

  constructor(
    private readonly ranking: Ranking,
    private readonly onChoose: (choice: Choice | undefined) => void,
  ) {
    this.#lanes = this.#fill();
  }

  /** Chooses a lane by its index, or none. */
  choose(index: number | undefined): void {
    const lanes = this.#lanes;
    this.#chosen = index;
    for (const [at, source] of this.#element.querySelectorAll("button.source").entries()) {
      source.setAttribute("aria-pressed", String(at === index));
    }
    const lane = index === undefined ? undefined : lanes.list[index];
    this.onChoose(lane && { name: lane.name, has: (rank) => lanes.indexOf(rank) === index });
  }

  /** Where the style sheet has put the rows, from the top of `plot`. */
  measure(plot: Element): Rows {
    const origin = plot.getBoundingClientRect().top;
    const tracks = [...this.#element.querySelectorAll(".track")].map((track) => track.getBoundingClientRect());
    const [awake, ...middles] = tracks.map(({ top, height }) => Math.round(top + height / 2 - origin));
    const [first, last] = [tracks[0], tracks.at(-1)] as [DOMRect, DOMRect];
    const lanes = this.#lanes;
    return {
      top: (this.#element.firstElementChild as Element).getBoundingClientRect().top - origin,
      bottom: last.bottom - origin,
      height: first.height - 8,
      awake,
      shared: lanes.shared === undefined ? undefined : middles[lanes.shared],
      y: (rank) => middles[lanes.indexOf(rank)] as number,
    };
  }

  #fill(): Lanes {
    const lanes = lanesOf(this.ranking, this.#most);
    const sources = lanes.list.map((lane, index) => {
      const source = button("", () => this.choose(index === this.#chosen ? undefined : index));
      source.append(...heading(lane));
      source.setAttribute("aria-pressed", "false");
      return Object.assign(source, { className: "source", title: `${lane.name}\n${lane.figures}` });
    });
    const headings = [make("div", "source", ...heading(systemLane(this.ranking))), ...sources];
    this.#element.replaceChildren(...headings.map((head) => make("div", "lane", head, make("div", "track"))));
    if (this.ranking.sources.length > this.#most) {
      const more = button("Show more sources", () => this.#showMore());
      this.#element.append(Object.assign(more, { id: "more" }));
    }
    return lanes;
  }

  #showMore(): void {
    const firstNew = this.#most - 1;
    this.#most += MORE_LANES;
    this.#lanes = this.#fill();
    this.choose(this.#chosen !== undefined && this.#chosen < firstNew ? this.#chosen : undefined);
    this.#element.querySelectorAll<HTMLElement>("button.source")[firstNew]?.focus();
  }
}
