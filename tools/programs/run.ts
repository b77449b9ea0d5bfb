import type { Program, Step } from "./program";
import { describeError, type Finding } from "./judge";
import { type Observer, Player } from "./player";
import type { Target } from "./target";

/** A program takes about a millisecond, so a target that needs this long has hung. */
export const PATIENCE_MS = 5000;

/** The same, with a hundredth of a second more for each repetition of a call. */
export const patienceFor = (steps: readonly Step[]): number =>
  steps.reduce((sum, step) => sum + (step.kind === "call" ? 10 * (step.repeat ?? 0) : 0), PATIENCE_MS);

/** Runs programs on one target, each in a kernel of its own. */
export class Runner {
  /** That of the latest program. */
  player?: Player;

  constructor(private readonly target: Target) {}

  /** `onStep` is called before each step. */
  run({ settings, steps }: Program, observer?: Observer, onStep?: () => void): Finding | undefined {
    const [first] = steps;
    if (!first) return undefined;
    this.player = undefined;
    try {
      const kernel = new this.target.Kernel({ ...settings });
      this.player = new Player(this.target, kernel, kernel.createProcess(), observer);
    } catch (error) {
      const actual = describeError(error);
      return { step: first, differences: [{ place: "exception from a new kernel", expected: "none", actual }] };
    }
    const { player } = this;
    for (const step of steps) {
      if (player.finding) break;
      onStep?.();
      player.play(step);
    }
    if (!player.finding) player.finish();
    return player.finding;
  }
}
