// Steps through text whose line ends mean little, and knows the line of each place.
import { quote } from "../../../text/printable";
import { MIB } from "../input";
import { LineError, type Lines, PAGER } from "./lines";

const MAX_LENGTH = 8 * MIB;

export const ELLIPSIS = /\.{3}|…/y;

/** The text ends too soon. What came before it may be whole. */
export class CutError extends LineError {}

export class Scanner {
  readonly text: string;
  /** Never at a space. */
  at = 0;
  readonly #starts: number[] = [];
  readonly #numbers: number[] = [];

  constructor(lines: Lines) {
    const kept: string[] = [];
    let length = 0;
    for (const { number, text } of lines) {
      if (PAGER.test(text)) continue;
      this.#starts.push(length);
      this.#numbers.push(number);
      kept.push(text);
      length += text.length + 1;
      if (length > MAX_LENGTH)
        throw new LineError(number, `text with printed structs may have at most ${MAX_LENGTH / MIB} MiB`);
    }
    this.text = kept.join("\n");
  }

  get isAtLineStart(): boolean {
    return this.text[this.at - 1] === "\n";
  }

  moveTo(at: number): void {
    for (this.at = at; /\s/.test(this.text[this.at] ?? "");) this.at++;
  }

  /** `pattern` is sticky. */
  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  /** Moves past what the sticky `pattern` matches here, if it does. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.moveTo(pattern.lastIndex);
    return match;
  }

  lineAt(at: number): number {
    let [low, high] = [0, this.#starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.#starts[middle] as number) <= at) low = middle;
      else high = middle;
    }
    return this.#numbers[low] as number;
  }

  error(cause: string, at = this.at): LineError {
    return new LineError(this.lineAt(at), cause);
  }

  /** Says that `expected` should be here, and what is instead. */
  unexpected(expected: string, at = this.at): LineError {
    const rest = this.text.slice(at, at + 400);
    ELLIPSIS.lastIndex = 0;
    if (ELLIPSIS.test(rest)) {
      return this.error("cut off: the debugger left out what ... stands for. In gdb, set print elements unlimited", at);
    }
    if (/^(?:\^C)?Quit\b/.test(rest)) return new CutError(this.lineAt(at), "cut off: the output was stopped here");
    if (!/[\]})]/.test(rest)) return new CutError(this.lineAt(at), `cut off: ${expected} should come next`);
    return this.error(`${quote(rest.split("\n", 1)[0] as string)} is unreadable: ${expected} should be here`, at);
  }
}
