const TERMINAL_INTERVAL_MS = 250;
const LOG_INTERVAL_MS = 10_000;
const CLEAR_LINE = "\r\x1b[K";

/** Says on standard error how far a long job is. A terminal keeps one line up to date, and a log gets few lines. */
export class StatusLine {
  readonly #isTerminal = process.stderr.isTTY;
  #shownAt = performance.now();
  #isShown = false;

  show(text: string): void {
    const now = performance.now();
    if (now - this.#shownAt < (this.#isTerminal ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
    this.#shownAt = now;
    this.#isShown = this.#isTerminal;
    process.stderr.write(this.#isTerminal ? `${CLEAR_LINE}${text}` : `${text}\n`);
  }

  /** Makes way for a message. */
  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
    this.#isShown = false;
  }
}
