// `run --target`: a scenario's raw steps, played on somebody else's kernel in a worker process.
import { decodeReport } from "../../abi/report-codec";
import { findingIn } from "../fuzz/failure";
import { DiedLoading, type Outcome } from "../fuzz/worker/messages";
import { type Program, type Settings, withNested } from "../programs/program";
import { patienceFor } from "../programs/run";
import type { Path } from "../scenario/document";
import { Logbook } from "../scenario/logbook";
import { describeFinding, rawStepsOf } from "../scenario/raw/steps";
import type { Scenario } from "../scenario/scenario";
import { createWorker, describeOutput, findTarget } from "./find-target";
import { onInterruption } from "./interruption";
import type { KernelFlags } from "./kernel-options";

const MAX_EARLIER_PROGRAMS = 100_000;

/** A program, and where in the file each of its steps is. */
interface Placed {
  program: Program;
  paths: Path[];
}

function placedPrograms(scenario: Scenario, { profile }: KernelFlags): Placed[] {
  const place = ({ kernel, steps }: Pick<Scenario, "kernel" | "steps">, above: Path): Placed => {
    const given = Object.entries({ ...kernel, profile: profile ?? kernel.profile });
    const settings = Object.fromEntries(given.filter(([, value]) => value !== undefined)) as Partial<Settings>;
    // An alias in YAML makes one step of two, and steps are known by identity.
    const raw = rawStepsOf({ ...scenario, steps }).map((step) => structuredClone(step));
    const paths = raw.flatMap((step, index) => {
      const path = [...above, "steps", index, step.kind];
      return withNested(step).map((_, nested) => (nested === 0 ? path : [...path, "between", nested - 1]));
    });
    return { program: { settings: settings as Settings, steps: raw }, paths };
  };
  if (scenario.earlier.reduce((sum, { times }) => sum + times, 0) > MAX_EARLIER_PROGRAMS) {
    throw scenario.document.error(["earlier"], `too large: more than ${MAX_EARLIER_PROGRAMS} earlier programs`);
  }
  const earlier = scenario.earlier.flatMap((each, index) =>
    Array<Placed>(each.times).fill(place(each, ["earlier", index])),
  );
  return [...earlier, place(scenario, [])];
}

function record(logbook: Logbook, { program, paths }: Placed, { reports = [], labels = [], finding }: Outcome): void {
  for (const { step, base64 } of reports)
    logbook.addReport(paths[step] ?? [], decodeReport(Buffer.from(base64, "base64")));
  for (const [koid, name] of labels.toReversed()) logbook.labels.set(BigInt(koid), name);
  if (finding) logbook.addFinding(paths[finding.step] ?? [], describeFinding(findingIn(program, finding)));
}

export async function replayOnTarget(scenario: Scenario, specifier: string, flags: KernelFlags): Promise<Logbook> {
  const placed = placedPrograms(scenario, flags);
  const programs = placed.map(({ program }) => program);
  const patience = [...new Set(programs)].reduce((most, { steps }) => Math.max(most, patienceFor(steps)), 0);
  const logbook = new Logbook(scenario.document);
  const worker = createWorker(findTarget(specifier));
  let interruption: NodeJS.Signals | undefined;
  const stopListening = onInterruption((signal) => {
    interruption = signal;
    void worker.stop();
  });
  let output: string;
  try {
    const outcomes = await worker.run({ programs, record: true }, patience);
    const last = outcomes.at(-1) as Outcome;
    record(logbook, placed[outcomes.length - 1] as Placed, last);
    const badExit = await worker.close();
    if (badExit !== undefined && !last.finding)
      logbook.addFinding(["steps"], `the target ${badExit} after the last step`);
    output = worker.takeOutput();
  } catch (error) {
    if (!(error instanceof DiedLoading)) throw error;
    logbook.addFinding([], error.message.replace("The", "the"));
    ({ output } = error);
  } finally {
    await worker.stop();
    stopListening();
    if (interruption) process.kill(process.pid, interruption);
  }
  for (const line of describeOutput(output)) console.error(line);
  return logbook;
}
