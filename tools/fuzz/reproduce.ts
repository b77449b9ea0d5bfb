// From a failure in a campaign to the smallest trial that fails in a new process, which is all that a replay can be.
import type { Program } from "../programs/program";
import { patienceFor } from "../programs/run";
import { type Failure, findingIn, type Trial } from "./failure";
import { build, orderProbes } from "./generate/sweeps";
import { predict } from "./oracle/plan";
import type { Schedule } from "./schedule";
import { MAX_REPETITIONS, shrink } from "./shrink";
import type { Recipe, Worker } from "./worker/messages";

/** Once a target is known to hang, this much delay counts as a hang until it matters. */
export const HASTY_MS = 300;
/** Shrinking stops after this many trials: few if each may need a new Node, or has to be waited out. */
const SLOW_ATTEMPTS = 40;
const QUICK_ATTEMPTS = 3000;
/** Long trials get fewer attempts, so that together they run about this many programs. */
const MAX_PROGRAMS = 50_000;

/** A failure that has been seen in a new process, and what the target printed there. */
export interface Reproduced extends Failure {
  output: string;
}

const isSameKind = ({ finding: a }: Failure, { finding: b }: Failure): boolean =>
  a.deviation === b.deviation && a.hangs === b.hangs && a.died === b.died;

export class Reproducer {
  constructor(
    private readonly worker: Worker,
    private readonly schedule: Schedule,
    private readonly recipe: Recipe,
  ) {}

  /** Nothing if the program of that run passes in a new process. One that `isKnown` is not worth confirming. */
  async alone(failure: Failure, run: number, isKnown: (shrunk: Failure) => boolean): Promise<Reproduced | undefined> {
    const again = await this.#afresh(failure, failure.finding.hangs);
    if (!again) return undefined;
    const isPlain = !again.finding.died;
    const cause = isPlain ? ((await this.#hiddenDeviation(again)) ?? (await this.#shrinkChoices(again, run))) : again;
    // One process for all attempts is far quicker, but what it remembers may be why they fail.
    const shrunk = await this.#shrink(cause, false);
    if (isKnown(shrunk)) return { ...shrunk, output: "" };
    return (
      (await this.#confirm(shrunk)) ?? (await this.#confirm(await this.#shrink(again, true))) ?? this.#confirm(again)
    );
  }

  /** Looks for the programs that must come first. `history` has the runs that its process took before it. */
  async withEarlier(failure: Failure, history: readonly number[]): Promise<Reproduced | undefined> {
    for (const earlier of this.#histories(failure.program, history)) {
      const again = await this.#afresh({ earlier, program: failure.program }, failure.finding.hangs);
      if (!again || !isSameKind(again, failure)) continue;
      const confirmed = (await this.#confirm(await this.#shrink(again, true))) ?? (await this.#confirm(again));
      if (confirmed) return confirmed;
    }
    return undefined;
  }

  /** The program itself again and again, which is how a leak shows soonest; then more and more of the history. */
  *#histories(program: Program, history: readonly number[]): Generator<Program[]> {
    const last = (count: number): Program[] =>
      history.slice(-count).map((run) => this.schedule.program(run, this.recipe.exclusions));
    yield Array<Program>(MAX_REPETITIONS).fill(program);
    for (let count = 1; count < 4 * history.length; count *= 4) yield last(count);
  }

  async #attempt({ earlier, program }: Trial, hasty = false): Promise<Failure | undefined> {
    const programs = [...earlier, program];
    const outcomes = await this.worker.run({ programs }, hasty ? HASTY_MS : patienceFor(program.steps));
    const { finding } = outcomes.at(-1) ?? {};
    const failed = programs[outcomes.length - 1] as Program;
    return (
      finding && {
        earlier: programs.slice(0, outcomes.length - 1),
        program: failed,
        finding: findingIn(failed, finding),
      }
    );
  }

  async #afresh(trial: Trial, hasty?: boolean): Promise<Failure | undefined> {
    await this.worker.renew();
    this.worker.takeOutput();
    return this.#attempt(trial, hasty);
  }

  async #confirm(trial: Trial): Promise<Reproduced | undefined> {
    const failure = await this.#afresh(trial);
    return failure && { ...failure, output: this.worker.takeOutput() };
  }

  #retry(failure: Failure, renews: boolean): (trial: Trial) => Promise<Failure | undefined> {
    const { hangs } = failure.finding;
    return async (trial) => {
      const again = await (renews ? this.#afresh(trial, hangs) : this.#attempt(trial, hangs));
      return again && isSameKind(again, failure) ? again : undefined;
    };
  }

  #shrink(failure: Failure, renews: boolean): Promise<Failure> {
    const isSlow = renews && (!this.worker.renewsQuickly || failure.finding.hangs);
    const affordable = Math.max(SLOW_ATTEMPTS, MAX_PROGRAMS / (failure.earlier.length + 1));
    const attempts = isSlow ? SLOW_ATTEMPTS : Math.min(QUICK_ATTEMPTS, affordable);
    return shrink(failure, this.recipe.exclusions, this.#retry(failure, renews), attempts);
  }

  /** A different order may show only later, as a wrong count or a missing entry. Plain reports show it directly. */
  async #hiddenDeviation({ finding }: Failure): Promise<Failure | undefined> {
    if (finding.deviation) return undefined;
    for (const probe of orderProbes) {
      const found = await this.#attempt({
        earlier: [],
        program: build(probe, this.recipe.profile, this.recipe.exclusions),
      });
      if (found?.finding.deviation) return found;
    }
    return undefined;
  }

  async #shrinkChoices(failure: Failure, run: number): Promise<Failure> {
    const { exclusions } = this.recipe;
    const retry = this.#retry(failure, false);
    let smallest = failure;
    await this.schedule.shrinkChoices(run, exclusions, async (program) => {
      const again = await retry({ earlier: [], program: predict(program, exclusions) });
      smallest = again ?? smallest;
      return again !== undefined;
    });
    return smallest;
  }
}
