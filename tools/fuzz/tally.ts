import type { SyscallName } from "../../abi/syscall-table";
import { SYSCALL_NAMES } from "../programs/program";
import type { Sweeps } from "./generate/sweeps";
import type { Rule } from "./oracle/broken-rule";
import type { Exclusions } from "./oracle/plan";
import type { Result } from "./pool";
import type { Reproduced } from "./reproduce";
import { Triage } from "./triage";
import type { Reached } from "./worker/messages";

export interface Bug extends Reproduced {
  /** The first run that showed it, counted from 0. */
  run: number;
  rule: Rule;
  /** `confirmed`: it fails in a new process. `passes`: it does not. `untried`: the campaign was stopped first. */
  replay: "confirmed" | "passes" | "untried";
}

/** What a campaign has come to. */
export class Tally {
  readonly bugs: Bug[] = [];
  readonly reached = new Map<SyscallName, Map<Reached, number>>();
  readonly swept: Record<keyof Sweeps, number> = { arguments: 0, faults: 0, races: 0 };
  readonly triage = new Triage();
  programs = 0;
  calls = 0;
  failed = 0;
  deaths = 0;

  /** `run` is the next, counted from 0. */
  constructor(
    public exclusions: Exclusions,
    public run: number,
  ) {}

  add({ calls, swept, finding }: Result): void {
    for (const [index, key] of calls) {
      const name = SYSCALL_NAMES[index] as SyscallName;
      let counts = this.reached.get(name);
      if (!counts) this.reached.set(name, (counts = new Map<Reached, number>()));
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    this.calls += calls.length;
    this.programs++;
    if (swept) this.swept[swept]++;
    if (finding) this.failed++;
    if (finding?.died) this.deaths++;
  }
}
