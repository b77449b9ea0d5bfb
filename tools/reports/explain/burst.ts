// Finds the time in which a source fired far more often than in the rest of its boot.

/** A run of entries. Its times are those of the first signal of its first entry and of its last. */
export interface Burst {
  /** Counted from 1. */
  boot: number;
  from: bigint;
  to: bigint;
  signals: number;
}

interface Mark {
  readonly time: bigint;
  /** The entries, and their signals, before this one. */
  readonly entries: number;
  readonly signals: number;
  /** The signals of this one. */
  readonly own: number;
}

/** Past this many marks every other one is dropped, so an end of a burst is off by at most 1/64 of the entries. */
const MAX_MARKS = 128;
const MIN_ENTRIES = 10;
/** How many times the rate outside it a burst has at least. */
const MIN_CONTRAST = 4;
/** The log of the likelihood ratio against a steady Poisson source. Chance passes it in about one night of 100,000. */
const MIN_SCORE = 20;

const term = (count: number, expected: number): number => (count > 0 ? count * Math.log(count / expected) : 0);

/** When one source's entries began on one boot, in bounded memory. */
export class SignalHistory {
  #marks: Mark[] = [];
  #stride = 1;
  #entries = 0;
  #signals = 0;
  #lastTime = 0n;
  #lastSignals = 0;

  add(time: bigint, signals: number): void {
    // A virtual trigger brings its own timestamp, which may run backwards.
    if (this.#entries === 0 || time > this.#lastTime) this.#lastTime = time;
    if (this.#entries % this.#stride === 0) {
      this.#marks.push({ time: this.#lastTime, entries: this.#entries, signals: this.#signals, own: signals });
      if (this.#marks.length > MAX_MARKS) {
        this.#marks = this.#marks.filter((_, index) => index % 2 === 0);
        this.#stride *= 2;
      }
    }
    this.#entries++;
    this.#signals += this.#lastSignals = signals;
  }

  /** The run that a steady rate from `start` to `end` explains worst, if it stands out enough. */
  burst(boot: number, start: bigint, end: bigint): Burst | undefined {
    const total = this.#entries;
    if (total < MIN_ENTRIES || end <= start) return undefined;
    const own = this.#lastSignals;
    const marks = [...this.#marks, { time: this.#lastTime, entries: total - 1, signals: this.#signals - own, own }];
    const places = marks.map(({ time }) => Number(time - start) / Number(end - start));
    let best: Burst | undefined;
    let bestScore = MIN_SCORE;
    marks.forEach((first, from) => {
      for (let to = from + 1; to < marks.length; to++) {
        const last = marks[to] as Mark;
        const inside = last.entries - first.entries + 1;
        const part = (places[to] as number) - (places[from] as number);
        if (inside < MIN_ENTRIES || part <= 0 || part > 0.5) continue;
        if (inside / part < (MIN_CONTRAST * (total - inside)) / (1 - part)) continue;
        const score = term(inside, total * part) + term(total - inside, total * (1 - part));
        if (score <= bestScore) continue;
        bestScore = score;
        best = { boot, from: first.time, to: last.time, signals: last.signals + last.own - first.signals };
      }
    });
    return best;
  }
}
