import type { Finding } from "../programs/judge";
import { type Program, type Step, withNested } from "../programs/program";
import type { Outcome } from "./worker/messages";

/** Programs that run one after another in one process. Most failures need no earlier ones. */
export interface Trial {
  earlier: readonly Program[];
  program: Program;
}

/** A trial, and what goes wrong in its last program. */
export interface Failure extends Trial {
  finding: Finding & { died?: boolean };
}

/** A worker's finding, with its step looked up in the program. */
export function findingIn({ steps }: Program, finding: NonNullable<Outcome["finding"]>): Failure["finding"] {
  return { ...finding, step: steps.flatMap(withNested)[finding.step] as Step };
}
