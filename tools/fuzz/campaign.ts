import type { SyscallName } from "../../abi/syscall-table";
import { build, defaultSettings, orderProbes, type Sweeps } from "./generate/sweeps";
import { type Exclusions, type Feature, predict } from "./oracle/plan";
import { type Profile, type Program, returnsStatus } from "../programs/program";
import type { Finding } from "../programs/judge";
import type { Observer } from "../programs/player";
import { PATIENCE_MS, Runner, withinTime } from "../programs/run";
import { missingFeatures, type Target } from "../programs/target";
import { Schedule } from "./schedule";
import { type Failure, type Retry, shrink } from "./shrink";

export interface CampaignOptions {
  profile: Profile;
  seed: number;
  /** The programs of the whole campaign, over all shards. By default, enough to complete the sweeps. */
  runs?: number;
  /** `index` counts from 1. */
  shard?: { index: number; count: number };
}

/** What a call came to: a status, or a word for anything else. */
type Reached = number | "returned" | "deadlock" | "junk";

/** Programs run under one watch for hangs, since starting a watch costs as much as a program. */
const SLICE_MS = 100;
/** While a hang is being shrunk, this much delay counts as one. */
const HASTY_MS = 200;

type Run = (program: Program) => Finding | undefined;

/** Runs programs on a target until the runs are done or it breaks a rule. */
export class Campaign {
  readonly schedule: Schedule;
  readonly runs: number;
  /** The differences from the profile, each kind once, and last the broken rule if there is one. */
  readonly failures: (Failure & { run: number })[] = [];
  readonly reached = new Map<SyscallName, Map<Reached, number>>();
  readonly swept: Record<keyof Sweeps, number> = { arguments: 0, faults: 0, races: 0 };
  exclusions: Exclusions;
  programs = 0;
  calls = 0;
  /** The next run, counted from 0. */
  run: number;
  private readonly runner: Runner;

  constructor(
    target: Target,
    readonly options: CampaignOptions,
  ) {
    this.schedule = new Schedule(options.profile, options.seed);
    this.runs = options.runs ?? this.schedule.fullLength;
    this.run = (options.shard?.index ?? 1) - 1;
    this.runner = new Runner(target);
    let missing: Feature[] = [];
    try {
      withinTime(PATIENCE_MS, () => (missing = missingFeatures(target, defaultSettings(options.profile))));
    } catch {
      // The first program meets the same exception, and reports it.
    }
    this.exclusions = { missing, suppressed: [] };
  }

  get done(): boolean {
    return this.run >= this.runs || this.failures.some(({ finding }) => !finding.deviation);
  }

  /** Works for a moment. `onProgram` sees each program before it runs. */
  advance(onProgram?: (program: Program) => void): void {
    const end = performance.now() + SLICE_MS;
    const last: { run?: number; program?: Program; finding?: Finding } = {};
    const finished = withinTime(PATIENCE_MS, () => {
      while (!this.done && !last.finding && performance.now() < end) {
        last.program = this.schedule.program(this.run, this.exclusions);
        last.run = this.run;
        onProgram?.(last.program);
        last.finding = this.runner.run(last.program, this.count);
        if (!last.finding) this.next();
      }
    });
    const { program } = last;
    if (!program) return;
    // The time may have run out because the target is slow or this process was stopped, so a hang must show again.
    const finding = finished ? last.finding : this.runner.runWatched(program);
    if (finding) this.examine({ program, finding });
    else if (last.run === this.run) this.next();
  }

  private readonly count: Observer = (call, { result }) => {
    const tally = this.reached.get(call.name) ?? new Map<Reached, number>();
    let key: Reached = result === "deadlock" ? result : "junk";
    if (typeof result === "bigint") key = returnsStatus(call) ? Number(result) : "returned";
    this.reached.set(call.name, tally.set(key, (tally.get(key) ?? 0) + 1));
    this.calls++;
  };

  private next(): void {
    const sweep = this.schedule.sweptAt(this.run)?.sweep;
    if (sweep) this.swept[sweep]++;
    this.programs++;
    this.run += this.options.shard?.count ?? 1;
  }

  /** Records a failure. After one from the profile alone, the same run is taken again with that deviation allowed. */
  private examine(failure: Failure): void {
    const smallest = failure.finding.hangs ? this.shrinkHang(failure) : this.explain(failure);
    this.failures.push({ ...smallest, run: this.run });
    const { deviation } = smallest.finding;
    if (deviation) this.exclusions = { ...this.exclusions, suppressed: [...this.exclusions.suppressed, deviation] };
    else this.next();
  }

  /** Shrinks under a single watch, and starts again with a watch on each attempt only if that runs out. */
  private explain(failure: Failure): Failure {
    let smallest = failure;
    const minimize = (run: Run): void => {
      const cause = this.hiddenDeviation(failure, run) ?? failure;
      smallest = shrink(cause, this.retry(cause.finding, run));
    };
    if (!withinTime(PATIENCE_MS, () => minimize((program) => this.runner.run(program)))) {
      minimize((program) => this.runner.runWatched(program));
    }
    return smallest;
  }

  private shrinkHang(failure: Failure): Failure {
    const within = (patience?: number): Retry =>
      this.retry(failure.finding, (program) => this.runner.runWatched(program, patience));
    return within()(shrink(failure, within(HASTY_MS)).program) ?? failure;
  }

  /** A different order may show only later, as a wrong count or a missing entry. Plain reports show it directly. */
  private hiddenDeviation({ finding }: Failure, run: Run): Failure | undefined {
    if (finding.deviation) return undefined;
    for (const probe of orderProbes) {
      const program = build(probe, this.options.profile, this.exclusions);
      const found = run(program);
      if (found?.deviation) return { program, finding: found };
    }
    return undefined;
  }

  private retry({ deviation, hangs }: Finding, run: Run): Retry {
    return (candidate) => {
      const program = predict(candidate, this.exclusions);
      const finding = run(program);
      return finding && finding.deviation === deviation && finding.hangs === hangs ? { program, finding } : undefined;
    };
  }
}
