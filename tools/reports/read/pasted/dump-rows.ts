// Finds the rows of a dump among the prompts and titles around them.
import { quote } from "../../../text/printable";
import { GDB, HEXDUMP, parseRow, type Row, sizeOf, type Style, STYLES, ZXDB } from "./dump-styles";
import { ONE_DUMP } from "./dumped";
import { type Line, LineError, type Lines, someLine } from "./lines";

export interface Dump {
  readonly style: Style;
  readonly lines: Lines;
}

/** Less data than this on a line could be a date or a number in a title. */
const CONVINCING_SIZE = 8;

function firstFit(content: string): { style: Style; size: number } | undefined {
  for (const style of STYLES) {
    const row = parseRow(style, content, 0);
    if (typeof row === "object" && row.groups.length > 0) return { style, size: sizeOf(row) };
  }
  return undefined;
}

/** The style that accounts for the most bytes, if they are enough to make a dump. */
export function findDump(lines: Lines): Dump | undefined {
  const sizes = new Map<Style, number>();
  for (const { text } of lines) {
    const fit = firstFit(text);
    if (fit) sizes.set(fit.style, (sizes.get(fit.style) ?? 0) + fit.size);
  }
  const [style, size = 0] = [...sizes].sort(([, a], [, b]) => b - a)[0] ?? [];
  return style && size >= CONVINCING_SIZE ? { style, lines } : undefined;
}

/** A style in which some line is a damaged row, or a short one, so that the refusal can say what is wrong. */
export function findDamagedDump(lines: Lines): Dump | undefined {
  const damaged = new Set<Style>();
  let fitting: Style | undefined;
  for (const { text } of lines) {
    for (const style of STYLES) if (typeof parseRow(style, text, 0) === "string") damaged.add(style);
    fitting ??= firstFit(text)?.style;
  }
  const styles = damaged.has(ZXDB) && someLine(lines, (text) => text.includes("??")) ? [ZXDB] : STYLES;
  const style = styles.find((candidate) => damaged.has(candidate)) ?? fitting;
  return style && { style, lines };
}

function damage(style: Style, content: string, piece: string): string {
  if (piece === "??") return "a byte is unreadable (??): the debugger could not read that memory";
  if (content.includes("Cannot access memory")) return "a byte is unreadable: gdb could not access that memory";
  const advice = style === GDB ? "; use x/xb, x/xw or x/xg" : "";
  return `${quote(piece)} is unreadable: it is not the hexadecimal that ${style.name} prints here${advice}`;
}

/** A title can start with a number, such as a date, but it does not go on like a row. */
const isTitle = (style: Style, content: string): boolean =>
  style === HEXDUMP && (content.match(/\s[\da-f]{2,16}(?=\s)/gi)?.length ?? 0) < 2 && /\s[g-z]*[a-z]{3}/i.test(content);

export const isRow = (item: Row | Line): item is Row => "groups" in item;

/** The rows, and the other lines among them. Refuses a damaged row. */
export function* rowsAndLines({ style, lines }: Dump): Generator<Row | Line> {
  let hasRows = false;
  for (const line of lines) {
    const { number, text } = line;
    const row = parseRow(style, text, number);
    if (typeof row === "object") {
      if (row.groups.length === 0 && style !== HEXDUMP) {
        throw new LineError(number, "cut off: there is an address but no data");
      }
      hasRows ||= row.groups.length > 0;
      if (hasRows) yield row;
      continue;
    }
    if (row !== undefined && !isTitle(style, text)) throw new LineError(number, damage(style, text, row));
    if ((firstFit(text)?.size ?? 0) >= CONVINCING_SIZE) {
      throw new LineError(number, `this line is not like the ${style.name} dump around it. ${ONE_DUMP}`);
    }
    yield line;
  }
}

export function* rowsOf(dump: Dump): Generator<Row> {
  for (const item of rowsAndLines(dump)) if (isRow(item)) yield item;
}
