// The command's side of a worker. It turns whatever ends the process into the outcome of the program that was running.
import { type Profile, withNested } from "../../programs/program";
import { PATIENCE_MS } from "../../programs/run";
import type { Feature } from "../../programs/target";
import { InputError } from "../../text/input-error";
import { printable } from "../../text/printable";
import { deathAt, lengthOf, programOf } from "./jobs";
import { Journal } from "./journal";
import { DiedLoading, type Job, type Outcome, type Reply, type Request, Stopped } from "./messages";
import type { TargetSpec, Worker } from "./messages";
import { type Death, WorkerProcess } from "./process";

/** For starting Node and loading the target, which may be large or run under valgrind. */
const START_PATIENCE_MS = 15_000;
const MAX_OUTPUT_MIB = 1;

const describeDeath = (death: Death): string =>
  "how" in death ? death.how : `was still running after ${death.stuckFor / 1000} s`;

export class Supervisor implements Worker {
  readonly renewsQuickly: boolean;
  readonly #journal = new Journal();
  #process?: WorkerProcess;
  #isLoaded = false;
  #stopped?: Promise<void>;
  #output: Buffer[] = [];
  #outputSize = 0;
  #lostOutput = false;

  /** `script` is the program that calls `serve`. */
  constructor(
    private readonly script: string,
    private readonly target: TargetSpec,
  ) {
    this.renewsQuickly = target.kind === "native";
  }

  async missingFeatures(profile: Profile): Promise<Feature[]> {
    await this.#load(this.target.kind === "module" ? undefined : profile);
    // Our kernel has it all, and a native target that could disown its one call would pass as a stub.
    if (this.target.kind !== "module") return [];
    for (const calls of [true, false]) {
      await this.#load();
      const end = await this.#ask({ kind: "probe", profile, calls }, () => PATIENCE_MS);
      await this.renew();
      this.takeOutput();
      if ("reply" in end) return end.reply.missing ?? [];
    }
    return [];
  }

  async run(job: Job, patience: number): Promise<Outcome[]> {
    await this.#load();
    const end = await this.#ask({ kind: "run", job }, (hasBegun) => (hasBegun ? patience : START_PATIENCE_MS));
    const { outcomes, steps, reports } = this.#journal.take();
    if ("reply" in end) {
      if (outcomes.at(-1)?.finding?.died) this.#isLoaded = false;
      return outcomes;
    }
    // If it died with nothing left to run, the last program was the cause.
    const isLate = outcomes.length === lengthOf(job);
    if (isLate || (outcomes.at(-1)?.finding && !job.keepGoing)) outcomes.pop();
    const { program, outcome } = programOf(job, outcomes.length);
    const step = program.steps.slice(0, Math.max(0, steps - 1)).flatMap(withNested).length;
    const finding =
      "how" in end
        ? deathAt(step, end.how)
        : { ...deathAt(step, `still running after ${end.stuckFor / 1000} s`), hangs: true };
    return [...outcomes, { ...outcome, reports, finding }];
  }

  async renew(): Promise<void> {
    if (this.renewsQuickly) await this.close();
    else await this.#kill();
  }

  async close(): Promise<string | undefined> {
    if (!this.#isLoaded || this.target.kind !== "native") return undefined;
    const end = await this.#ask({ kind: "close" }, () => START_PATIENCE_MS);
    this.#isLoaded = false;
    return "reply" in end ? end.reply.death : describeDeath(end);
  }

  takeOutput(): string {
    const note = this.#lostOutput ? `(only the last ${MAX_OUTPUT_MIB} MiB)\n` : "";
    const text = note + Buffer.concat(this.#output).toString();
    [this.#output, this.#outputSize, this.#lostOutput] = [[], 0, false];
    return text;
  }

  stop(): Promise<void> {
    return (this.#stopped ??= this.#kill().then(() => this.#journal.close()));
  }

  async #kill(): Promise<void> {
    await this.#process?.kill();
    [this.#process, this.#isLoaded] = [undefined, false];
  }

  async #load(sweeps?: Profile): Promise<void> {
    if (this.#isLoaded) return;
    const { target } = this;
    const end = await this.#ask({ kind: "load", target, sweeps }, () => START_PATIENCE_MS);
    if ("reply" in end && end.reply.refusal === undefined) {
      this.#isLoaded = true;
      return;
    }
    if (!("reply" in end) && target.kind === "module") throw new DiedLoading(describeDeath(end), this.takeOutput());
    const cause = "reply" in end ? end.reply.refusal : `it ${describeDeath(end)}, and never greeted the fuzzer`;
    const output = target.kind === "module" ? "" : this.takeOutput().trimEnd();
    throw new InputError(
      `cannot load ${printable(target.name)}: ${cause ?? ""}${output && `\nIt printed:\n${output}`}`,
    );
  }

  async #ask(request: Request, patience: (hasBegun: boolean) => number): Promise<{ reply: Reply } | Death> {
    this.#refuseIfStopped();
    this.#process ??= new WorkerProcess(this.script, this.#journal, (chunk) => this.#keep(chunk));
    const end = await this.#process.ask(request, patience);
    this.#refuseIfStopped();
    if (!("reply" in end)) await this.#kill();
    return end;
  }

  #refuseIfStopped(): void {
    if (this.#stopped) throw new Stopped();
  }

  #keep(chunk: Buffer): void {
    this.#output.push(chunk);
    this.#outputSize += chunk.length;
    while (this.#outputSize - (this.#output[0] as Buffer).length >= MAX_OUTPUT_MIB * 2 ** 20) {
      this.#outputSize -= (this.#output.shift() as Buffer).length;
      this.#lostOutput = true;
    }
  }
}
