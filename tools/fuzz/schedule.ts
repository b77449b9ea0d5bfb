// Which program each run of a campaign takes. It depends on the seed and the run alone, so shards need not talk.
import fc from "fast-check";
import { randomPrograms } from "./generate/random";
import { build, type Case, type Sweeps, sweeps } from "./generate/sweeps";
import type { Exclusions } from "./oracle/plan";
import type { Profile, Program } from "../programs/program";

/** Sweeps take this share of the runs until they are done. It is irrational, so that every shard gets its part. */
const SWEEP_SHARE = (Math.sqrt(5) - 1) / 2;
/** A prime above the length of any sweep: stepping by it visits each case once. */
const STRIDE = 1_000_003;
/** Shrinking choices cannot drop a step from within a move, so the rest is left to the shrinking of steps. */
const MAX_SHRINKS = 200;

interface Swept {
  sweep: keyof Sweeps;
  sweptCase: Case;
}

export class Schedule {
  readonly sweeps: Sweeps;
  private readonly swept: Swept[];
  private random?: { exclusions: Exclusions; programs: fc.Arbitrary<Program> };

  constructor(
    private readonly profile: Profile,
    private readonly seed: number,
  ) {
    this.sweeps = sweeps(profile);
    // Scattered, so that a short campaign samples all of a sweep. The long one comes last.
    const scatter = (...names: (keyof Sweeps)[]): Swept[] => {
      const all = names.flatMap((sweep) => this.sweeps[sweep].map((sweptCase) => ({ sweep, sweptCase })));
      return all.map((_, index) => all[((index + (seed % all.length)) * STRIDE) % all.length] as Swept);
    };
    this.swept = [...scatter("arguments", "faults"), ...scatter("races")];
  }

  /** The number of runs that completes the sweeps. */
  get fullLength(): number {
    return Math.ceil(this.swept.length / SWEEP_SHARE);
  }

  program(run: number, exclusions: Exclusions): Program {
    const swept = this.sweptAt(run);
    if (swept) return build(swept.sweptCase, this.profile, exclusions);
    return fc.sample(this.programs(exclusions), this.parameters(run))[0] as Program;
  }

  /** Has fast-check shrink the choices behind a random program. `fails` sees each candidate, the smallest last. */
  shrinkChoices(run: number, exclusions: Exclusions, fails: (program: Program) => boolean): void {
    if (this.sweptAt(run)) return;
    const programs = fc.limitShrink(this.programs(exclusions), MAX_SHRINKS);
    const property = fc.property(programs, (program) => !fails(program));
    fc.check(property, this.parameters(run));
  }

  /** Nothing if the run takes a random program. */
  sweptAt(run: number): Swept | undefined {
    const before = Math.floor(run * SWEEP_SHARE);
    return Math.floor((run + 1) * SWEEP_SHARE) > before ? this.swept[before] : undefined;
  }

  private programs(exclusions: Exclusions): fc.Arbitrary<Program> {
    if (this.random?.exclusions !== exclusions) {
      this.random = { exclusions, programs: randomPrograms(this.profile, exclusions) };
    }
    return this.random.programs;
  }

  private parameters(run: number): { seed: number; numRuns: number } {
    // fast-check takes 32 bits of seed. Odd multipliers spread campaigns with neighbouring seeds far apart.
    const campaign = Math.imul(this.seed, 0x9e37_79b1) + Math.imul(this.seed / 2 ** 32, 0x85eb_ca6b);
    return { seed: Math.imul(campaign + run, 0xc2b2_ae35), numRuns: 1 };
  }
}
