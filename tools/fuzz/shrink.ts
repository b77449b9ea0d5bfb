import { defaultSettings } from "./generate/sweeps";
import type { Call, Program, Step } from "../programs/program";
import type { Finding } from "../programs/judge";

/** A program, and what goes wrong in it. */
export interface Failure {
  program: Program;
  finding: Finding;
}

/** Predicts and runs a program. It gives the failure only if that is of the kind being shrunk. */
export type Retry = (program: Program) => Failure | undefined;

function simplerCalls(call: Call): Call[] {
  const { between = [], args } = call;
  const fewerRaces = between.map((race) => between.filter((other) => other !== race));
  const withoutArgument = (name: string): Call => ({
    ...call,
    args: Object.fromEntries(Object.entries(args).filter(([other]) => other !== name)),
  });
  return [
    ...fewerRaces.map((races) => ({ ...call, between: races.length > 0 ? races : undefined })),
    ...(["thread", "after"] as const).filter((key) => call[key]).map((key) => ({ ...call, [key]: undefined })),
    // Only the options: without another argument the call would often fail for a new reason.
    ...(args.options ? [withoutArgument("options")] : []),
  ];
}

/** Fewer steps first, in runs that halve in length; then simpler ones. */
function* simplerPrograms({ settings, steps }: Program): Generator<Program> {
  const replace = (at: number, count: number, ...others: Step[]): Program => ({
    settings,
    steps: steps.toSpliced(at, count, ...others),
  });
  for (let count = steps.length >> 1; count > 0; count >>= 1) {
    for (let at = steps.length - count; at >= 0; at -= count) yield replace(at, count);
  }
  for (const [at, step] of steps.entries()) {
    if (step.kind === "call") for (const simpler of simplerCalls(step)) yield replace(at, 1, simpler);
  }
  const defaults = defaultSettings(settings.profile);
  for (const key of ["syscallLatency", "enterLatency", "resumeLatency"] as const) {
    if (settings[key] !== defaults[key]) yield { settings: { ...settings, [key]: defaults[key] }, steps };
  }
}

/** Removes and simplifies steps for as long as the program still fails. */
export function shrink(failure: Failure, retry: Retry): Failure {
  const { settings, steps } = failure.program;
  for (const program of simplerPrograms(failure.program)) {
    const smaller = retry(program);
    if (!smaller) continue;
    // A prediction may put back the wait that ends a program with threads.
    const wasRemoval = program.settings === settings && program.steps.length < steps.length;
    if (!wasRemoval || smaller.program.steps.length < steps.length) return shrink(smaller, retry);
  }
  return failure;
}
