import { describeValue } from "../../abi/c-type";
import { checkFunction } from "../../kernel/arguments";
import { checkOptions } from "../../kernel/options";
import { Injector } from "./injector";
import { describePlacement, formatSchedule, parseSchedule, type Placement } from "./placement";
import { type Candidate, Search } from "./search";
import {
  kernelFor,
  limitOf,
  runTest,
  SIMULATION_OPTIONS,
  type SimulationOptions,
  stepLimitOf,
  type Test,
} from "./simulation";

/** How far `explore` looks. */
export interface ExploreOptions extends SimulationOptions {
  /** The most pulses in one run: 2 unless given. */
  readonly signals?: number;
  /** Whether a run may also have one faulted copy of a report. */
  readonly faults?: boolean;
  /** The `schedule` of an `ExploreError`. Only that placement is run. */
  readonly replay?: string;
  /** If there are more placements than this, `explore` rejects: 100,000 unless given. */
  readonly maxRuns?: number;
}

const EXPLORE_OPTIONS = [
  "signals",
  "faults",
  "replay",
  "maxRuns",
  ...SIMULATION_OPTIONS,
] satisfies (keyof ExploreOptions)[];

/** A test failed for one placement of signals and faults, or did not repeat itself. */
export class ExploreError extends Error {
  override readonly name = "ExploreError";
  /** What the test threw. */
  declare readonly cause: unknown;

  constructor(
    message: string,
    /** Give it to `explore` as `replay` to run this placement alone. */
    readonly schedule: string,
    options?: { readonly cause: unknown },
  ) {
    super(message, options);
  }
}

interface Run {
  readonly injector: Injector;
  /** Absent if the test passed. */
  readonly failure?: { readonly cause: unknown };
}

function failed(placement: Placement, failure: { readonly cause: unknown }): ExploreError {
  const { cause } = failure;
  const schedule = formatSchedule(placement);
  const { message = typeof cause === "string" ? cause : describeValue(cause) } = Object(cause) as Partial<Error>;
  const story = `the test fails when ${describePlacement(placement)}`;
  return new ExploreError(
    `${story}: ${message}\nTo run this case alone, pass { replay: "${schedule}" }.`,
    schedule,
    failure,
  );
}

function notRepeated(placement: Placement, evidence: string, { failure }: Run): ExploreError {
  const message =
    `the test is not deterministic: it does not repeat itself. In the run where ${describePlacement(placement)}, ${evidence}. ` +
    "It must create its state anew in each run, and use no real clock, real timer or randomness.";
  return new ExploreError(message, formatSchedule(placement), failure);
}

/** Up to its last event, a run must do just what the run without that event did. */
function repeatsItsParent({ visit }: Candidate, { injector }: Run): boolean {
  const own = injector.visits.find(({ point }) => point === visit?.point);
  return own?.history === visit?.history && injector.missed.length === 0;
}

async function replayOne(schedule: unknown, run: (placement: Placement) => Promise<Run>): Promise<void> {
  if (typeof schedule !== "string") throw new TypeError(`replay must be a string, not ${describeValue(schedule)}`);
  const placement = parseSchedule(schedule);
  const { injector, failure } = await run(placement);
  const { missed } = injector;
  if (missed.length > 0) {
    throw new RangeError(
      `the schedule does not fit this test, which never gets to where ${describePlacement(missed)}`,
      failure,
    );
  }
  if (failure) throw failed(placement, failure);
}

/**
 * Runs an async test for every placement of pulses on its physical wake lines round each suspend, and of a faulted copy.
 * Resolves to the number of runs, or rejects with an `ExploreError` for the smallest placement that fails.
 */
export async function explore(test: Test, options: ExploreOptions = {}): Promise<{ runs: number }> {
  checkFunction(test, "test");
  checkOptions(options, EXPLORE_OPTIONS, "explore");
  const { signals = 2, faults = false, replay, maxRuns = 100_000 } = options;
  if (typeof faults !== "boolean") throw new TypeError(`faults must be true or false, not ${describeValue(faults)}`);
  const search = new Search({ signals: limitOf(signals, 0n, "signals"), faults });
  const [runLimit, stepLimit] = [limitOf(maxRuns, 1n, "maxRuns"), stepLimitOf(options)];

  function run(placement: Placement): Promise<Run> {
    const kernel = kernelFor(options);
    const injector = new Injector(kernel, placement);
    return runTest(test, kernel, stepLimit, injector).then(
      () => ({ injector }),
      (cause: unknown) => ({ injector, failure: { cause } }),
    );
  }

  if (replay !== undefined) {
    await replayOne(replay, run);
    return { runs: 1 };
  }
  let runs = 0;
  let whyNoRace: string | undefined;
  for (let candidate = search.next(); candidate; candidate = search.next()) {
    const { placement } = candidate;
    if (++runs > runLimit) {
      throw new RangeError(
        `explore reached its limit of ${runLimit} runs with placements left to try, so the test has not passed. ` +
          "Raise maxRuns, lower signals, or call sim.quiet() sooner.",
      );
    }
    const result = await run(placement);
    if (!repeatsItsParent(candidate, result)) {
      throw notRepeated(placement, "it made other calls than in an earlier run that was the same up to there", result);
    }
    if (result.failure) {
      // A schedule is worth something only if it fails again.
      if (!(await run(placement)).failure) throw notRepeated(placement, "it failed once and then passed", result);
      // State that builds up from run to run would fail any placement.
      const plain = placement.length > 0 ? await run([]) : undefined;
      if (plain?.failure) throw notRepeated([], "it passed at first and later failed", plain);
      throw failed(placement, result.failure);
    }
    if (runs === 1 && signals > 0) whyNoRace = result.injector.whyNoRace;
    search.record(candidate, result.injector.visits);
  }
  if (whyNoRace) console.warn(`zircon-wake: explore tried no race, because the test ${whyNoRace}`);
  return { runs };
}
