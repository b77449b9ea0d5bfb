// Finds the few lines that matter in a log, without taking the others apart.

/** A longer line is none of the kernel's, and only its end is kept. */
const MAX_LINE_LENGTH = 4096;
/** Of a stretch of other lines, about this many are looked at for their stamps. */
const SAMPLES = 16;

export interface LineSink {
  /** A global pattern that every wanted line matches. It is asked for again after each. */
  readonly wanted: RegExp;
  /** A wanted line. `mayBeCut`: the log ends in it, before its line end. */
  line(text: string, number: number, mayBeCut: boolean): void;
  /** One of the other lines. The last before a wanted line is always among them. */
  sample(text: string): void;
}

/** Takes a log's text in pieces of any size, with any line ends. */
export class LineFinder {
  #rest = "";
  #number = 1;

  constructor(private readonly sink: LineSink) {}

  write(piece: string): void {
    let text = this.#rest + piece;
    // A carriage return at the end may be half of a line end.
    let end = text.length;
    while (text[end - 1] === "\r") end--;
    const held = end < text.length ? "\r" : "";
    text = text.slice(0, end);
    if (text.includes("\r")) text = text.replace(/\r+\n?|\n\r(?![\r\n])/g, "\n");
    end = text.lastIndexOf("\n") + 1;
    this.#rest = text.slice(Math.max(end, text.length - MAX_LINE_LENGTH)) + held;
    this.#scan(text.slice(0, end));
  }

  end(): void {
    if (this.#rest.endsWith("\r")) this.write("\n");
    else if (this.#rest) this.sink.line(this.#rest, this.#number, true);
    this.#rest = "";
  }

  #scan(text: string): void {
    for (let at = 0; at < text.length;) {
      const { wanted } = this.sink;
      wanted.lastIndex = at;
      const hit = wanted.exec(text)?.index;
      const start = hit === undefined ? text.length : text.lastIndexOf("\n", hit) + 1;
      this.#pass(text, at, start);
      if (hit === undefined) return;
      const end = text.indexOf("\n", hit);
      this.sink.line(text.slice(Math.max(start, end - MAX_LINE_LENGTH), end), this.#number++, false);
      at = end + 1;
    }
  }

  #pass(text: string, from: number, to: number): void {
    // A short stretch is looked at whole.
    const stride = to - from > MAX_LINE_LENGTH ? (to - from) / SAMPLES : 0;
    for (let at = from, due = from; at < to; this.#number++) {
      const end = text.indexOf("\n", at);
      if (at >= due || end + 1 === to) {
        this.sink.sample(text.slice(Math.max(at, end - MAX_LINE_LENGTH), end));
        due = at + stride;
      }
      at = end + 1;
    }
  }
}
