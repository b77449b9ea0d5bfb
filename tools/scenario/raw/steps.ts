// Plays a scenario's raw steps on our kernel beside its other steps, or picks them out for somebody else's.
import { type Step, withNested } from "../../programs/program";
import { describeDifferences, type Finding } from "../../programs/judge";
import { Player } from "../../programs/player";
import { reportOf } from "../../programs/report-of";
import type { RawKernel, Target } from "../../programs/target";
import type { Path, ScenarioDocument } from "../document";
import type { Logbook } from "../logbook";
import type { Scenario } from "../scenario";
import { MAX_RAW_CALLS } from "./schema";

/** Every call's buffers are kept to the end, to see whether the kernel writes to them later. */
const MAX_KEPT_BYTES = 2 ** 28;
/** About what a call costs in memory beyond its buffers. */
const CALL_OVERHEAD = 1000;

export function describeFinding(finding: Finding): string {
  const { step, deviation } = finding;
  const how = deviation
    ? `differs from the profile, not from the RFC, in its entries' ${deviation}`
    : "did not go as expected";
  return [`${step.kind === "call" ? step.name : `this ${step.kind}`} ${how}`, ...describeDifferences(finding)].join(
    "\n  ",
  );
}

/** Refuses the step with which a run would pass the limits. */
class Budget {
  private calls = 0;
  private keptBytes = 0;

  constructor(private readonly document: ScenarioDocument) {}

  spend(step: Step, path: Path): void {
    for (const each of withNested(step)) {
      this.calls += (each.kind === "call" ? each.repeat : undefined) ?? 1;
      const buffers = each.kind === "call" ? Object.values(each.buffers) : [];
      this.keptBytes += buffers.reduce((sum, { size }) => sum + 3 * size, CALL_OVERHEAD);
    }
    if (this.calls > MAX_RAW_CALLS || this.keptBytes > MAX_KEPT_BYTES) {
      const limits = `${MAX_RAW_CALLS} calls or ${MAX_KEPT_BYTES / 2 ** 20} MiB`;
      throw this.document.error(path, `too large: the raw steps need more than ${limits}`);
    }
  }
}

/** The raw steps of one run. They have a process of their own, and stop the run at their first finding. */
export class RawSteps {
  private readonly player: Player;
  private readonly paths = new Map<Step, Path>();
  private readonly budget: Budget;

  constructor(
    document: ScenarioDocument,
    private readonly logbook: Logbook,
    target: Pick<Target, "bindSyscalls" | "startSyscall">,
    kernel: RawKernel,
  ) {
    this.budget = new Budget(document);
    this.player = new Player(target, kernel, kernel.createProcess(), (call, seen, arena) => {
      const report = reportOf(call, seen, arena);
      if (report) logbook.addReport(this.paths.get(call) ?? [], report);
    });
    for (const [koid, label] of logbook.labels) this.player.koids.set(label.toLowerCase(), koid);
  }

  /** False after a finding. */
  play(given: Step, path: Path): boolean {
    // A step inside `repeat` is a new call each time.
    const step = structuredClone(given);
    for (const [index, each] of withNested(step).entries()) {
      this.paths.set(each, index === 0 ? path : [...path, "between", index - 1]);
    }
    this.budget.spend(step, path);
    this.player.play(step);
    return !this.player.finding;
  }

  /** `ranToEnd` is false if the run stopped early, when calls that are still pending prove nothing. */
  finish(ranToEnd: boolean): void {
    const { player, logbook } = this;
    if (ranToEnd && !player.finding) player.finish();
    if (player.finding) logbook.addFinding(this.paths.get(player.finding.step) ?? [], describeFinding(player.finding));
    for (const name of player.handleNames) {
      const koid = player.koidOf(name);
      if (koid !== undefined && !logbook.labels.has(koid)) logbook.labels.set(koid, name);
    }
  }
}

/** The steps of a scenario for a target, of which only the raw API is known: so each must be a raw one, or a wait. */
export function rawStepsOf({ document, sources, hardware, steps }: Scenario): Step[] {
  const refusal = "--target takes only scenarios of grant, call, irq and wait steps";
  if (sources.size + hardware.length > 0) throw document.error(["sources"], refusal);
  const budget = new Budget(document);
  return steps.map(({ kind, value }, index): Step => {
    if (kind === "wait") return { kind, duration: value };
    if (kind !== "grant" && kind !== "irq" && kind !== "call") throw document.error(["steps", index], refusal);
    budget.spend(value, ["steps", index, kind]);
    return value;
  });
}
