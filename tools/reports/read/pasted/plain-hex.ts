// A dump without addresses, in which only the even width of the lines can show a gap.
import { quote } from "../../../text/printable";
import { bytesOf, isSwapped, unknownOrder } from "./dump-order";
import { type Dump, isRow, rowsAndLines } from "./dump-rows";
import { type Row, sizeOf } from "./dump-styles";
import { ByteSink, type Dumped } from "./dumped";
import { type Line, LineError, PAGER } from "./lines";

/** Refuses lines of uneven width. Only the last may be shorter. */
export class EvenLines {
  #first: { line: number; size: number } | undefined;
  #short: LineError | undefined;

  constructor(private readonly unit: string) {}

  add(line: number, size: number): void {
    if (this.#short) throw this.#short;
    const first = (this.#first ??= { line, size });
    if (size > first.size) throw this.#uneven(first.line, first.size, size);
    if (size < first.size) this.#short = this.#uneven(line, size, first.size);
  }

  #uneven(line: number, size: number, usual: number): LineError {
    return new LineError(line, `${this.unit} are missing: this line has ${size}, and others have ${usual}`);
  }
}

export const strayLine = ({ number, text }: Line): LineError =>
  new LineError(number, `${quote(text)} is unreadable, and no address shows what it stands for`);

export function readPlainHex(dump: Dump): Dumped | undefined {
  const swapped = isSwapped(dump);
  const [sink, widths] = [new ByteSink(), new EvenLines("bytes")];
  let first: Row | undefined;
  let stray: Line | undefined;
  let lastLine = 0;
  for (const item of rowsAndLines(dump)) {
    if (!isRow(item)) {
      if (first && (item.text === "*" || PAGER.test(item.text))) throw strayLine(stray ?? item);
      if (first) stray ??= item;
      continue;
    }
    if (stray) throw strayLine(stray);
    first ??= item;
    widths.add((lastLine = item.line), sizeOf(item));
    sink.add(item.line, bytesOf(item, swapped));
  }
  if (!first) return undefined;
  const mayBeWords = first.groups.length === 1 && [4, 8].includes(sizeOf(first));
  const suspicion = mayBeWords ? unknownOrder(first) : undefined;
  return { bytes: sink.bytes, firstLine: first.line, lastLine, addresses: "none", suspicion };
}
