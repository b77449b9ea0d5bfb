import * as zx from "../../../abi/constants";
import {
  type Action,
  type Deviation,
  type Expectation,
  type Program,
  type Settings,
  type Step,
  withNested,
} from "../../programs/program";
import { type Feature, OPTIONAL_TOPICS } from "../../programs/target";
import { Model } from "./model";
import { UNSPECIFIED } from "./verdicts";

/** What a campaign does not hold its target to. */
export interface Exclusions {
  missing: readonly Feature[];
  suppressed: readonly Deviation[];
}

export const STRICT: Exclusions = { missing: [], suppressed: [] };

const isOnThread = (step: Step): boolean =>
  step.kind === "call" &&
  (step.thread === true ||
    step.after !== undefined ||
    withNested(step)
      .slice(1)
      .some(({ kind }) => kind === "call"));

function featuresOf(step: Step): Feature[] {
  if (step.kind === "grant") return [];
  if (step.kind === "wait") return ["advance"];
  const features: Feature[] = step.after === undefined ? [] : ["at"];
  if (step.kind === "irq") return [...features, step.asserted === undefined ? "raiseIrq" : "setIrqLevel"];
  if (isOnThread(step)) features.push("startSyscall", "advance");
  if (step.between) features.push("betweenEntries");
  if (Object.values(step.buffers).some(({ access }) => access === "unmapped")) features.push("unmap");
  const topic = step.name === "zx_object_get_info" ? step.args.topic : undefined;
  const topics = OPTIONAL_TOPICS.filter(
    (name) => typeof topic === "bigint" && BigInt.asUintN(32, topic) === BigInt(zx[name]),
  );
  return [...features, ...topics, step.name];
}

/** Builds a program step by step, and leaves out each step whose outcome is unspecified or that the target cannot take. */
export class Plan {
  model: Model;
  /** Whether a step was left out because the target lacks something. */
  skipped = false;
  private steps: Step[] = [];
  /** The last step offered, if nothing can follow it. */
  private finale?: Step;
  private names = 0;

  constructor(
    readonly settings: Settings,
    private readonly exclusions: Exclusions,
  ) {
    this.model = new Model(settings, exclusions.suppressed);
  }

  /** A name that no other handle of the program has. */
  newName(stem: string): string {
    return `${stem}${++this.names}`;
  }

  add(...steps: Step[]): void {
    for (const step of steps) {
      this.finale = undefined;
      if (!this.isPossible(step)) {
        this.skipped = true;
        continue;
      }
      const culprit = this.take(step);
      if (culprit) this.restart(this.steps.filter((other) => other !== culprit));
      else if (this.model.over) this.restart(this.steps.slice(0, -1), step);
    }
  }

  /** The program, with what each call must do. */
  finish(): Program {
    if (this.finale) this.take(this.finale);
    if (!this.model.over && this.steps.some(isOnThread)) {
      // A thread that is ready has run once time has passed.
      if (this.steps.at(-1)?.kind !== "wait" && this.take({ kind: "wait", duration: 1n })) {
        this.restart(this.steps.slice(0, -2));
        return this.finish();
      }
    }
    return { settings: this.settings, steps: this.steps.map((step) => this.annotate(step, false)) };
  }

  private isPossible(step: Step): boolean {
    const { missing } = this.exclusions;
    if (missing.length === 0) return true;
    return !withNested(step)
      .flatMap(featuresOf)
      .some((feature) => missing.includes(feature));
  }

  /** Returns the step to leave out, if the outcome is unspecified. */
  private take(step: Step): Step | undefined {
    this.steps.push(step);
    try {
      this.model.run(step);
      return undefined;
    } catch (error) {
      if (error !== UNSPECIFIED) throw error;
      return this.model.acting ?? step;
    }
  }

  private restart(steps: Step[], finale?: Step): void {
    this.model = new Model(this.settings, this.exclusions.suppressed);
    this.steps = [];
    for (const [index, step] of steps.entries()) {
      const culprit = this.take(step) ?? (this.model.over ? step : undefined);
      if (culprit) {
        this.restart([...this.steps.filter((other) => other !== culprit), ...steps.slice(index + 1)]);
        return;
      }
    }
    this.finale = finale;
  }

  private annotate<Kind extends Step>(step: Kind, nested: boolean): Kind {
    if (step.kind !== "call") return step;
    const { outcomes, over, time } = this.model;
    let expect: Expectation | undefined = outcomes.get(step) ?? { result: "pending", writes: {} };
    const mayBePending = this.model.invocations.get(step)?.untimed && this.model.busyAt === time.now;
    const onThread = nested || step.thread === true || step.after !== undefined;
    if (onThread && (over || expect.time === time.now || mayBePending)) expect = undefined;
    const between = step.between?.map(({ entry, action }) => ({ entry, action: this.annotate<Action>(action, true) }));
    return { ...step, between, expect };
  }
}

/** Predicts steps afresh, whatever they expected before. */
export function predict({ settings, steps }: Program, exclusions: Exclusions): Program {
  const plan = new Plan(settings, exclusions);
  plan.add(...steps);
  return plan.finish();
}
