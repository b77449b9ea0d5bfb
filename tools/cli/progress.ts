import { writeSync } from "node:fs";
import { isatty } from "node:tty";

const INTERVAL_MS = 250;
const CLEAR_LINE = "\r\x1b[K";

/** Shows on a terminal how far through its input a long job is. A short one shows nothing. */
export class Progress {
  #isOn = true;
  #hasOutput = false;
  #isShown = false;
  #due = Date.now() + INTERVAL_MS;
  #pass = 1;
  #offset = 0;

  /** `offset` of `size` bytes have been read. Going back starts the next pass. */
  update(offset: number, size: number): void {
    if (!this.#isOn) return;
    if (offset < this.#offset && this.#offset > size / 2) this.#pass++;
    // A jump to the end is only a look at the file's tail.
    this.#offset = offset - this.#offset > size / 2 ? 0 : offset;
    if (Date.now() < this.#due) return;
    this.#due = Date.now() + INTERVAL_MS;
    // Asked only now, since a short job should not have to load the module that knows.
    if (!isatty(2) || (this.#hasOutput && isatty(1))) {
      this.stop();
      return;
    }
    this.#isShown = true;
    const percent = Math.floor((100 * this.#offset) / size);
    writeSync(2, `${CLEAR_LINE}reading ${Math.ceil(size / 2 ** 20)} MiB, pass ${this.#pass}: ${percent}%`);
  }

  /** Ends the display if the output that is about to be written shares its terminal. */
  yieldToOutput(): void {
    this.#hasOutput = true;
    if (this.#isShown && isatty(1)) this.stop();
  }

  /** Makes way for a message. */
  clear(): void {
    if (this.#isShown) writeSync(2, CLEAR_LINE);
    this.#isShown = false;
  }

  stop(): void {
    this.clear();
    this.#isOn = false;
  }
}
