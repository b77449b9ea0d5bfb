// Lists of decimal or hexadecimal bytes, as Rust, C, Python, Go, gdb and `xxd -i` print them.
import { ENTRY_SIZE, HEADER_SIZE } from "../../../../abi/report-codec";
import { quote } from "../../../text/printable";
import { ByteSink, type Dumped, ONE_DUMP } from "./dumped";
import { type Line, LineError, type Lines, PAGER } from "./lines";
import { EvenLines, strayLine } from "./plain-hex";

const ITEM = String.raw`(?:0x[\da-f]+|-?[\da-f]{1,3}|\d+)(?: <repeats \d+ times>)?`;
const COMMA_RUN = String.raw`(?:${ITEM} ?,\s*){5}`;
const SPACE_RUN = String.raw`(?:(?:0x[\da-f]{1,2}|-?[\da-f]{1,3})\s+){7}`;
/** In brackets or, without them, from the start of a line or a label. Spaces alone also part the bytes of a hex dump. */
const BRACKETED = new RegExp(String.raw`[[{(]\s*(?=${COMMA_RUN}|${SPACE_RUN})`, "i");
const UNBRACKETED = new RegExp(String.raw`(?:^|[:=] ?)(?=${COMMA_RUN}|(?!(?:\S\S\s+){7})${SPACE_RUN})`, "i");
/** A line with many of these is part of a list, whatever else is in it. */
const ITEM_AND_COMMA = /\b(?:0x)?[\da-f]{1,3},/gi;
const TOKEN = /<repeats \d+ times>|[\]}),]|[^\s\]}),]+/g;
const LOOKAHEAD = 8;

/** One number of a list, or a run of equal ones. */
interface Item {
  readonly line: number;
  readonly text: string;
  times: number;
}

/** What a walk meets: the items of a line, with whether they fill it, or the end of a list. */
type Step = { readonly items: Item[]; readonly isWholeLine: boolean } | { readonly declaredSize: Line } | "end";

/** Each line, with the start of the next few, since a list may have one number on each. */
function* withLookahead(lines: Lines): Generator<[Line, string]> {
  const queue: Line[] = [];
  const next = (): [Line, string] => [queue.shift() as Line, queue.map(({ text }) => text.slice(0, 60)).join(" ")];
  for (const line of lines) if (queue.push(line) > LOOKAHEAD) yield next();
  while (queue.length > 0) yield next();
}

function findStart(text: string, ahead: string): { at: number; isBracketed: boolean } | undefined {
  for (const pattern of [BRACKETED, UNBRACKETED]) {
    const match = pattern.exec(`${text} ${ahead}`);
    const isBracketed = pattern === BRACKETED;
    if (match && match.index + (isBracketed ? 0 : match[0].length) < text.length) {
      return { at: match.index + match[0].length, isBracketed };
    }
  }
  return undefined;
}

const unreadable = (line: number, text: string): LineError =>
  new LineError(line, `${quote(text)} is unreadable: it is not a byte like the others of this list`);

function* walk(lines: Lines): Generator<Step> {
  let open: { isBracketed: boolean; line: number } | undefined;
  let stray: Line | undefined;
  let hasCommas: boolean | undefined;
  let previous: "item" | "comma" | undefined;
  for (const [line, ahead] of withLookahead(lines)) {
    const { number } = line;
    let { text } = line;
    if (open?.isBracketed && PAGER.test(text)) continue;
    if (open && !open.isBracketed && !/^(?:-?\d|[\da-f]{1,2}\b)/i.test(text)) {
      if (text === "*" || PAGER.test(text)) throw strayLine(line);
      [open, stray] = [undefined, line];
      yield "end";
    }
    while (text !== "") {
      if (!open) {
        const start = findStart(text, ahead);
        if (stray && start && !start.isBracketed) throw strayLine(stray);
        if (!start) {
          if (/_len\s*=\s*\d+;/i.test(text)) yield { declaredSize: line };
          if ((text.slice(0, 400).match(ITEM_AND_COMMA)?.length ?? 0) < LOOKAHEAD) break;
          throw new LineError(
            number,
            `${quote(text)} is unreadable: it is part of a list of bytes whose start is damaged or missing`,
          );
        }
        [open, hasCommas, previous] = [{ isBracketed: start.isBracketed, line: number }, undefined, undefined];
        text = text.slice(start.at);
      }
      const items: Item[] = [];
      let end: number | undefined;
      for (const { 0: token, index } of text.matchAll(TOKEN)) {
        const last = items.at(-1);
        if ("]})".includes(token)) end = index + 1;
        else if (/\.\.\.|…/.test(token))
          throw new LineError(number, "cut off: the list was shortened where it has ...");
        else if (token.startsWith("<repeats") && last && previous === "item") last.times = Number(/\d+/.exec(token));
        else if (token === ",") {
          if (previous !== "item" || hasCommas === false)
            throw new LineError(number, "a byte is missing before a comma");
          [hasCommas, previous] = [true, "comma"];
        } else {
          // A list may leave out the comma at the end of a line.
          if (previous === "item" && last && (hasCommas ??= false)) throw unreadable(number, `${last.text} ${token}`);
          items.push({ line: number, text: token, times: 1 });
          previous = "item";
        }
        if (end !== undefined) break;
      }
      if (items.length > 0) yield { items, isWholeLine: text === line.text };
      text = end === undefined ? "" : text.slice(end);
      if (end === undefined) continue;
      if (!open.isBracketed && line.text.endsWith("]"))
        throw new LineError(open.line, "the start of this list is missing: it is closed, but never opened");
      open = undefined;
      yield "end";
    }
  }
  if (open?.isBracketed) throw new LineError(open.line, "cut off: the list that starts here is never closed");
  if (open) yield "end";
}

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
  for (const step of walk(lines)) {
    for (const item of typeof step === "object" && "items" in step ? step.items : []) {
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
  if (misfit) throw unreadable(misfit.line, misfit.text);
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
  for (const step of walk(lines)) {
    if (step === "end") {
      [listStart, listSize, widths] = [sink.size, sink.size - listStart, new EvenLines("bytes")];
    } else if ("declaredSize" in step) {
      const { number, text } = step.declaredSize;
      const declared = Number(/=\s*(\d+);/.exec(text)?.[1]);
      if (sink.size === 0 || declared === listSize) continue;
      throw new LineError(number, `a line is missing or extra: the array has ${listSize} bytes, not ${declared}`);
    } else {
      lastLine = (step.items[0] as Item).line;
      firstLine ||= lastLine;
      const followsWholeStruct = listStart % ENTRY_SIZE === HEADER_SIZE && listSize <= ENTRY_SIZE;
      if (listStart > 0 && !followsWholeStruct) throw new LineError(lastLine, `another list starts here. ${ONE_DUMP}`);
      // Only numbers of one width fill their lines evenly.
      if (notation === NOTATIONS[0] && step.isWholeLine) widths.add(lastLine, step.items.length);
      for (const { line, text, times } of step.items) sink.add(line, [parseInt(text, notation.radix)], times);
    }
  }
  return { bytes: sink.bytes, firstLine, lastLine, addresses: "none" };
}
