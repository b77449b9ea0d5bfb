// The lines of pasted text, without what a terminal, a log or a mail has put round them.
import { detectEncoding } from "../../../text/encoding";
import type { Input } from "../input";
import { parseLogLine } from "../log-prefix";

/** A fault in pasted text. The reader adds the file's name. */
export class LineError extends Error {
  constructor(line: number, cause: string) {
    super(`line ${line}: ${cause}`);
  }
}

export interface Line {
  /** From 1. */
  readonly number: number;
  /** Trimmed, and never empty. */
  readonly text: string;
}

/** They are decoded anew on each walk, so that a large text is never held whole. */
export type Lines = Iterable<Line>;

const CHUNK_SIZE = 1 << 16;
const MAX_LINES = 1_000_000;
const MAX_LINE_LENGTH = 1_000_000;

/** The prompts of gdb's pager, old and new, and of `more` and `less`. */
export const PAGER = /^(?:-{2,3}Type <(?:RET|return)>|--More--|lines \d+-\d+|:$)/;

function clean(line: string): string {
  // No rule needs a longer run of spaces, and the patterns stay linear without one.
  const spaced = line.replace(/[\u00a0\u2028\u2029]/g, " ").replace(/\s{65,}/g, "  ");
  const { message } = parseLogLine(spaced.replace(/^[\s>]+/, ""));
  return message.trim().replace(/^`([^`]+)`$/, "$1");
}

function checkLength(line: string, number: number): void {
  if (line.length <= MAX_LINE_LENGTH) return;
  throw new LineError(number, `a line of a dump may have at most ${MAX_LINE_LENGTH} characters`);
}

function* walk(input: Input): Generator<Line> {
  const decoder = new TextDecoder(detectEncoding(input.read(0, CHUNK_SIZE)));
  let [rest, number] = ["", 0];
  for (let at = 0; at < input.size; at += CHUNK_SIZE) {
    const hasMore = at + CHUNK_SIZE < input.size;
    const chunk = rest + decoder.decode(input.read(at, CHUNK_SIZE), { stream: hasMore });
    // The next chunk may hold the rest of a line end.
    const held = hasMore ? (/\r{0,2}$/.exec(chunk.slice(-2))?.[0] ?? "") : "";
    const lines = chunk.slice(0, chunk.length - held.length).split(/\r{0,2}\n|\r/);
    rest = hasMore ? (lines.pop() as string) + held : "";
    for (const line of lines) {
      if (++number > MAX_LINES) throw new LineError(number, `a dump may have at most ${MAX_LINES} lines`);
      checkLength(line, number);
      const text = line && clean(line);
      if (text !== "") yield { number, text };
    }
    checkLength(rest, number + 1);
  }
}

export const linesOf = (input: Input): Lines => ({ [Symbol.iterator]: () => walk(input) });

export function someLine(lines: Lines, test: (text: string) => boolean): boolean {
  for (const { text } of lines) if (test(text)) return true;
  return false;
}
