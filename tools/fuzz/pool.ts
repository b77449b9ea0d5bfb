// Spreads a campaign's runs over workers, and gives their outcomes back in the order of the runs.
import { PATIENCE_MS } from "../programs/run";
import { withNested } from "../programs/program";
import { HASTY_MS } from "./reproduce";
import { programOf } from "./worker/jobs";
import type { Job, Outcome, Worker } from "./worker/messages";

/** Enough that a request costs little beside it, and few enough that the workers end together. */
const BATCH_SIZE = 100;
/** Batches for each worker that may be under way, or done and waiting for an earlier one. */
const BATCHES_AHEAD = 3;
/** A worker remembers at least this many of its latest runs. No replay could hold more. */
const MAX_HISTORY = 20_000;

type CampaignJob = Extract<Job, { runs: unknown }>;

export interface Result extends Outcome {
  run: number;
  /** With a finding: the runs that its process took before it, and what it printed lately. */
  context?: { history: () => number[]; output: string };
}

/** A worker, and the runs that its present process has taken. */
interface Lane {
  worker: Worker;
  history: number[];
}

export class Pool {
  readonly #lanes: Lane[] = [];
  readonly #idle: Lane[] = [];
  readonly #waiting: ((lane: Lane) => void)[] = [];
  /** The calls, or other kinds of step, in which the target is known to hang. */
  readonly #hangs = new Set<string>();

  constructor(
    private readonly startWorker: () => Worker,
    private readonly size: number,
    private readonly job: Omit<CampaignJob, "runs">,
  ) {}

  get workers(): Worker[] {
    return this.#lanes.map(({ worker }) => worker);
  }

  /** Takes every `stride`th run from `first` up to `end`, but starts no batch once `isTimeUp`. */
  async *results(
    first: number,
    end: number,
    stride: number,
    isTimeUp: (run: number) => boolean,
  ): AsyncGenerator<Result[]> {
    const pending: Promise<Result[]>[] = [];
    for (let next = first; ;) {
      while (next < end && pending.length < BATCHES_AHEAD * this.size) {
        const runs: number[] = [];
        for (; next < end && runs.length < BATCH_SIZE; next += stride) runs.push(next);
        const batch = this.#onFreeLane((lane) => (isTimeUp(runs[0] as number) ? [] : this.#runBatch(lane, runs)));
        // Its failure is thrown in its turn, or not at all if the campaign ends first.
        batch.catch(() => undefined);
        pending.push(batch);
      }
      const results = (await pending.shift()) ?? [];
      if (results.length === 0) return;
      yield results;
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }

  async #onFreeLane(work: (lane: Lane) => Result[] | Promise<Result[]>): Promise<Result[]> {
    if (this.#idle.length === 0 && this.#lanes.length < this.size) {
      const lane = { worker: this.startWorker(), history: [] };
      this.#lanes.push(lane);
      this.#idle.push(lane);
    }
    const lane = this.#idle.shift() ?? (await new Promise<Lane>((resolve) => this.#waiting.push(resolve)));
    try {
      return await work(lane);
    } finally {
      const next = this.#waiting.shift();
      if (next) next(lane);
      else this.#idle.push(lane);
    }
  }

  async #runBatch(lane: Lane, runs: number[]): Promise<Result[]> {
    const results: Result[] = [];
    for (let mayHurry = true; results.length < runs.length;) {
      const job = { ...this.job, runs: runs.slice(results.length) };
      const isHasty: boolean = mayHurry && this.#hangs.size > 0 && job.keepGoing === true;
      const outcomes = await lane.worker.run(job, isHasty ? HASTY_MS : PATIENCE_MS);
      const output = lane.worker.takeOutput();
      const { finding } = outcomes.at(-1) ?? {};
      const place = finding?.hangs && placeOf(job, outcomes.length - 1, finding.step);
      // A delay in a new place is waited out in full before it is believed.
      mayHurry = !(place && isHasty && !this.#hangs.has(place));
      if (!mayHurry) outcomes.pop();
      else if (place) this.#hangs.add(place);

      const { history } = lane;
      for (const outcome of outcomes) {
        const [run, before] = [runs[results.length] as number, history.length];
        const context = outcome.finding && { history: () => history.slice(0, before), output };
        results.push(Object.assign(outcome, { run, context }));
        history.push(run);
      }
      if (finding?.died) lane.history = [];
      else if (history.length > 2 * MAX_HISTORY) lane.history = history.slice(-MAX_HISTORY);
      if (finding && !job.keepGoing) break;
    }
    return results;
  }
}

function placeOf(job: Job, index: number, stepIndex: number): string | undefined {
  const step = programOf(job, index).program.steps.flatMap(withNested)[stepIndex];
  return step?.kind === "call" ? step.name : step?.kind;
}
