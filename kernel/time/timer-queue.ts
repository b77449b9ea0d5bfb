export interface Timer {
  readonly due: bigint;
  /** Breaks ties: the timer set first fires first. */
  readonly order: number;
  readonly fire: () => void;
  cancel(): void;
}

interface QueuedTimer extends Timer {
  index: number;
}

export function firesBefore(due: bigint, order: number, other: Timer): boolean {
  return due === other.due ? order < other.order : due < other.due;
}

/** A binary heap whose timers know their index, so that a cancelled one leaves nothing behind. */
export class TimerQueue {
  readonly #heap: QueuedTimer[] = [];

  get first(): Timer | undefined {
    return this.#heap[0];
  }

  add(due: bigint, order: number, fire: () => void): Timer {
    const timer: QueuedTimer = { due, order, fire, index: this.#heap.length, cancel: () => this.#remove(timer) };
    this.#heap.push(timer);
    this.#settle(timer);
    return timer;
  }

  #remove(timer: QueuedTimer): void {
    if (this.#heap[timer.index] !== timer) return;
    const last = this.#heap.at(-1) as QueuedTimer;
    this.#swap(timer, last);
    this.#heap.pop();
    if (last !== timer) this.#settle(last);
  }

  #settle(timer: QueuedTimer): void {
    const heap = this.#heap;
    while (timer.index > 0) {
      const parent = heap[(timer.index - 1) >> 1] as QueuedTimer;
      if (firesBefore(parent.due, parent.order, timer)) break;
      this.#swap(timer, parent);
    }
    for (;;) {
      const left = heap[2 * timer.index + 1];
      const right = heap[2 * timer.index + 2];
      const child = left && right && firesBefore(right.due, right.order, left) ? right : left;
      if (!child || firesBefore(timer.due, timer.order, child)) return;
      this.#swap(timer, child);
    }
  }

  #swap(a: QueuedTimer, b: QueuedTimer): void {
    const { index } = a;
    a.index = b.index;
    b.index = index;
    this.#heap[a.index] = a;
    this.#heap[b.index] = b;
  }
}
