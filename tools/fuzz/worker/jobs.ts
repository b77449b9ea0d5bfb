// Runs jobs on a loaded target, in the process that holds it.
import { setImmediate as nextTurn } from "node:timers/promises";
import { encodeReport } from "../../../abi/report-codec";
import { toJsonLine } from "../../programs/encode";
import type { LoadedTarget } from "../../programs/loaded-target";
import type { Observer } from "../../programs/player";
import { type Program, returnsStatus, type Step, SYSCALL_NAMES, withNested } from "../../programs/program";
import { reportOf } from "../../programs/report-of";
import { Runner } from "../../programs/run";
import { Schedule } from "../schedule";
import type { JournalWriter } from "./journal";
import type { Job, Outcome, Reached, Recipe } from "./messages";

const CALL_INDEX = new Map(SYSCALL_NAMES.map((name, index) => [name, index]));

export const deathAt = (step: number, how: string): NonNullable<Outcome["finding"]> => ({
  step,
  differences: [{ place: "result", expected: "a return", actual: how }],
  died: true,
});

/** Each job brings its own copy of the recipe, and a schedule is slow to make. */
let latest: { key: string; recipe: Recipe; schedule: Schedule } | undefined;

export const lengthOf = (job: Job): number => ("runs" in job ? job.runs : job.programs).length;

/** One program of a job, and the start of its outcome, which has `labels` if it is to be recorded. */
export function programOf(job: Job, index: number): { program: Program; outcome: Outcome } {
  if ("programs" in job) {
    const labels = job.record && index === job.programs.length - 1 ? [] : undefined;
    return { program: job.programs[index] as Program, outcome: { calls: [], labels } };
  }
  const { recipe } = job;
  const key = JSON.stringify(recipe);
  if (latest?.key !== key) latest = { key, recipe, schedule: new Schedule(recipe.profile, recipe.seed, recipe.only) };
  const { program, sweep, skipped } = latest.schedule.take(job.runs[index] as number, latest.recipe.exclusions);
  const line = job.emit ? toJsonLine(program) : undefined;
  return { program, outcome: { calls: [], swept: skipped ? undefined : sweep, line } };
}

export async function runJob(target: LoadedTarget, job: Job, journal: JournalWriter): Promise<void> {
  for (let index = 0; index < lengthOf(job); index++) {
    const { program, outcome } = programOf(job, index);
    if (index === 0) journal.beginJob();
    await play(target, program, outcome, journal);
    journal.endProgram(outcome);
    if (outcome.finding && (outcome.finding.died || !job.keepGoing)) return;
  }
}

async function play(
  { api, process }: LoadedTarget,
  program: Program,
  outcome: Outcome,
  journal: JournalWriter,
): Promise<void> {
  const { calls, labels } = outcome;
  let indices: Map<Step | undefined, number> | undefined;
  const indexOf = (step?: Step): number =>
    (indices ??= new Map(program.steps.flatMap(withNested).map((each, index) => [each, index]))).get(step) ?? 0;
  const observe: Observer = (call, seen, arena) => {
    const { result } = seen;
    let reached: Reached = result === "deadlock" ? result : "junk";
    if (typeof result === "bigint") reached = returnsStatus(call) ? Number(result) : "returned";
    calls.push([CALL_INDEX.get(call.name) as number, reached]);
    const report = labels && reportOf(call, seen, arena);
    if (report)
      journal.addReport({ step: indexOf(call), base64: Buffer.from(encodeReport(report)).toString("base64") });
  };

  const runner = new Runner(api);
  const finding = runner.run(program, observe, journal.beginStep);
  const { player } = runner;
  const death = await process?.endProgram();
  // What a JavaScript target has put off, such as a rejected promise, belongs to this program too.
  if (!process) await nextTurn();

  if (death !== undefined) outcome.finding = deathAt(indexOf(finding?.step ?? player?.current), death);
  else if (finding) outcome.finding = { ...finding, step: indexOf(finding.step) };
  if (!labels || !player) return;
  for (const name of player.handleNames) {
    const koid = player.koidOf(name);
    if (koid !== undefined) labels.push([String(koid), name]);
  }
}
