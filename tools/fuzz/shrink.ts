import { isDeepStrictEqual } from "node:util";
import {
  ZX_SYSTEM_SUSPEND_OPTION_DISCARD as DISCARD,
  ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY as REPORT_ONLY,
} from "../../abi/constants";
import {
  type Call,
  named,
  NOW,
  pointersOf,
  type Program,
  type Reference,
  type Step,
  withNested,
} from "../programs/program";
import type { Failure, Trial } from "./failure";
import { FULL_CAPACITY } from "./generate/races";
import { call as wellFormed, report } from "./generate/steps";
import { defaultSettings } from "./generate/sweeps";
import { type Exclusions, predict } from "./oracle/plan";

const PLAIN_REPORT = report(FULL_CAPACITY);
/** A call that asks for more memory than this was meant to fault. */
const MAX_REPAIRED_BYTES = 4096;

/** The call with one of its bad pointers made good, so that a fault stays only in a finding that needs it. */
function repairedCalls(call: Call): Call[] {
  const pointers = pointersOf(call.name).map(({ name }) => name);
  const values = Object.entries(call.args).filter(([name]) => !pointers.includes(name));
  const good = wellFormed(call.name, Object.fromEntries(values));
  return Object.entries(good.buffers).flatMap(([name, buffer]) => {
    const isGood = isDeepStrictEqual(call.args[name], named(name)) && isDeepStrictEqual(call.buffers[name], buffer);
    if (isGood || !call.args[name] || buffer.size > MAX_REPAIRED_BYTES) return [];
    return { ...call, args: { ...call.args, [name]: named(name) }, buffers: { ...call.buffers, [name]: buffer } };
  });
}

/** The call with a handle swapped for one from which it was made, after which the maker may go. */
function withOlderHandles(call: Call, steps: readonly Step[]): Call[] {
  const handlesOf = ({ args, buffers }: Call): [string, Reference][] =>
    Object.entries(args).flatMap(([key, value]) =>
      typeof value === "object" && value.name !== NOW && !(value.name in buffers) ? [[key, value]] : [],
    );
  return handlesOf(call).flatMap(([key, { name }]) => {
    const maker = steps.find((step) => step.kind === "call" && step.as === name) as Call | undefined;
    return (maker ? handlesOf(maker) : []).map(([, older]) => ({ ...call, args: { ...call.args, [key]: older } }));
  });
}

function simplerCalls(call: Call, steps: readonly Step[]): Call[] {
  const { between = [], args } = call;
  const suspendOptions = call.name === PLAIN_REPORT.name ? args.options : undefined;
  const fewerRaces = between.map((race) => between.filter((other) => other !== race));
  const withoutArgument = (name: string): Call => ({
    ...call,
    args: Object.fromEntries(Object.entries(args).filter(([other]) => other !== name)),
  });
  return [
    ...fewerRaces.map((races) => ({ ...call, between: races.length > 0 ? races : undefined })),
    ...(["thread", "after"] as const).filter((key) => call[key]).map((key) => ({ ...call, [key]: undefined })),
    // Only these: without another argument the call would often fail for a new reason.
    ...["options", "clear", "slack"]
      .filter((name) => args[name] && suspendOptions !== REPORT_ONLY)
      .map(withoutArgument),
    // A trigger stamped 0 has rules of its own, which should not be blamed for what any trigger shows.
    ...(call.name === "zx_interrupt_trigger" && !args.timestamp
      ? [{ ...call, args: { ...args, timestamp: named(NOW) } }]
      : []),
    // A report is simpler than a suspend.
    ...(suspendOptions === DISCARD ? [{ ...call, args: { ...args, options: DISCARD | REPORT_ONLY } }] : []),
    ...repairedCalls(call),
    ...withOlderHandles(call, steps),
  ];
}

/** The list less a run of items, for runs that halve in length. */
function* shorterLists<Item>(items: readonly Item[], longestRun: number): Generator<Item[]> {
  for (let count = longestRun; count > 0; count >>= 1) {
    for (let at = items.length - count; at >= 0; at -= count) yield items.toSpliced(at, count);
  }
}

