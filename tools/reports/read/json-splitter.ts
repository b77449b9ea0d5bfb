// Cuts a JSON document into its reports as it streams by, so that JSON.parse never needs all of it.
import { quote } from "../../text/printable";
import { detectEncoding } from "../../text/encoding";
import { type Input, MIB, refusal } from "./input";

/** A report's text, or the document without its reports. */
export interface Piece {
  readonly kind: "report" | "outline";
  readonly text: string;
  /** The line that the text starts on. */
  readonly line: number;
}

const MAX_PIECE_LENGTH = 64 * MIB;
const MAX_DEPTH = 64;
const CHUNK_SIZE = 1 << 16;

function* textChunks(input: Input): Generator<string> {
  const encoding = detectEncoding(input.read(0, CHUNK_SIZE));
  const decoder = new TextDecoder(encoding, { fatal: true });
  for (let offset = 0; offset < input.size; offset += CHUNK_SIZE) {
    const bytes = input.read(offset, CHUNK_SIZE);
    try {
      yield decoder.decode(bytes, { stream: offset + CHUNK_SIZE < input.size });
    } catch {
      throw refusal(input, `this JSON is not valid ${encoding.toUpperCase()}; save it as UTF-8`);
    }
  }
}

/** Yields the outline as far as it is known before the first report, then each report, then the whole outline. */
export function* splitJson(input: Input): Generator<Piece> {
  let [line, depth, pieceLine, count] = [1, 0, 1, 0];
  let [inString, isEscaped] = [false, false];
  let place = "before" as "before" | "list" | "after";
  let outline = "";
  let piece = "";
  let listLine = 1;
  const fail = (cause: string): Error => refusal(input, `line ${line}: ${cause}`);

  for (const chunk of textChunks(input)) {
    let start = 0;
    const cutAt = (end: number): string => {
      const text = piece + chunk.slice(start, end);
      [piece, start] = ["", end];
      return text;
    };
    const checkGap = (end: number, expected: string): void => {
      const gap = cutAt(end).trim();
      if (gap !== expected) throw fail(`"reports" must be objects with commas between, but has ${quote(gap)}`);
    };
    for (let at = 0; at < chunk.length; at++) {
      const character = chunk[at];
      if (character === "\n") {
        if (inString) throw fail("not valid JSON: a string is not closed");
        line++;
      } else if (inString) {
        inString = isEscaped || character !== '"';
        isEscaped = !isEscaped && character === "\\";
      } else if (character === '"') {
        inString = true;
      } else if (character === "{" || character === "[") {
        if (++depth > MAX_DEPTH) throw fail(`nested deeper than the limit of ${MAX_DEPTH}`);
        if (place === "list" && depth === 3) {
          checkGap(at, count++ === 0 ? "" : ",");
          pieceLine = line;
        } else if (depth === 2 && character === "[") {
          const before = cutAt(at);
          outline += before;
          if (!/"reports"\s*:\s*$/.test(before)) continue;
          if (place === "after") throw fail('there is a second "reports" list');
          yield { kind: "outline", text: `${outline}[]}`, line: 1 };
          outline += cutAt(at + 1);
          [place, listLine] = ["list", line];
        }
      } else if (character === "}" || character === "]") {
        if (--depth === 2 && place === "list") yield { kind: "report", text: cutAt(at + 1), line: pieceLine };
        if (depth !== 1 || place !== "list") continue;
        checkGap(at, "");
        outline += "\n".repeat(line - listLine);
        place = "after";
      }
    }
    piece += chunk.slice(start);
    if (outline.length + piece.length > MAX_PIECE_LENGTH)
      throw fail(`one value is longer than ${MAX_PIECE_LENGTH / MIB} MiB`);
  }
  if (depth > 0) throw fail(`cut off at offset ${input.size}: the JSON is not closed`);
  if (place === "before") throw refusal(input, 'this JSON has no "reports" list');
  yield { kind: "outline", text: outline + piece, line: 1 };
}
