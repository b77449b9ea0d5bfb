export type Column = readonly [title: string, align: "left" | "right"];

/** Not a literal, since Node would look up these classes at every start. */
const WIDE = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]`;
let wide: RegExp | undefined;

/** About how many cells of a terminal the text fills. */
export function displayWidth(text: string): number {
  if (/^[ -\xff]*$/.test(text)) return text.length;
  return text
    .replace(/\p{M}/gu, "")
    .replace((wide ??= new RegExp(WIDE, "gu")), "..")
    .replace(/./gu, ".").length;
}

/** The cells of a longer table are made twice rather than held. */
const MAX_HELD_ROWS = 1000;

/** Indented lines with aligned columns, the titles first. */
export function* table<Item>(
  columns: readonly Column[],
  items: readonly Item[],
  cellsOf: (item: Item, index: number) => string[],
): Generator<string> {
  const held = items.length <= MAX_HELD_ROWS ? items.map(cellsOf) : [];
  const rowAt = (index: number): string[] => held[index] ?? cellsOf(items[index] as Item, index);
  const widths = columns.map(([title]) => title.length);
  for (let index = 0; index < items.length; index++) {
    rowAt(index).forEach((cell, at) => (widths[at] = Math.max(widths[at] as number, displayWidth(cell))));
  }
  function line(cells: string[]): string {
    let text = "";
    cells.forEach((cell, at) => {
      const padding = " ".repeat((widths[at] as number) - displayWidth(cell));
      if (columns[at]?.[1] === "right") text += `  ${padding}${cell}`;
      else if (at < cells.length - 1) text += `  ${cell}${padding}`;
      else if (cell !== "") text += `  ${cell}`;
    });
    return `${text}\n`;
  }
  yield line(columns.map(([title]) => title));
  for (let index = 0; index < items.length; index++) yield line(rowAt(index));
}
