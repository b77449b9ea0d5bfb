// The timeline: the same painter as the SVG's, run again for each view.
import { roughly, TimeAxis } from "../write/timeline/axis";
import { type Legend, SAMPLE } from "../write/timeline/legend";
import { Painter } from "../write/timeline/painter";
import type { Rows } from "../write/timeline/plot";
import { box } from "../write/timeline/shapes";
import type { Caption } from "../write/timeline/symbols";
import { byId, make, picture } from "./dom";
import type { Night, Row } from "./night";
import type { SourceList } from "./source-list";
import { Zoom } from "./zoom";

/** The nanoseconds shown on each side of an instant. */
const LEAST_MARGIN = 5000;

export class Timeline {
  readonly #svg = document.querySelector("#plot") as SVGSVGElement;
  readonly #axis: TimeAxis;
  readonly #zoom: Zoom;
  readonly #resizes = new ResizeObserver(() => this.#resize());
  #rows: Rows;
  #chosen: Row | undefined;
  #frame = 0;

  /** `onPoint` gets a measure of how far each row is from a click. */
  constructor(
    private readonly night: Night,
    private readonly sources: SourceList,
    onPoint: (distanceTo: (row: Row) => number) => void,
  ) {
    this.#axis = new TimeAxis(night.boots);
    this.#rows = sources.measure(this.#svg);
    this.#zoom = new Zoom(this.#svg, this.#axis, () => this.#drawSoon());
    this.#resizes.observe(byId("chart"));
    this.#svg.onclick = ({ clientX }) => {
      const { from, left, resolution } = this.#zoom.viewport;
      const position = from + (clientX - this.#svg.getBoundingClientRect().left - left) * resolution;
      onPoint((row) => {
        const [start, end] = this.#endsOf(row) ?? [Infinity, Infinity];
        return Math.max(start - position, position - end, 0);
      });
    };
  }

  close(): void {
    this.#resizes.disconnect();
    cancelAnimationFrame(this.#frame);
  }

  /** Outlines a row, and pans to it if it is out of view. */
  choose(row: Row | undefined): void {
    this.#chosen = row;
    const { from, to } = this.#zoom.viewport;
    const [start, end] = (row && this.#endsOf(row)) ?? [from, to];
    if (end < from || start > to) this.#zoom.show(end - (to - from) / 2, end + (to - from) / 2);
    this.#drawSoon();
  }

  /** A suspend that never slept has no length, and is shown with what lies on each side of it. */
  zoomToSuspend(row: Row): void {
    const ends = this.#endsOf(row);
    if (!ends) return;
    const [start, end] = ends;
    const before = this.night.rows[this.night.rows.indexOf(row) - 1];
    const gap = start - ((before && this.#endsOf(before))?.[1] ?? 0);
    this.#showAround(start, end, row.suspend?.slept ? (end - start) / 4 : 1.5 * gap);
  }

  /** From the signal that ended a sleep to the report. */
  zoomToWake(row: Row): void {
    const ends = this.#endsOf(row);
    if (!ends) return;
    const [start, end] = ends;
    const wake = Math.min(start + (row.suspend?.slept ?? 0), end);
    this.#showAround(wake, end, end - wake);
  }

  #showAround(start: number, end: number, margin: number): void {
    this.#zoom.show(start - Math.max(margin, LEAST_MARGIN), end + Math.max(margin, LEAST_MARGIN));
    this.#svg.scrollIntoView({ block: "nearest" });
  }

  #endsOf({ place }: Row): [start: number, end: number] | undefined {
    if (!place) return undefined;
    return [this.#axis.position(place.boot, place.time), this.#axis.position(place.boot, place.time + place.length)];
  }

  #resize(): void {
    this.#rows = this.sources.measure(this.#svg);
    this.#zoom.resize();
  }

  #drawSoon(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  #draw(): void {
    const { viewport } = this.#zoom;
    const painter = new Painter(viewport, this.#rows);
    for (const mark of this.night.marks) painter.add(mark);
    const { shapes, legend } = painter.finish((number) => this.#captionOf(number));
    this.#svg.innerHTML = shapes + this.#outline();
    byId("span").textContent = `${roughly(viewport.to - viewport.from)} in view`;
    this.#showLegend(legend);
  }

  #captionOf(number: number): Caption {
    const { title, lines, suspend } = this.night.suspends.get(number) as Row;
    return { answer: `${title}: ${lines[0]}`, slept: suspend?.slept ?? 0 };
  }

  #outline(): string {
    const ends = this.#chosen && this.#endsOf(this.#chosen);
    if (!ends) return "";
    const { viewport } = this.#zoom;
    const [from, to] = [
      Math.max(viewport.pixel(ends[0]), viewport.left),
      Math.min(viewport.pixel(ends[1]), viewport.right),
    ];
    const { top, bottom } = this.#rows;
    return from > to + 1 ? "" : box("chosen", from - 1.5, top, to - from + 3, bottom - top);
  }

  #showLegend({ keys, note }: Legend): void {
    const items = keys.map(({ text, sample }) =>
      make("span", "key", picture(sample, SAMPLE.width, SAMPLE.height), text),
    );
    byId("legend").replaceChildren(...items, make("span", "note", note + this.night.caveat));
  }
}
