// `exec --explore`: runs a native program once for each placement of pulses and a fault, until one makes it fail.
import type { Placement } from "../../testing/placement";
import { type Bounds, type Candidate, Search } from "../../testing/search";
import { InputError } from "../../text/input-error";
import type { Pool } from "./pool";
import type { Failure, Run } from "./run";

/** Threads race, so a run may not come to a point that an earlier one did. It gets this many tries. */
const TRIES = 3;

export interface ExploreOptions extends Bounds {
  readonly maxRuns: number;
  /** How many runs may start before the oldest has ended. */
  readonly lookahead: number;
  /** Gets the number of runs that have passed, and the latest of them. */
  readonly onProgress: (runs: number, placement: Placement) => void;
}

export interface FailedRun extends Run {
  readonly failure: Failure;
  /** Whether it failed a second time. */
  readonly repeats: boolean;
  /** Whether the run with no event, which passed at first, now fails too. */
  readonly failsWithoutEvents: boolean;
}

export interface Exploration {
  readonly runs: number;
  /** The most suspends that one run made. */
  readonly suspends: number;
  /** The placements whose runs passed, but never had all their events. */
  readonly unreached: readonly Placement[];
  /** Why no pulse raced with a suspend, if none did. */
  readonly whyNoRace?: string;
  /** The first that failed, which has the fewest events. */
  readonly failed?: FailedRun;
}

async function reach(pool: Pool, placement: Placement): Promise<Run> {
  for (let tries = 1; ; tries++) {
    const run = await pool.run(placement);
    if (run.failure || run.happened.length === placement.length || tries === TRIES) return run;
  }
}

async function confirm(pool: Pool, run: Run, failure: Failure, isFirst: boolean): Promise<FailedRun> {
  // Other runs may be stuck, and would keep this one waiting.
  await pool.stop();
  const fails = async (placement: Placement): Promise<boolean> => (await pool.run(placement)).failure !== undefined;
  const repeats = failure.timedOut || (await fails(run.happened));
  return { ...run, failure, repeats, failsWithoutEvents: !isFirst && repeats && (await fails([])) };
}

/** Runs overlap, but are judged in the order of the search, so the result does not depend on the number of cores. */
export async function explore(pool: Pool, options: ExploreOptions): Promise<Exploration> {
  const search = new Search(options);
  const started: { readonly candidate: Candidate; readonly run: Promise<Run> }[] = [];
  const unreached: Placement[] = [];
  let suspends = 0;
  let whyNoRace: string | undefined;
  for (let runs = 0; ;) {
    while (started.length < options.lookahead) {
      const candidate = search.next();
      if (!candidate) break;
      const run = reach(pool, candidate.placement);
      // Its error is thrown when its turn comes.
      run.catch(() => undefined);
      started.push({ candidate, run });
    }
    const oldest = started.shift();
    if (!oldest) return { runs, suspends, unreached, whyNoRace };
    if (++runs > options.maxRuns) {
      throw new InputError(
        `--explore reached its limit of ${options.maxRuns} runs with placements left to try, so the program has not ` +
          "passed. Raise --max-runs, or lower --signals or --suspends",
      );
    }
    const { placement } = oldest.candidate;
    const run = await oldest.run;
    suspends = Math.max(suspends, run.suspends);
    if (run.failure) return { runs, suspends, unreached, failed: await confirm(pool, run, run.failure, runs === 1) };
    if (runs === 1 && options.signals > 0) whyNoRace = run.whyNoRace;
    if (run.happened.length < placement.length) unreached.push(placement);
    else search.record(oldest.candidate, run.visits);
    options.onProgress(runs, placement);
  }
}
