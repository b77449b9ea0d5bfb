// Lists of decimal or hexadecimal bytes, as Rust, C, Python, Go, gdb and `xxd -i` print them.
import { ENTRY_SIZE, HEADER_SIZE } from "../../../../abi/report-codec";
import { quote } from "../../../text/printable";
import { ByteSink, type Dumped, ONE_DUMP } from "./dumped";
import { LineError, type Lines } from "./lines";
import { type Item, listEvents, notAByte } from "./list-items";
import { EvenLines } from "./plain-hex";

/** The ways to write a byte. The first that every item fits is the list's; two that both fit leave it in doubt. */
const NOTATIONS = [
  { pattern: /^0x[\da-f]{2}$/i, radix: 16 },
  { pattern: /^0x[1-9a-f]?[\da-f]$/i, radix: 16 },
  { pattern: /^[\da-f]{2}$/i, radix: 16 },
  { pattern: /^[1-9a-f]?[\da-f]$/i, radix: 16 },
  { pattern: /^(?:1?[1-9]?\d|10\d|2[0-4]\d|25[0-5]|-(?:[1-9]\d?|1[01]\d|12[0-8]))$/, radix: 10 },
] as const;
type Notation = (typeof NOTATIONS)[number];

/** Nothing if the text has no list. */
function notationOf(lines: Lines): Notation | undefined {
  const tallies = NOTATIONS.map((notation) => ({ notation, misfits: 0, misfit: undefined as Item | undefined }));
  let first: Item | undefined;
  for (const event of listEvents(lines)) {
    for (const item of event.kind === "items" ? event.items : []) {
      first ??= item;
      for (const tally of tallies) {
        if (tally.notation.pattern.test(item.text)) continue;
        tally.misfits++;
        tally.misfit ??= item;
      }
    }
  }
  if (!first) return undefined;
  const { notation, misfit } = tallies.reduce((best, tally) => (tally.misfits < best.misfits ? tally : best));
  if (misfit && /^(?:0x[\da-f]{4,}|\d{4,})$/i.test(misfit.text)) {
    throw new LineError(
      misfit.line,
      `${quote(misfit.text)} is unreadable: it is not a byte, and the width and byte order of longer words cannot be told`,
    );
  }
  if (misfit) throw notAByte(misfit.line, misfit.text);
  if (tallies.some((other) => other.misfits === 0 && other.notation.radix !== notation.radix)) {
    throw new LineError(first.line, "these bytes could be decimal or hexadecimal. Print them with 0x in front");
  }
  return notation;
}

/** One list, or one for the header and others for the entries. Nothing if the text has none. */
export function readByteList(lines: Lines): Dumped | undefined {
  const notation = notationOf(lines);
  if (!notation) return undefined;
  const sink = new ByteSink();
  let widths = new EvenLines("bytes");
  let [firstLine, lastLine, listStart, listSize] = [0, 0, 0, 0];
  for (const event of listEvents(lines)) {
    if (event.kind === "end") {
      [listStart, listSize, widths] = [sink.size, sink.size - listStart, new EvenLines("bytes")];
    } else if (event.kind === "size") {
      if (sink.size === 0 || event.size === listSize) continue;
      throw new LineError(event.line, `a line is missing or extra: the array has ${listSize} bytes, not ${event.size}`);
    } else {
      lastLine = (event.items[0] as Item).line;
      firstLine ||= lastLine;
      const followsWholeStruct = listStart % ENTRY_SIZE === HEADER_SIZE && listSize <= ENTRY_SIZE;
      if (listStart > 0 && !followsWholeStruct) throw new LineError(lastLine, `another list starts here. ${ONE_DUMP}`);
      // Only numbers of one width fill their lines evenly.
      if (notation === NOTATIONS[0] && event.isWholeLine) widths.add(lastLine, event.items.length);
      for (const { line, text, times } of event.items) sink.add(line, [parseInt(text, notation.radix)], times);
    }
  }
  return { bytes: sink.bytes, firstLine, lastLine, addresses: "none" };
}
