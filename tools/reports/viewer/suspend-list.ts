// The list of suspends. Only the rows in view exist, so its length costs nothing.
import { spellOut } from "../write/timeline/axis";
import { symbolFor } from "../write/timeline/symbols";
import { byId, make, onKeys, picture } from "./dom";
import type { Row } from "./night";

const ROW_HEIGHT = 30;
const SPARE_ROWS = 5;
const SYMBOL_SIZE = 18;

function cells({ title, lines, place, causes }: Row): Element[] {
  const symbol = causes.length > 0 ? symbolFor(causes)(SYMBOL_SIZE / 2, SYMBOL_SIZE / 2) : "";
  const unit = place && place.time >= 60e9 ? 1e9 : 1e6;
  return [
    make("span", "number", title.replace("Suspend ", "#")),
    make("span", "time", place ? spellOut(Math.floor(place.time / unit) * unit) : ""),
    picture(symbol, SYMBOL_SIZE, SYMBOL_SIZE),
    make("span", "answer", lines[0]),
  ];
}

export class SuspendList {
  readonly #element = byId("list");
  readonly #resizes = new ResizeObserver(() => this.#draw());
  #rows: readonly Row[] = [];
  #chosen = -1;

  constructor(
    private readonly onChoose: (row: Row | undefined) => void,
    onEnter: (row: Row) => void,
  ) {
    const element = this.#element;
    const enter = (): void => {
      const row = this.#rows[this.#chosen];
      if (row) onEnter(row);
    };
    const move = (rows: number): void =>
      this.#choose(Math.min(Math.max(this.#chosen + rows, 0), this.#rows.length - 1));
    const page = (): number => Math.floor(element.clientHeight / ROW_HEIGHT) - 1;
    onKeys(element, {
      ...{ ArrowUp: () => move(-1), PageUp: () => move(-page()), Home: () => move(-Infinity) },
      ...{ ArrowDown: () => move(1), PageDown: () => move(page()), End: () => move(Infinity) },
      Enter: enter,
    });
    element.onclick = ({ target }) => {
      const index = (target as Element).closest<HTMLElement>("[role=option]")?.dataset.index;
      if (index !== undefined) this.#choose(Number(index));
    };
    element.ondblclick = enter;
    element.onscroll = () => this.#draw();
    this.#resizes.observe(element);
    byId("rows").replaceChildren();
  }

  close(): void {
    this.#resizes.disconnect();
  }

  /** The chosen row stays chosen if it is among them. */
  show(rows: readonly Row[]): void {
    const kept = rows.indexOf(this.#rows[this.#chosen] as Row);
    this.#rows = rows;
    byId("rows").replaceChildren();
    byId("rows").style.height = `${rows.length * ROW_HEIGHT}px`;
    this.#choose(Math.min(Math.max(kept, 0), rows.length - 1));
  }

  chooseNearest(distanceTo: (row: Row) => number): void {
    let [nearest, least] = [this.#chosen, Infinity];
    for (const [index, row] of this.#rows.entries()) {
      const distance = distanceTo(row);
      if (distance < least) [nearest, least] = [index, distance];
    }
    this.#choose(nearest);
  }

  #choose(index: number): void {
    const element = this.#element;
    this.#chosen = index;
    const top = index * ROW_HEIGHT;
    element.scrollTop = Math.min(Math.max(element.scrollTop, top + ROW_HEIGHT - element.clientHeight), top);
    this.#draw();
    this.onChoose(this.#rows[index]);
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.#element;
    const first = Math.max(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    const shown = this.#rows.slice(first, Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS);
    // A row that was made anew between the two clicks of a double click would lose it.
    const options = shown.map(
      (row, at) => document.getElementById(`row-${first + at}`) ?? this.#option(row, first + at),
    );
    for (const [at, option] of options.entries()) option.ariaSelected = String(first + at === this.#chosen);
    const holder = byId("rows");
    if (options.some((option, at) => holder.children[at] !== option)) holder.replaceChildren(...options);
    this.#element.setAttribute("aria-activedescendant", this.#chosen < 0 ? "" : `row-${this.#chosen}`);
  }

  #option(row: Row, index: number): HTMLElement {
    const option = make("div", "", ...cells(row));
    const position = { ariaPosInSet: String(index + 1), ariaSetSize: String(this.#rows.length) };
    Object.assign(option, { id: `row-${index}`, role: "option", ...position });
    Object.assign(option.style, { top: `${index * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
    option.dataset.index = String(index);
    return option;
  }
}
