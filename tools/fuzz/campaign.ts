// The fuzzer. `generate/` makes programs, `oracle/` predicts them, `worker/` runs them on a target, and a campaign takes
// their outcomes in order, so that what it finds does not depend on the number of workers.
import type { SyscallName } from "../../abi/syscall-table";
import type { Profile } from "../programs/program";
import type { Feature } from "../programs/target";
import { type Failure, findingIn } from "./failure";
import { brokenRule } from "./oracle/broken-rule";
import type { Exclusions } from "./oracle/plan";
import { Pool, type Result } from "./pool";
import { type Reproduced, Reproducer } from "./reproduce";
import { Schedule } from "./schedule";
import { type Bug, Tally } from "./tally";
import { type Recipe, Stopped, type Worker } from "./worker/messages";

export interface CampaignOptions {
  profile: Profile;
  seed: number;
  /** The programs of the whole campaign, over all shards. By default, enough to complete the sweeps. */
  runs?: number;
  /** Ends the campaign after this many milliseconds. */
  time?: number;
  /** `index` counts from 1. */
  shard?: { index: number; count: number };
  only?: readonly SyscallName[];
  keepGoing?: boolean;
  /** How many workers run at once. By default, as many of `cores` as the campaign is long enough for. */
  jobs?: number;
  cores?: number;
  emit?: boolean;
}

/** With fewer programs than this, another worker takes longer to warm up than it saves. */
const RUNS_PER_JOB = 2000;
/** Each death costs a new process, so a campaign that keeps going stops at this many. */
export const MAX_DEATHS = 100;

/** What to do after a failure: go on, end, take the same run again, or start over with a single worker. */
type Next = "continue" | "end" | "retake" | "serialize";

export class Campaign {
  tally: Tally;
  /** How a native target failed to exit, once all its programs had passed. */
  badExit?: { how: string; output: string };
  isStopped = false;
  readonly #workers = new Set<Worker>();
  readonly #spare: Worker[] = [];
  readonly #start = performance.now();
  #schedule?: Schedule;
  #jobs: number;
  #examiner?: Worker;
  /** A failure that depends on what its worker ran before. It stands if a single worker meets none such. */
  #doubted?: { result: Result; exclusions: Exclusions };
  #emitted = 0;

  constructor(
    private readonly createWorker: () => Worker,
    readonly options: CampaignOptions,
  ) {
    const { runs = Infinity, shard, jobs, cores = 1 } = options;
    this.#jobs = jobs ?? Math.min(cores, Math.ceil(runs / (shard?.count ?? 1) / RUNS_PER_JOB));
    this.tally = this.#newTally([]);
  }

  get schedule(): Schedule {
    const { profile, seed, only } = this.options;
    return (this.#schedule ??= new Schedule(profile, seed, only));
  }

  get runs(): number {
    const { time, runs } = this.options;
    return time === undefined ? (runs ?? this.schedule.fullLength) : Infinity;
  }

  /** From 0 to 1. */
  get progress(): number {
    return Math.min(1, Math.max(this.tally.run / this.runs, this.elapsed / (this.options.time ?? Infinity)));
  }

  get elapsed(): number {
    return performance.now() - this.#start;
  }

  /** Loads the target, and learns what it lacks. */
  async open(): Promise<void> {
    const worker = this.#worker();
    const missing = worker.missingFeatures(this.options.profile);
    // A schedule is slow to make, so it is made while the worker starts.
    this.#schedule = this.schedule;
    this.tally = this.#newTally(await missing);
    this.#spare.push(worker);
  }

  /** Runs to the end. It pauses after each batch, with the lines of its programs if they are to be emitted. */
  async *batches(): AsyncGenerator<string> {
    try {
      for (let next: Next = "retake"; next !== "end";) next = yield* this.#pass();
      await this.#settleDoubt();
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
    } finally {
      await this.#stopWorkers();
    }
  }

  /** Ends it at once. What has been found stands. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await this.#stopWorkers();
  }

  async #stopWorkers(): Promise<void> {
    await Promise.all([...this.#workers].map((worker) => worker.stop()));
  }

  #newTally(missing: readonly Feature[]): Tally {
    return new Tally({ missing, suppressed: [] }, (this.options.shard?.index ?? 1) - 1);
  }

  #worker(): Worker {
    if (this.isStopped) throw new Stopped();
    const worker = this.#spare.pop() ?? this.createWorker();
    this.#workers.add(worker);
    return worker;
  }

  #recipe(exclusions: Exclusions): Recipe {
    const { profile, seed, only } = this.options;
    return { profile, seed, only, exclusions };
  }

  /** Runs programs on new workers for as long as the exclusions stay as they are. */
  async *#pass(): AsyncGenerator<string, Next> {
    const { tally, options } = this;
    const { keepGoing, emit, shard, time = Infinity } = options;
    const stride = shard?.count ?? 1;
    const before = tally.programs;
    const pool = new Pool(() => this.#worker(), this.#jobs, {
      recipe: this.#recipe(tally.exclusions),
      keepGoing,
      emit,
    });
    const isTimeUp = (run: number): boolean => this.elapsed >= time && run > (this.#doubted?.result.run ?? stride);
    try {
      for await (const results of pool.results(tally.run, this.runs, stride, isTimeUp)) {
        let lines = "";
        let next: Next = "continue";
        for (const result of results) {
          if (result.finding && !keepGoing) await pool.stop();
          if (result.finding) next = await this.#examine(result, tally.programs - before);
          if (next === "retake" || next === "serialize") break;
          tally.add(result);
          tally.run += stride;
          if (tally.programs > this.#emitted) [lines, this.#emitted] = [lines + (result.line ?? ""), tally.programs];
          if (tally.deaths === MAX_DEATHS) next = "end";
          if (next === "end") break;
        }
        yield lines;
        if (next !== "continue") return next;
      }
      if (tally.bugs.length === 0) await this.#closeTargets(pool);
      return "end";
    } finally {
      await pool.stop();
    }
  }

  /** A leak checker reports at exit, and coverage is written then. */
  async #closeTargets({ workers }: Pool): Promise<void> {
    for (const worker of workers) {
      const how = await worker.close();
      if (how !== undefined) this.badExit ??= { how, output: worker.takeOutput() };
    }
  }

