// Cuts chosen values out of a JSON document as it streams by, so that JSON.parse never needs all of it.
import { InputError } from "../../text/input-error";
import { type Input, MIB, refusal } from "./input";
import { openingText, textChunks } from "./text-chunks";

/** The keys that lead to a value. An item of a list has the key `ITEM`. */
export type Path = readonly string[];
export const ITEM = "[]";

/** An object or a list. Each run of pieces that were cut from it has left one `{}`. */
export interface Piece {
  readonly path: Path;
  readonly text: string;
  /** The line of the document at some offsets of the text, starting with 0. */
  readonly lines: readonly (readonly [offset: number, line: number])[];
}

interface OpenPiece extends Piece {
  text: string;
  readonly lines: [number, number][];
}

/** The document ends before it is closed. */
export class CutOffError extends InputError {}

/** Parsed, a piece takes up to 15 times its length in memory. */
const MAX_PIECE_LENGTH = 2 * MIB;
const MAX_DEPTH = 256;

const [LINE_FEED, QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Array.from(
  '\n"\\[]{}',
  (text) => text.charCodeAt(0),
);

/** Up to 40 lines of a title, a command or a Markdown fence may come before the document. */
const OPENING = /^((?:[^\n]*\n){0,40}?[^\S\n]*)(?:\[\s*)?\{\s*(?:["}]|$)/;

/** The first of these keys tells whose JSON it is. */
const KINDS = {
  reports: "reports",
  traceEvents: "trace",
  ph: "trace",
  moniker: "inspect",
  payload: "inspect",
} as const;
const TELLING_KEY = new RegExp(`"(${Object.keys(KINDS).join("|")})"\\s*:`);

/** Whether the input starts with JSON that a key near its start shows to be ours, Inspect or a trace. */
export function startsAsKnownJson(input: Input): boolean {
  const opening = openingText(input);
  return OPENING.exec(opening)?.[1]?.trim() === "" && TELLING_KEY.test(opening);
}

/** Whose JSON the input is, if it is JSON. An object that nothing marks is ours, unless it follows other text. */
export function kindOfJson(input: Input): (typeof KINDS)[keyof typeof KINDS] | undefined {
  const opening = openingText(input);
  const title = OPENING.exec(opening)?.[1];
  if (title === undefined) return undefined;
  const isAlone = title.trim() === "";
  let tail = "";
  for (const text of isAlone ? textChunks(input) : [opening.slice(title.length)]) {
    const key = TELLING_KEY.exec(tail + text)?.[1];
    if (key !== undefined) return KINDS[key as keyof typeof KINDS];
    tail = text.slice(-32);
  }
  return isAlone ? "reports" : undefined;
}

/**
 * Yields each object or list that `isWanted` picks, as it closes, and so an inner one before the one that holds it.
 * What lies in no piece is checked only for its brackets and quotes.
 */
export function* splitJson(input: Input, isWanted: (path: Path) => boolean, strictForm?: string): Generator<Piece> {
  const title = OPENING.exec(openingText(input))?.[1] ?? "";
  const path: string[] = [];
  const closers: number[] = [];
  const pieces: OpenPiece[] = [];
  let line = title.split("\n").length;
  let [inString, isEscaped, hasEnded] = [false, false, false];
  // The last string is the key of a value that opens. Its offsets are negative once it lies in the chunk before.
  let [stringStart, stringEnd, previous, skip] = [0, 0, "", title.length];
  const fail = (cause: string): Error => refusal(input, `line ${line}: ${cause}`);

  for (const chunk of textChunks(input, strictForm)) {
    let taken = 0;
    const take = (end: number): void => {
      const piece = pieces.at(-1);
      if (piece) piece.text += chunk.slice(taken, end);
      taken = end;
      if (piece && piece.text.length > MAX_PIECE_LENGTH) {
        throw fail(`one value is longer than the limit of ${MAX_PIECE_LENGTH / MIB} MiB`);
      }
    };
    for (let at = skip; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      if (code === LINE_FEED) {
        if (inString) throw fail("not valid JSON: a string is not closed");
        line++;
      } else if (inString) {
        if (code === QUOTE && !isEscaped) [inString, stringEnd] = [false, at];
        isEscaped = code === BACKSLASH && !isEscaped;
      } else if (hasEnded) {
        // A closing fence, a prompt or a remark may follow, but more JSON would be lost.
        if (code === OPEN_OBJECT || code === CLOSE_OBJECT) {
          throw fail("not valid JSON: there is more after its end. Give each document as a file of its own");
        }
      } else if (code === QUOTE) {
        inString = true;
        stringStart = at + 1;
      } else if (code === OPEN_OBJECT || code === OPEN_LIST) {
        if (closers.length === MAX_DEPTH) throw fail(`nested deeper than the limit of ${MAX_DEPTH}`);
        if (closers.at(-1) === CLOSE_LIST) path.push(ITEM);
        else if (stringStart >= 0 && closers.length > 0) path.push(chunk.slice(stringStart, stringEnd));
        else if (closers.length > 0)
          path.push((previous + chunk).slice(previous.length + stringStart, previous.length + stringEnd));
        closers.push((code === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT) as number);
        if (!isWanted(path)) continue;
        take(at);
        pieces.push({ path: [...path], text: "", lines: [[0, line]] });
      } else if (code === CLOSE_OBJECT || code === CLOSE_LIST) {
        if (closers.pop() !== code) throw fail(`not valid JSON: unexpected ${chunk[at] as string}`);
        if (pieces.at(-1)?.path.length === path.length) {
          take(at + 1);
          yield pieces.pop() as Piece;
          leaveGap(pieces.at(-1), line);
        }
        path.pop();
        hasEnded = closers.length === 0;
      }
    }
    take(chunk.length);
    [stringStart, stringEnd, previous, skip] = [stringStart - chunk.length, stringEnd - chunk.length, chunk, 0];
  }
  if (!hasEnded) throw new CutOffError(fail(`cut off at offset ${input.size}: the JSON is not closed`).message);
}

/** Stands in for a piece in the one that held it. A long list of pieces must not make that one long. */
function leaveGap(holder: OpenPiece | undefined, line: number): void {
  if (!holder) return;
  const last = holder.lines.at(-1) as [number, number];
  if (last[0] > 0 && holder.text.slice(last[0]).trim() === ",") {
    holder.text = holder.text.slice(0, last[0]);
    last[1] = line;
  } else {
    holder.text += "{}";
    holder.lines.push([holder.text.length, line]);
  }
}
