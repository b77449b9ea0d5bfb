// Finds lists of small numbers among other text, and splits them into their items.
import { HEADER_SIZE } from "../../../../abi/report-codec";
import { quote } from "../../../text/printable";
import { type Line, LineError, type Lines, PAGER } from "./lines";
import { strayLine } from "./plain-hex";

const ITEM = String.raw`(?:0x[\da-f]+|-?[\da-f]{1,3}|\d+)(?: <repeats \d+ times>)?`;
const COMMA_RUN = String.raw`(?:${ITEM} ?,\s*){5}`;
const SPACE_RUN = String.raw`(?:(?:0x[\da-f]{1,2}|-?[\da-f]{1,3})\s+){7}`;
/** Too few numbers for a header, so a list of something else. */
const SHORT_LIST = String.raw`(?:\w{1,4}(?:, ?| )){1,${HEADER_SIZE - 2}}\w{1,4} ?[\]})]`;
const BRACKETED = new RegExp(String.raw`[[{(]\s*(?!${SHORT_LIST})(?=${COMMA_RUN}|${SPACE_RUN})`, "gi");
const SHORT_LISTS = new RegExp(String.raw`[[{(] ?${SHORT_LIST}`, "g");
/** At the start of a line, or after a label. Pairs of digits between spaces are a hex dump instead. */
const UNBRACKETED = new RegExp(String.raw`(?:^|[:=] ?)(?=${COMMA_RUN}|(?!(?:\S\S\s+){7})${SPACE_RUN})`, "i");
/** A line with many of these is part of a list, whatever else is in it. */
const ITEM_AND_COMMA = /\b(?:0x)?[\da-f]{1,3},/gi;
const TOKEN = /<repeats \d+ times>|[\]}),]|[^\s\]}),]+/g;
const LOOKAHEAD = 8;

/** One number of a list, or a run of equal ones. */
export interface Item {
  readonly line: number;
  readonly text: string;
  times: number;
}

export type ListEvent =
  | { readonly kind: "items"; readonly items: Item[]; readonly isWholeLine: boolean }
  | { readonly kind: "end" }
  /** The size that `xxd -i` declares after its array. */
  | { readonly kind: "size"; readonly line: number; readonly size: number };

interface OpenList {
  readonly line: number;
  readonly isBracketed: boolean;
  hasCommas?: boolean;
  endsInItem?: boolean;
}

export const notAByte = (line: number, text: string): LineError =>
  new LineError(line, `${quote(text)} is unreadable: it is not a byte like the others of this list`);

/** Each line, and its text with the start of the next few, since a list may have one number on each. */
function* withLookahead(lines: Lines): Generator<[Line, string]> {
  const queue: Line[] = [];
  const next = (): [Line, string] => {
    const line = queue.shift() as Line;
    return [line, [line.text, ...queue.map(({ text }) => text.slice(0, 60))].join(" ")];
  };
  for (const line of lines) if (queue.push(line) > LOOKAHEAD) yield next();
  while (queue.length > 0) yield next();
}

/** Where the items of the next list start in this line, from `from` on. */
function findStart({ number, text }: Line, extended: string, from: number): [OpenList, number] | undefined {
  BRACKETED.lastIndex = from;
  const bracket = BRACKETED.exec(extended);
  if (bracket && bracket.index < text.length) return [{ line: number, isBracketed: true }, BRACKETED.lastIndex];
  const label = from === 0 ? UNBRACKETED.exec(extended) : null;
  const start = label ? label.index + label[0].length : Infinity;
  if (start < text.length) return [{ line: number, isBracketed: false }, start];
  const rest = text.slice(from, from + 400).replace(SHORT_LISTS, "");
  if ((rest.match(ITEM_AND_COMMA)?.length ?? 0) < LOOKAHEAD) return undefined;
  const cause = "it is part of a list of bytes whose start is damaged or missing";
  throw new LineError(number, `${quote(text.slice(from))} is unreadable: ${cause}`);
}

/** The items of this line from `from` on, and the place after the list's closing bracket, if it is here. */
function readItems(list: OpenList, { number, text }: Line, from: number): { items: Item[]; end?: number } {
  const items: Item[] = [];
  TOKEN.lastIndex = from;
  for (let token = TOKEN.exec(text)?.[0]; token !== undefined; token = TOKEN.exec(text)?.[0]) {
    const last = list.endsInItem ? items.at(-1) : undefined;
    if (token === "]" && !list.isBracketed) throw new LineError(list.line, "the start of this list is missing");
    if ("]})".includes(token)) return { items, end: TOKEN.lastIndex };
    if (/\.\.\.|…/.test(token)) throw new LineError(number, "cut off: the list was shortened where it has ...");
    if (last && token.startsWith("<repeats")) {
      last.times = Number(/\d+/.exec(token));
    } else if (token === ",") {
      if (!list.endsInItem || list.hasCommas === false) throw new LineError(number, "a byte is missing before a comma");
      [list.hasCommas, list.endsInItem] = [true, false];
    } else {
      if (last && (list.hasCommas ??= false)) throw notAByte(number, `${last.text} ${token}`);
      items.push({ line: number, text: token, times: 1 });
      list.endsInItem = true;
    }
  }
  return { items };
}

export function* listEvents(lines: Lines): Generator<ListEvent> {
  let list: OpenList | undefined;
  let stray: Line | undefined;
  for (const [line, extended] of withLookahead(lines)) {
    const { number, text } = line;
    if (list?.isBracketed && PAGER.test(text)) continue;
    if (list && !list.isBracketed && !/^(?:-?\d|[\da-f]{1,2}\b|\])/i.test(text)) {
      if (text === "*" || PAGER.test(text)) throw strayLine(line);
      [list, stray] = [undefined, line];
      yield { kind: "end" };
    }
    for (let at = 0; at < text.length;) {
      if (!list) [list, at] = findStart(line, extended, at) ?? [undefined, at];
      if (!list) break;
      if (stray && !list.isBracketed) throw strayLine(stray);
      const { items, end } = readItems(list, line, at);
      if (items.length > 0) yield { kind: "items", items, isWholeLine: at === 0 };
      if (end === undefined) break;
      [list, at] = [undefined, end];
      yield { kind: "end" };
    }
    const size = /_len\s*=\s*(\d+);/i.exec(text)?.[1];
    if (size !== undefined) yield { kind: "size", line: number, size: Number(size) };
  }
  if (list?.isBracketed) throw new LineError(list.line, "cut off: the list that starts here is never closed");
  if (list) yield { kind: "end" };
}