/** A wake list that has gone wrong shows in many ways. A plain report, made as early as it can be, shows it in one. */
function* endingInReport({ settings, steps }: Program): Generator<Program> {
  const last = steps.at(-1);
  if (last?.kind !== "call" || last.name !== PLAIN_REPORT.name) return;
  const longest = steps.length - (isDeepStrictEqual(last.args, PLAIN_REPORT.args) ? 2 : 1);
  for (let kept = 1; kept <= longest; kept++)
    yield { settings, steps: [...steps.slice(0, kept), report(FULL_CAPACITY)] };
}

/** Fewer steps first; then simpler ones. */
function* simplerPrograms({ settings, steps }: Program): Generator<Program> {
  for (const fewer of shorterLists(steps, steps.length >> 1)) yield { settings, steps: fewer };
  for (const [at, step] of steps.entries()) {
    if (step.kind !== "call") continue;
    for (const simpler of simplerCalls(step, steps.slice(0, at))) yield { settings, steps: steps.with(at, simpler) };
  }
  const defaults = defaultSettings(settings.profile);
  for (const key of ["syscallLatency", "enterLatency", "resumeLatency"] as const) {
    if (settings[key] !== defaults[key]) yield { settings: { ...settings, [key]: defaults[key] }, steps };
  }
}

/** The same, each predicted afresh. `culprit` is the step that failed, which often fails alone too. */
function* predicted(program: Program, exclusions: Exclusions, culprit?: Step): Generator<Program> {
  const { settings, steps } = program;
  const at = steps.findIndex((step) => culprit && withNested(step).includes(culprit));
  const guesses = at < 0 ? [] : [steps.slice(at, at + 1), steps.slice(0, at + 1)];
  const shortcuts = guesses.filter(({ length }) => length < steps.length).map((fewer) => ({ settings, steps: fewer }));
  for (const candidates of [shortcuts, simplerPrograms(program), endingInReport(program)]) {
    for (const candidate of candidates) {
      const simpler = predict(candidate, exclusions);
      // A prediction may put back the wait that ends a program with threads.
      const wasRemoval = candidate.steps.length < steps.length;
      if (simpler.steps.length > 0 && (!wasRemoval || simpler.steps.length < steps.length)) yield simpler;
    }
  }
}

/** A program that fails only when it is repeated needs more repetitions once it has fewer steps. */
export const MAX_REPETITIONS = 1000;
/** Up to this many earlier programs are shrunk one by one. */
const FEW_PROGRAMS = 3;

function* simplerTrials({ earlier, program, finding }: Failure, exclusions: Exclusions): Generator<Trial> {
  if (earlier.length > 0 && earlier.every((other) => other === program)) {
    const times = Math.min(MAX_REPETITIONS, (earlier.length + 1) * program.steps.length);
    for (const simpler of predicted(program, exclusions, finding.step)) {
      yield { earlier: Array<Program>(times).fill(simpler), program: simpler };
    }
    return;
  }
  for (const fewer of shorterLists(earlier, earlier.length >> 1)) yield { earlier: fewer, program };
  for (const simpler of predicted(program, exclusions, finding.step)) yield { earlier, program: simpler };
  if (earlier.length > FEW_PROGRAMS) return;
  for (const [at, other] of earlier.entries()) {
    for (const simpler of predicted(other, exclusions)) yield { earlier: earlier.with(at, simpler), program };
  }
}

/**
 * Removes and simplifies programs and steps for as long as they still fail, in at most `attempts` trials.
 * `retry` gives a failure only if it is of the kind being shrunk.
 */
export async function shrink(
  failure: Failure,
  exclusions: Exclusions,
  retry: (trial: Trial) => Promise<Failure | undefined>,
  attempts: number,
): Promise<Failure> {
  let left = attempts;
  for (const trial of simplerTrials(failure, exclusions)) {
    if (--left < 0) break;
    const smaller = await retry(trial);
    if (smaller) return shrink(smaller, exclusions, retry, left);
  }
  return failure;
}
