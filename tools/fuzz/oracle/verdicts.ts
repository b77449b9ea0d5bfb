// The two ways out of a prediction. Each error is made once, because a stack trace costs more than a whole call.

/** A check has failed. The invocation knows which, and with what status. */
export const REFUSED = new Error("the call is refused");

/** Correct kernels may differ here, so no program may take this step. */
export const UNSPECIFIED = new Error("the specification leaves this unspecified");

export function unspecifiedIf(condition: unknown): void {
  if (condition) throw UNSPECIFIED;
}
