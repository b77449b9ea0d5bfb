import { ZX_TIME_INFINITE } from "../../../../abi/constants";
import { isAttempt, type Mark } from "./marks";

const LEAST_WIDTH = 640;
/** Each sleep gets this much besides its share, so that it shows however busy the rest is. */
const SLEEP_WIDTH = 32;
const REBOOT_WEIGHT = 12;

type Instant = Pick<Mark, "boot" | "time">;

const keyOf = (boot: number, time: number): string => `${boot} ${time}`;

/**
 * Places the ends of a few marks in order, with gaps that grow with the logarithm of their length: to scale, a
 * millisecond would vanish beside an hour.
 */
export class StretchedAxis {
  readonly right: number;
  /** Where one boot gives way to the next. */
  readonly reboots: number[] = [];
  readonly #places = new Map<string, number>();

  constructor(
    marks: readonly Mark[],
    readonly left: number,
  ) {
    const ends = marks.flatMap(({ boot, time, length }) => [time, time + length].map((time) => ({ boot, time })));
    const instants = [...new Map(ends.map((end) => [keyOf(end.boot, end.time), end])).values()];
    instants.sort((a, b) => a.boot - b.boot || a.time - b.time);
    const indexes = new Map(instants.map(({ boot, time }, index) => [keyOf(boot, time), index]));
    const weights = instants.slice(1).map(({ boot, time }, at) => {
      const before = instants[at] as Instant;
      if (boot !== before.boot || time >= Number(ZX_TIME_INFINITE)) return REBOOT_WEIGHT;
      return 1 + Math.log10(1 + (time - before.time) / 1000) ** 1.5;
    });
    const attempts = marks.filter(isAttempt);
    const widened = new Set<number>();
    for (const { boot, time, length } of attempts) {
      const first = indexes.get(keyOf(boot, time)) as number;
      const inside = weights.slice(first, indexes.get(keyOf(boot, time + length)));
      if (inside.length > 0) widened.add(first + inside.indexOf(Math.max(...inside)));
    }
    const reserved = SLEEP_WIDTH * widened.size;
    const width = Math.max(LEAST_WIDTH, reserved + 64 * attempts.length + 2 * weights.length);
    const scale = (width - reserved) / weights.reduce((sum, weight) => sum + weight, 0);
    let x = left;
    for (const [at, { boot, time }] of instants.entries()) {
      this.#places.set(keyOf(boot, time), x);
      const gap = scale * (weights[at] ?? 0) + (widened.has(at) ? SLEEP_WIDTH : 0);
      if ((instants[at + 1]?.boot ?? boot) !== boot) this.reboots.push(x + gap / 2);
      x += gap;
    }
    this.right = left + width;
  }

  /** The time must be an end of one of the marks. */
  x(boot: number, time: number): number {
    return this.#places.get(keyOf(boot, time)) as number;
  }
}
