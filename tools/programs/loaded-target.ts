import type { Target } from "./target";

/** A target that is ready for programs. */
export interface LoadedTarget {
  readonly api: Target;
  /** A native target has a process of its own. Each function gives words for how that failed, if it has. */
  readonly process?: {
    /** Called after each program. A process that has failed takes no more. */
    endProgram(): Promise<string | undefined>;
    close(): Promise<string | undefined>;
  };
}

export const describeEnding = (ending: number | NodeJS.Signals): string =>
  typeof ending === "number" ? `exited with status ${ending}` : `was killed by ${ending}`;
