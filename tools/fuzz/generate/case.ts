import type { SyscallName } from "../../../abi/syscall-table";
import type { Step } from "../../programs/program";
import type { Plan } from "../oracle/plan";

/** One program of a sweep. */
export interface Case {
  /** The calls that it is about. */
  calls: readonly SyscallName[];
  /** Adds its steps to a fresh plan. */
  write(plan: Plan): void;
}

/** A case whose steps do not depend on the model. They are made anew for each program, which knows them by identity. */
export const fixedCase = (calls: readonly SyscallName[], make: () => Step[]): Case => ({
  calls,
  write: (plan) => plan.add(...make()),
});
