// Which part of the time axis is in view, and the mouse, touch and keys that change it.
import { scaleLinear } from "d3-scale";
import { select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import { type TimeAxis, Viewport } from "../write/timeline/axis";
import { OVERHANG } from "../write/timeline/plot";
import { byId, onKeys } from "./dom";

/** The nanoseconds in view at the deepest zoom. */
const LEAST_SPAN = 1000;
/** Past this, a double no longer places the view to a pixel. */
const MAX_FACTOR = 1e12;
const LEFT = 16;
const STEP = 2;

export class Zoom {
  readonly #behaviour = zoom<SVGSVGElement, unknown>();
  readonly #whole = scaleLinear();
  readonly #plot;

  constructor(
    private readonly svg: SVGSVGElement,
    private readonly axis: TimeAxis,
    onChange: () => void,
  ) {
    this.#plot = select(svg);
    this.#whole.domain([0, axis.length]);
    this.#behaviour
      .scaleExtent([1, Math.min(axis.length / LEAST_SPAN, MAX_FACTOR)])
      // Twice the usual pace: there are 35 doublings between a night and a microsecond.
      .wheelDelta(
        ({ deltaY, deltaMode, ctrlKey }: WheelEvent) => -deltaY * (deltaMode ? 0.1 : 0.004) * (ctrlKey ? 5 : 1),
      )
      .filter((event: MouseEvent | TouchEvent) => {
        // One finger scrolls the page until there is something to pan.
        if ("touches" in event) return event.touches.length > 1 || zoomTransform(svg).k > 1;
        return event.button === 0;
      })
      .clickDistance(3)
      .on("zoom", onChange);
    this.#plot.call(this.#behaviour).on("wheel.pan", (event: WheelEvent) => {
      if (Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
      event.preventDefault();
      this.#pan(-event.deltaX);
    });
    this.#measure();
    this.#showAll();

    const [zoomIn, zoomOut, showAll] = [() => this.#scale(STEP), () => this.#scale(1 / STEP), () => this.#showAll()];
    byId("zoom-in").onclick = zoomIn;
    byId("zoom-out").onclick = zoomOut;
    byId("zoom-all").onclick = showAll;
    onKeys(svg, {
      ...{ "+": zoomIn, "=": zoomIn, "-": zoomOut, "0": showAll, Home: showAll },
      ArrowLeft: () => this.#pan(svg.clientWidth / 8),
      ArrowRight: () => this.#pan(-svg.clientWidth / 8),
    });
  }

  get viewport(): Viewport {
    const [left, right] = this.#whole.range() as [number, number];
    const [from, to] = zoomTransform(this.svg).rescaleX(this.#whole).domain();
    return new Viewport(this.axis, left, right, from, to);
  }

  /** Shows the positions `from` to `to`, or as near to that as the limits allow. */
  show(from: number, to: number): void {
    const [least, most] = this.#behaviour.scaleExtent();
    const factor = Math.min(Math.max(this.axis.length / (to - from), least), most);
    this.#behaviour.transform(this.#plot, zoomIdentity.scale(factor));
    this.#behaviour.translateTo(this.#plot, this.#whole((from + to) / 2), 0);
  }

  /** Keeps the same times in view. */
  resize(): void {
    const { from, to } = this.viewport;
    this.#measure();
    this.show(from, to);
  }

  #measure(): void {
    const right = Math.max(this.svg.clientWidth - OVERHANG, 2 * LEFT);
    const extent: [[number, number], [number, number]] = [
      [LEFT, 0],
      [right, 0],
    ];
    this.#whole.range([LEFT, right]);
    this.#behaviour.extent(extent).translateExtent(extent);
  }

  #showAll(): void {
    this.#behaviour.transform(this.#plot, zoomIdentity);
  }

  #scale(factor: number): void {
    this.#behaviour.scaleBy(this.#plot, factor);
  }

  #pan(pixels: number): void {
    this.#behaviour.translateBy(this.#plot, pixels / zoomTransform(this.svg).k, 0);
  }
}
