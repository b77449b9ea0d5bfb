// Finds the rows of a dump among the prompts and titles around them.
import { quote } from "../../text/printable";
import { GDB, HEXDUMP, parseRow, type Row, sizeOf, type Style, STYLES, ZXDB } from "./dump-styles";

/** A fault in a dump. The reader adds the file's name. */
export class DumpError extends Error {
  constructor(line: number, cause: string) {
    super(`line ${line}: ${cause}`);
  }
}

export interface Dump {
  readonly style: Style;
  readonly rows: Row[];
  /** Trimmed. Line n is at index n - 1. */
  readonly lines: string[];
}

/** Less data than this on a line could be a date or a number in a title. */
const CONVINCING_SIZE = 8;
const MAX_LINES = 1_000_000;
const MAX_LINE_LENGTH = 1_000_000;

export const ONE_DUMP = "A file holds one dump; give a separate dump of the entries with --entries FILE";

function splitLines(text: string): string[] {
  return (
    text
      // eslint-disable-next-line no-control-regex -- the colours in a terminal's log
      .replace(/\x1b\[[\d;?]{0,32}[a-z]/gi, "")
      .replace(/[\u00a0\u2028\u2029]/g, " ")
      // No rule needs a longer run, and the patterns stay linear without one.
      .replace(/[^\S\r\n]{65,}/g, "  ")
      .split(/\r{0,2}\n|\r/, MAX_LINES + 1)
      .map((line) => line.replace(/^[\s>]+/, "").trimEnd())
  );
}

function firstFit(content: string): { style: Style; size: number } | undefined {
  for (const style of STYLES) {
    const row = parseRow(style, content, 0);
    if (typeof row === "object" && row.groups.length > 0) return { style, size: sizeOf(row) };
  }
  return undefined;
}

/** The style that accounts for the most bytes; failing that, one in which some line is a damaged row. */
function styleOf(lines: string[]): Style | undefined {
  const sizes = new Map<Style, number>();
  for (const content of lines) {
    const fit = firstFit(content);
    if (fit) sizes.set(fit.style, (sizes.get(fit.style) ?? 0) + fit.size);
  }
  const [best, size = 0] = [...sizes].sort(([, a], [, b]) => b - a)[0] ?? [];
  if (size >= CONVINCING_SIZE) return best;
  const isDamaged = (style: Style, line: string): boolean => typeof parseRow(style, line, 0) === "string";
  const styles = lines.some((line) => line.includes("??")) ? [ZXDB, ...STYLES] : STYLES;
  return styles.find((style) => lines.some((line) => isDamaged(style, line))) ?? best;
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

/** Nothing if no line of the text is a row of any dump. */
export function findRows(text: string): Dump | undefined {
  const lines = splitLines(text);
  if (lines.length > MAX_LINES) throw new DumpError(lines.length, `a dump may have at most ${MAX_LINES} lines`);
  const long = lines.findIndex((line) => line.length > MAX_LINE_LENGTH);
  if (long >= 0) throw new DumpError(long + 1, `a line of a dump may have at most ${MAX_LINE_LENGTH} characters`);
  const style = styleOf(lines);
  if (!style) return undefined;
  const rows: Row[] = [];
  for (const [index, content] of lines.entries()) {
    const row = parseRow(style, content, index + 1);
    if (typeof row === "object") {
      if (row.groups.length > 0 || (style === HEXDUMP && rows.length > 0)) rows.push(row);
      else if (style !== HEXDUMP) throw new DumpError(index + 1, "cut off: there is an address but no data");
      continue;
    }
    if (row !== undefined && !isTitle(style, content)) throw new DumpError(index + 1, damage(style, content, row));
    const other = firstFit(content);
    if (other && other.size >= CONVINCING_SIZE) {
      throw new DumpError(index + 1, `this line is not like the ${style.name} dump around it. ${ONE_DUMP}`);
    }
  }
  return rows.length > 0 ? { style, rows, lines } : undefined;
}
