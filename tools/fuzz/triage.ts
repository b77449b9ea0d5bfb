// Tells a new bug from another form of a known one. Only the target's source could settle that, so this goes by what
// failures have in common. It would rather merge two bugs, of which the second shows once the first is mended.
import type { Failure } from "./failure";
import { type Rule, ruleOf } from "./oracle/broken-rule";
import { Model } from "./oracle/model";
import type { Exclusions } from "./oracle/plan";

/** Failures that look alike are shrunk until this many have turned out to be known bugs. */
const SHRINKS_PER_SYMPTOM = 3;

/** A failure, and the rule that it breaks. */
export interface Diagnosed extends Failure {
  rule: Rule;
}

const nameOf = ({ finding: { step } }: Failure): string => (step.kind === "call" ? step.name : step.kind);

/** The places that differ, whichever entry or byte they are in. */
const placesOf = ({ finding }: Failure): string[] => [
  ...new Set(finding.differences.map(({ place }) => place.replace(/\[\d+\]|[+-]\d+$/g, ""))),
];

/** Shrunk failures that share one of these are one bug. */
function signaturesOf(failure: Diagnosed): string[] {
  const { finding, rule } = failure;
  const [name, places] = [nameOf(failure), placesOf(failure)];
  const actual = finding.differences[0]?.actual.replace(/[\d.]+ s$/, "") ?? "";
  // Deaths all break one rule. A native target's says in which of its functions it came.
  if (finding.died === true || rule.id.endsWith("/returns"))
    return [actual.includes(" in target_") ? actual : `${name} ${actual}`];
  if (finding.deviation) return [finding.deviation];
  if (places[0] !== "status") return places.length === 1 && places[0]?.includes(".") ? [rule.id, ...places] : [rule.id];
  // A check's id is its call, its argument if it has one, and its name.
  const [, argument, check] = rule.id.split("/");
  const isTelling = actual.startsWith("ZX_ERR_") && actual !== "ZX_ERR_INVALID_ARGS";
  return [rule.id, ...(check ? [`${name} ${argument} ${actual}`] : []), ...(isTelling ? [`${name} ${actual}`] : [])];
}

/** The ids of the checks that refuse a call, and of the effects that play a part, up to the step that failed. */
function rulesUsedBy(
  { program, finding }: Failure,
  { suppressed }: Exclusions,
): { checks: string[]; effects: string[] } {
  const model = new Model(program.settings, suppressed);
  for (const step of program.steps) {
    model.run(step);
    if (finding.step.kind === "call" ? model.outcomes.has(finding.step) : step === finding.step) break;
  }
  const checks = [...model.invocations].flatMap(([{ name }, { refusal }]) => (refusal ? ruleOf(name, refusal).id : []));
  return { checks, effects: [...model.cited] };
}

export class Triage {
  readonly #signatures = new Set<string>();
  /** How many failures with each symptom have been shrunk to no purpose. */
  readonly #repeats = new Map<string, number>();

  /** Whether a failure, as the campaign met it, may be a new bug. */
  isWorthShrinking(seen: Diagnosed, exclusions: Exclusions): boolean {
    if (this.#signatures.size === 0) return true;
    if ((this.#repeats.get(symptomOf(seen)) ?? 0) >= SHRINKS_PER_SYMPTOM) return false;
    if (seen.finding.died) return !signaturesOf(seen).some(this.#knows);
    // Once a call has got past a check that is known to be broken, anything may follow.
    return !rulesUsedBy(seen, exclusions).checks.some(this.#knows);
  }

  /** Every step of a shrunk program is needed, so one that leans on a broken rule fails because of it. */
  isKnown(shrunk: Diagnosed, exclusions: Exclusions): boolean {
    if (signaturesOf(shrunk).some(this.#knows)) return true;
    // A crash is worth a report of its own, whatever led to it. A misuse of the host is a wrong result like any other.
    if (shrunk.finding.died && !shrunk.finding.differences[0]?.actual.startsWith("called ")) return false;
    const { checks, effects } = rulesUsedBy(shrunk, exclusions);
    return [...checks, ...effects].some(this.#knows);
  }

  add(bug: Diagnosed): void {
    for (const signature of signaturesOf(bug)) this.#signatures.add(signature);
  }

  /** Notes what a failure was shrunk to. `isLast` ends the shrinking of its like, as when that is slow. */
  noteShrunk(seen: Diagnosed, shrunk: Diagnosed, isLast: boolean): void {
    const symptom = symptomOf(seen);
    const isSettled = isLast || seen.finding.died === true || seen.rule.id === shrunk.rule.id;
    this.#repeats.set(symptom, isSettled ? SHRINKS_PER_SYMPTOM : (this.#repeats.get(symptom) ?? 0) + 1);
  }

  readonly #knows = (signature: string): boolean => this.#signatures.has(signature);
}

const symptomOf = (seen: Diagnosed): string => [signaturesOf(seen)[0], placesOf(seen)[0]].join(" ");