  /** `position` is the number of programs that a single worker would have run before this one. */
  async #examine(result: Result, position: number): Promise<Next> {
    const { tally, options } = this;
    const { exclusions, triage } = tally;
    const seen = this.#asSeen(result, exclusions);
    if (options.keepGoing && !triage.isWorthShrinking(seen, exclusions)) return "continue";

    const isKnown = (shrunk: Failure): boolean =>
      options.keepGoing === true && triage.isKnown({ ...shrunk, rule: brokenRule(shrunk, exclusions) }, exclusions);
    // It stands as it is if the campaign is stopped meanwhile.
    tally.bugs.push(seen);
    const alone = await this.#reproducer(exclusions).alone(seen, result.run, isKnown);
    if (!alone && this.#jobs > 1 && result.context?.history().length !== position) {
      this.#doubted = { result, exclusions };
      this.#jobs = 1;
      this.tally = this.#newTally(exclusions.missing);
      return "serialize";
    }
    if (!alone) this.#doubted = undefined;
    const bug = await this.#settle(seen, alone, result, exclusions);
    tally.bugs.pop();

    triage.noteShrunk(seen, bug, !alone);
    if (isKnown(bug)) return "continue";
    tally.bugs.push(bug);
    triage.add(bug);
    const { deviation } = bug.finding;
    if (deviation && !exclusions.suppressed.includes(deviation)) {
      tally.exclusions = { ...exclusions, suppressed: [...exclusions.suppressed, deviation] };
      return "retake";
    }
    return options.keepGoing ? "continue" : "end";
  }

  async #settleDoubt(): Promise<void> {
    if (!this.#doubted) return;
    const { result, exclusions } = this.#doubted;
    const { bugs } = this.tally;
    const seen = this.#asSeen(result, exclusions);
    bugs[bugs.push(seen) - 1] = await this.#settle(seen, undefined, result, exclusions);
  }

  #asSeen({ run, finding, context }: Result, exclusions: Exclusions): Bug {
    const program = this.schedule.program(run, exclusions);
    const failure = { earlier: [], program, finding: findingIn(program, finding as NonNullable<typeof finding>) };
    return { ...failure, run, rule: brokenRule(failure, exclusions), output: context?.output ?? "", replay: "untried" };
  }

  async #settle(seen: Bug, alone: Reproduced | undefined, { context }: Result, exclusions: Exclusions): Promise<Bug> {
    const found = alone ?? (await this.#reproducer(exclusions).withEarlier(seen, context?.history() ?? []));
    if (!found) return { ...seen, replay: "passes" };
    return { ...found, run: seen.run, rule: brokenRule(found, exclusions), replay: "confirmed" };
  }

  #reproducer(exclusions: Exclusions): Reproducer {
    return new Reproducer((this.#examiner ??= this.#worker()), this.schedule, this.#recipe(exclusions));
  }
}
