// Which program each run of a campaign takes. It depends on the seed and the run alone, so shards need not talk.
import fc from "fast-check";
import type { SyscallName } from "../../abi/syscall-table";
import { type Profile, type Program, SYSCALL_NAMES } from "../programs/program";
import { randomPrograms } from "./generate/random";
import { type Case, listing, planOf, type Sweeps } from "./generate/sweeps";
import type { Exclusions } from "./oracle/plan";

const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;
/** Sweeps take this share of the runs until they are done. It is irrational, so that every shard gets its part. */
const SWEEP_SHARE = GOLDEN_SECTION;
/** Shrinking choices cannot drop a step from within a move, so the rest is left to the shrinking of steps. */
const MAX_SHRINKS = 200;

interface Swept {
  sweep: keyof Sweeps;
  sweptCase: Case;
}

export interface Scheduled {
  program: Program;
  /** A random program has none. */
  sweep?: keyof Sweeps;
  /** The case lost steps because the target lacks something, so it has not been swept. */
  skipped: boolean;
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Stepping by this visits each case once, and most evenly, so that no group of like cases is left until the end. */
function strideFor(length: number): number {
  let stride = Math.round(length * GOLDEN_SECTION);
  while (gcd(stride, length) > 1) stride++;
  return stride;
}

export class Schedule {
  readonly sweeps: Sweeps;
  /** The number of runs that completes the sweeps. */
  readonly fullLength: number;
  /** The number of runs that completes all but the races around a suspend. */
  readonly shortLength: number;
  private readonly swept: Swept[];
  private random?: { exclusions: Exclusions; programs: fc.Arbitrary<Program> };

  /** Only the calls in `only` are varied. The others are still made, well-formed, to give those something to do. */
  constructor(
    readonly profile: Profile,
    private readonly seed: number,
    readonly only: readonly SyscallName[] = SYSCALL_NAMES,
  ) {
    const chosen = (cases: Case[]): Case[] => cases.filter(({ calls }) => calls.some((name) => only.includes(name)));
    // Scattered, so that a short campaign samples all of a sweep.
    const scatter = (sweeps: Partial<Sweeps>): Swept[] => {
      const all = Object.entries(sweeps).flatMap(([sweep, cases]) =>
        chosen(cases).map((sweptCase) => ({ sweep, sweptCase })),
      );
      const stride = strideFor(all.length);
      return all.map((_, index) => all[((index + (seed % all.length)) * stride) % all.length] as Swept);
    };
    const { short, suspendRaces } = listing(profile);
    const first = scatter(short);
    this.swept = [...first, ...scatter({ races: suspendRaces })];
    this.sweeps = {
      arguments: chosen(short.arguments),
      faults: chosen(short.faults),
      races: chosen([...short.races, ...suspendRaces]),
    };
    this.shortLength = Math.ceil(first.length / SWEEP_SHARE);
    this.fullLength = Math.ceil(this.swept.length / SWEEP_SHARE);
  }

  take(run: number, exclusions: Exclusions): Scheduled {
    const swept = this.sweptAt(run);
    if (!swept)
      return { program: fc.sample(this.programs(exclusions), this.parameters(run))[0] as Program, skipped: false };
    const plan = planOf(swept.sweptCase, this.profile, exclusions);
    return { program: plan.finish(), sweep: swept.sweep, skipped: plan.skipped };
  }

  program(run: number, exclusions: Exclusions): Program {
    return this.take(run, exclusions).program;
  }

  /** Has fast-check shrink the choices behind a random program. `fails` sees each candidate, the smallest last. */
  async shrinkChoices(
    run: number,
    exclusions: Exclusions,
    fails: (program: Program) => Promise<boolean>,
  ): Promise<void> {
    if (this.sweptAt(run)) return;
    const programs = fc.limitShrink(this.programs(exclusions), MAX_SHRINKS);
    const property = fc.asyncProperty(programs, async (program) => !(await fails(program)));
    await fc.check(property, this.parameters(run));
  }

  /** Nothing if the run takes a random program. */
  sweptAt(run: number): Swept | undefined {
    const before = Math.floor(run * SWEEP_SHARE);
    return Math.floor((run + 1) * SWEEP_SHARE) > before ? this.swept[before] : undefined;
  }

  private programs(exclusions: Exclusions): fc.Arbitrary<Program> {
    if (this.random?.exclusions !== exclusions) {
      this.random = { exclusions, programs: randomPrograms(this.profile, exclusions, this.only) };
    }
    return this.random.programs;
  }

  private parameters(run: number): { seed: number; numRuns: number } {
    // fast-check takes 32 bits of seed. Odd multipliers spread campaigns with neighbouring seeds far apart.
    const campaign = Math.imul(this.seed, 0x9e37_79b1) + Math.imul(this.seed / 2 ** 32, 0x85eb_ca6b);
    return { seed: Math.imul(campaign + run, 0xc2b2_ae35), numRuns: 1 };
  }
}
