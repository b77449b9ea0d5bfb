// The two ways out of a prediction. Each error is made once, because a stack trace costs more than a whole call.

/** The call fails with this status. */
class Refusal extends Error {
  constructor(readonly status: number) {
    super(`refused with ${status}`);
  }
}

const refusals = new Map<number, Refusal>();

export function refuse(status: number): never {
  const refusal = refusals.get(status) ?? new Refusal(status);
  refusals.set(status, refusal);
  throw refusal;
}

export function refuseIf(condition: unknown, status: number): void {
  if (condition) refuse(status);
}

/** What `act` returns, or the status with which it refuses. */
export function orRefusal<Value>(act: () => Value): Value | number {
  try {
    return act();
  } catch (error) {
    if (error instanceof Refusal) return error.status;
    throw error;
  }
}

/** The status with which `check` refuses, if it does. */
export const refusalOf = (check: () => unknown): number | undefined => orRefusal(() => void check());

/** Correct kernels may differ here, so no program may take this step. */
export const UNSPECIFIED = new Error("the specification leaves this unspecified");

export function unspecifiedIf(condition: unknown): void {
  if (condition) throw UNSPECIFIED;
}
