export type Column = readonly [title: string, align: "left" | "right"];

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

/** About how many cells of a terminal the text fills. */
export function displayWidth(text: string): number {
  if (/^[ -\xff]*$/.test(text)) return text.length;
  return text.replace(/\p{M}/gu, "").replace(WIDE, "..").replace(/./gu, ".").length;
}

/** Indented lines with aligned columns, the titles first. */
export function* table(columns: readonly Column[], body: readonly (readonly string[])[]): Generator<string> {
  const rows = [columns.map(([title]) => title), ...body];
  const widths = columns.map((_, at) => rows.reduce((most, row) => Math.max(most, displayWidth(row[at] ?? "")), 0));
  for (const row of rows) {
    let line = "";
    for (const [at, cell] of row.entries()) {
      const padding = " ".repeat((widths[at] as number) - displayWidth(cell));
      line += columns[at]?.[1] === "right" ? `  ${padding}${cell}` : `  ${cell}${padding}`;
    }
    yield `${line.trimEnd()}\n`;
  }
}
