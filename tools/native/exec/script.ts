// A scenario's steps as they apply to a program, which makes the calls itself.
import type { Path } from "../../scenario/document";
import type { Action, Scenario, Step, SuspendStep } from "../../scenario/scenario";
import { lineOf } from "../../scenario/schedule";

/** The steps up to and including one suspend step, or up to the end. */
export interface Scene {
  /** Timed from the return of the suspend before, or from boot. */
  readonly timed: { readonly time: bigint; readonly action: Action }[];
  /** Those directly before the suspend step, which happen as the program calls. */
  readonly lastMoment: Action[];
  readonly suspend?: { readonly step: SuspendStep; readonly path: Path };
}

function* walk(steps: readonly Step[], above: Path, unroll: boolean): Generator<{ step: Step; path: Path }> {
  for (const [index, step] of steps.entries()) {
    const path = [...above, index, step.kind];
    if (step.kind !== "repeat") yield { step, path };
    else
      for (let n = unroll ? step.value.times : 1; n > 0; n--) yield* walk(step.value.steps, [...path, "steps"], unroll);
  }
}

const isAction = (step: Step): step is Action => typeof step.value === "string";

/** Ends with a scene that has no suspend. */
export function* scenesOf(steps: readonly Step[]): Generator<Scene, undefined> {
  let timed: Scene["timed"] = [];
  let time = 0n;
  let sinceWait = 0;
  for (const { step, path } of walk(steps, ["steps"], true)) {
    if (step.kind === "wait") {
      time += step.value;
      sinceWait = timed.length;
    } else if (step.kind === "suspend") {
      const lastMoment = timed.splice(sinceWait).map(({ action }) => action);
      yield { timed, lastMoment, suspend: { step: step.value, path } };
      [timed, time, sinceWait] = [[], 0n, 0];
    } else if (isAction(step)) {
      timed.push({ time, action: step });
    }
  }
  yield { timed, lastMoment: [] };
}

/** What the notice calls a step that has no effect under `exec`. */
function skippedAs(scenario: Scenario, step: Step): string | undefined {
  if (step.kind === "wait" || step.kind === "suspend") return undefined;
  if (!isAction(step)) return step.kind === "drain" ? step.kind : `raw ${step.kind}`;
  if (lineOf(scenario, step) !== undefined) return undefined;
  return step.kind === "trigger" ? "virtual trigger" : step.kind;
}

/** Tells of the steps that have no effect under `exec`, if there are any. */
export function skippedSteps(scenario: Scenario): string | undefined {
  const skipped = new Map<string, Path>();
  const note = (step: Step, path: Path): void => {
    const what = skippedAs(scenario, step);
    if (what !== undefined && !skipped.has(what)) skipped.set(what, path);
  };
  for (const { step, path } of walk(scenario.steps, ["steps"], false)) {
    note(step, path);
    if (step.kind !== "suspend") continue;
    for (const [index, { action }] of step.value.during.entries()) note(action, [...path, "during", index]);
  }
  const [first] = skipped.values();
  const kinds = [...skipped.keys()].join(", ");
  return first && `${scenario.document.place(first)}: exec skips the steps that only the program can do: ${kinds}`;
}
