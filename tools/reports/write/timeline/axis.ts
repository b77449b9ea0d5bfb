// A time axis that is to scale, with the boots laid end to end.
import type { Boot } from "./marks";
import { widthOf } from "./shapes";

const SECOND = 1e9;
const UNITS = [
  ["d", 86_400 * SECOND],
  ["h", 3600 * SECOND],
  ["min", 60 * SECOND],
] as const;
const decades = (count: number): number[] =>
  Array.from({ length: count }, (_, power) => [1, 2, 5].map((digit) => digit * 10 ** power)).flat();
const ROUND_DURATIONS = [
  ...decades(9),
  ...[1, 2, 5, 10, 15, 30].map((seconds) => seconds * SECOND),
  ...[1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map((minutes) => minutes * 60 * SECOND),
  ...decades(10).map((days) => days * 86_400 * SECOND),
];
/** Even a single instant gets an axis this long. */
const LEAST_LENGTH = 1000;

/** The first duration that a clock would call round, from this one up. */
export const roundUp = (duration: number): number => ROUND_DURATIONS.find((round) => round >= duration) ?? duration;

/** "2 h 30 min", "46.066 s" or "20 µs", with no digit left out and none to spare. */
export function spellOut(nanoseconds: number): string {
  if (nanoseconds < 0) return `-${spellOut(-nanoseconds)}`;
  if (nanoseconds === 0) return "0";
  if (nanoseconds < 1e3) return `${nanoseconds} ns`;
  if (nanoseconds < 1e6) return `${nanoseconds / 1e3} µs`;
  if (nanoseconds < SECOND) return `${nanoseconds / 1e6} ms`;
  const parts: string[] = [];
  let rest = nanoseconds;
  for (const [unit, size] of UNITS) {
    if (rest >= size) parts.push(`${Math.floor(rest / size)} ${unit}`);
    rest %= size;
  }
  if (rest > 0) parts.push(`${(rest / SECOND).toFixed(9).replace(/\.?0+$/, "")} s`);
  return parts.join(" ");
}

/** A duration to about three digits. From a minute up it rounds down, as the summary does. */
export function roughly(nanoseconds: number): string {
  const unit = nanoseconds >= 3600 * SECOND ? 60 * SECOND : nanoseconds >= 60 * SECOND ? SECOND : undefined;
  return spellOut(Math.round(unit ? Math.floor(nanoseconds / unit) * unit : Number(nanoseconds.toPrecision(3))));
}

/** A position is a count of nanoseconds from the start of the axis. */
export class TimeAxis {
  readonly length: number;
  /** The position at which each boot starts. */
  readonly starts: number[] = [];
  /** The room between two boots. */
  readonly gap: number;

  constructor(readonly boots: readonly Boot[]) {
    const total = Math.max(
      boots.reduce((sum, { from, to }) => sum + to - from, 0),
      LEAST_LENGTH,
    );
    this.gap = total / Math.max(40, 4 * boots.length);
    let position = 0;
    for (const { from, to } of boots) {
      this.starts.push(position);
      position += to - from + this.gap;
    }
    this.length = Math.max(position - this.gap, LEAST_LENGTH);
  }

  /** A time outside the part of its boot that is shown lies at the edge of that part. */
  position(boot: number, time: number): number {
    const { from, to } = this.boots[boot] as Boot;
    return (this.starts[boot] as number) + (Math.min(Math.max(time, from), to) - from);
  }
}

interface Tick {
  readonly x: number;
  readonly text: string;
}

/** The positions `from` to `to` of an axis, spread over the pixels `left` to `right`. */
export class Viewport {
  /** Nanoseconds in a pixel. */
  readonly resolution: number;

  constructor(
    readonly axis: TimeAxis,
    readonly left: number,
    readonly right: number,
    readonly from = 0,
    readonly to = axis.length,
  ) {
    this.resolution = (to - from) / (right - left);
  }

  pixel(position: number): number {
    return this.left + (position - this.from) / this.resolution;
  }

  x(boot: number, time: number): number {
    return this.pixel(this.axis.position(boot, time));
  }

  /** Where one boot gives way to the next. */
  reboots(): number[] {
    const places = this.axis.starts.slice(1).map((start) => this.pixel(start - this.axis.gap / 2));
    return places.filter((x) => x >= this.left && x <= this.right);
  }

  /** Round times since boot, as close together as their labels allow. */
  ticks(): Tick[] {
    for (let step = roundUp(70 * this.resolution); ; step = roundUp(1.1 * step)) {
      const ticks = this.#ticksEvery(step);
      if (ticks.every(({ text }) => widthOf(text) + 12 <= step / this.resolution)) return ticks;
    }
  }

  #ticksEvery(step: number): Tick[] {
    return this.axis.boots.flatMap((boot, index) => {
      const offset = boot.from - (this.axis.starts[index] as number);
      const first = Math.ceil(Math.max(boot.from, this.from + offset) / step);
      const count = Math.floor(Math.min(boot.to, this.to + offset) / step) - first + 1;
      // Far into a boot, rounding can blow the count up.
      const times = Array.from({ length: Math.min(count, this.right - this.left) }, (_, at) => (first + at) * step);
      return times.map((time) => ({ x: this.x(index, time), text: spellOut(time) }));
    });
  }
}
