import { statusName } from "../../abi/constant-groups";
import { ZX_OK, ZX_TIME_INFINITE } from "../../abi/constants";
import type { Report } from "../../abi/report-codec";
import type { Kernel } from "../../kernel/kernel";
import { Client } from "../../syscalls/client/client";
import type { Source } from "../../syscalls/client/source";
import { ZxError } from "../../syscalls/client/zx-error";
import { bindSyscalls, DeadlockError, startSyscall } from "../../syscalls/raw-api";
import { traceSyscalls } from "../../syscalls/trace";
import { Injector } from "../testing/injector";
import { describePlacement } from "../testing/placement";
import { plural, quote } from "../text/printable";
import { formatDuration } from "../text/time";
import type { Path } from "./document";
import { Logbook } from "./logbook";
import { raceOf } from "./race";
import { RawSteps } from "./raw/steps";
import type { Action, DrainStep, Scenario, Step, SuspendStep, TimedAction } from "./scenario";
import { driveLine, injectReportFault, schedule } from "./schedule";

/** Completes "it would sleep for ever, since …". */
function whyEndless(step: SuspendStep): string {
  const isTooFar = step.for !== undefined && step.for !== ZX_TIME_INFINITE;
  const deadline = isTooFar ? "its deadline is past the end of the clock, 292 years after boot" : "it has no deadline";
  return `nothing can end it: ${deadline}, and no physical source fires`;
}

/** Plays a scenario on a kernel, through the typed client. */
class Player {
  readonly logbook: Logbook;
  raw?: RawSteps;
  readonly injector: Injector | undefined;
  #madeClient?: Client;
  readonly #sources = new Map<string, Source>();
  /** The koids of the virtual sources triggered during the current sleep, and when each first was. */
  readonly #deferred = new Map<bigint, bigint>();

  constructor(
    private readonly scenario: Scenario,
    private readonly kernel: Kernel,
  ) {
    this.logbook = new Logbook(scenario.document);
    this.logbook.watch(kernel);
    const race = raceOf(scenario);
    this.injector = race && new Injector(kernel, race.placement, race.suspends);
    for (const [name, options] of scenario.sources) {
      const source = this.#client.createSource(options);
      this.#sources.set(name, source);
      this.logbook.labels.set(source.koid, name);
    }
    this.#schedule(0n, scenario.hardware, ["hardware"]);
  }

  /** Made on first use, so that raw steps alone meet a kernel in which nothing has happened. */
  get #client(): Client {
    return (this.#madeClient ??= new Client(this.kernel));
  }

  /** False once the scenario can go no further. */
  play(steps: readonly Step[], above: Path): boolean {
    return steps.every((step, index) => this.#step(step, [...above, index, step.kind]));
  }

  #step(step: Step, path: Path): boolean {
    switch (step.kind) {
      case "suspend":
        return this.#suspend(step.value, path);
      case "repeat":
        for (let round = 0; round < step.value.times; round++) {
          if (!this.play(step.value.steps, [...path, "steps"])) return false;
        }
        break;
      case "grant":
      case "irq":
      case "call":
        this.raw ??= new RawSteps(this.scenario.document, this.logbook, { bindSyscalls, startSyscall }, this.kernel);
        return this.raw.play(step.value, path);
      case "drain":
        this.#drain(step.value, path);
        break;
      case "wait":
        this.kernel.advance(step.value);
        break;
      default:
        this.#act(step, path);
    }
    if (this.kernel.now < ZX_TIME_INFINITE) return true;
    throw this.scenario.document.error(path, "the scenario runs past the 292 years that a time can hold");
  }

  #act(action: Action, path: Path): void {
    if (driveLine(this.kernel, this.scenario, action)) return;
    const { kind, value: name } = action;
    const source = this.#sources.get(name);
    if (!source) throw this.scenario.document.error(path, `cannot ${kind} ${quote(name)}: it has been destroyed`);
    if (kind === "destroy") this.#sources.delete(name);
    if (kind === "trigger" && this.kernel.machine.clock.asleep && !this.#deferred.has(source.koid)) {
      this.#deferred.set(source.koid, this.kernel.now);
    }
    source[kind as "trigger" | "ack" | "destroy"]();
  }

  #schedule(origin: bigint, actions: readonly TimedAction[], above: Path): void {
    for (const [index, timed] of actions.entries()) {
      schedule(this.kernel, origin, timed, () => this.#act(timed.action, [...above, index]));
    }
  }

  #suspend(step: SuspendStep, path: Path): boolean {
    const { logbook } = this;
    const reportOnly = step.options.includes("report_only");
    if (!reportOnly) this.injector?.beforeSuspend();
    const { start, result } = this.#enter(step, reportOnly, path);
    const deferred = [...this.#deferred];
    this.#deferred.clear();
    const notes = deferred.map(
      ([koid, time]) =>
        `${logbook.labels.get(koid)} is not to blame: its virtual trigger fell ${formatDuration(time - start)} into the suspend, ` +
        "when no thread runs, so it had to wait for the wake",
    );
    if (result instanceof DeadlockError) {
      logbook.addSuspendWithoutReport(path, { because: whyEndless(step), notes });
      logbook.addFinding(path, `${logbook.lastSuspend} would sleep for ever, since ${whyEndless(step)}`);
      return false;
    }
    const late = step.during.filter(({ time }) => start + time > this.kernel.now);
    notes.push(
      ...late.map(
        ({ action, time }) =>
          `it was over before "${action.kind}: ${action.value}", which still comes after ${formatDuration(time)}`,
      ),
    );

    const subject = (): string => (reportOnly ? "the report" : logbook.lastSuspend);
    if (result instanceof ZxError) {
      const because = `the copy-out faulted (${statusName(result.status)})`;
      if (!reportOnly) logbook.addSuspendWithoutReport(path, { because, notes, truth: logbook.lastTruth });
      logbook.check(path, subject(), step.expect, { status: result.status, reports: [] });
      return true;
    }
    const blameless = deferred.map(([koid]) => koid);
    const reports = [logbook.addReport(path, result, { notes })];
    const unreported = result.header.unreported_wake_report_entries;
    logbook.check(path, subject(), step.expect, { status: ZX_OK, reports, unreported, blameless });
    return true;
  }

  /** Makes the call. `during` and `fault` are armed at the instant that it acts. */
  #enter(
    step: SuspendStep,
    reportOnly: boolean,
    path: Path,
  ): { start: bigint; result: Report | ZxError | DeadlockError } {
    let start = 0n;
    let withdrawFault: (() => void) | undefined;
    const stopTracing = traceSyscalls(this.kernel, {
      onCall: (call) => {
        if (call.proc !== this.#client.proc) return;
        start = call.time;
        this.#schedule(start, step.during, [...path, "during"]);
        if (step.fault) withdrawFault = injectReportFault(call, step.fault);
      },
    });
    try {
      const options = { capacity: step.capacity, discard: step.options.includes("discard") };
      const result = reportOnly
        ? this.#client.report(options)
        : this.#client.suspend({ ...options, timeout: step.for, deadline: step.until });
      return { start, result };
    } catch (error) {
      if (error instanceof ZxError || error instanceof DeadlockError) return { start, result: error };
      throw error;
    } finally {
      stopTracing();
      withdrawFault?.();
    }
  }

  #drain({ capacity, expect }: DrainStep, path: Path): void {
    const drained = this.#client.drain({ capacity });
    const { unreached } = drained;
    const notes = unreached > 0 ? [`the drain could not reach ${plural(unreached, "entry", "entries")}`] : [];
    const last = drained.reports.at(-1);
    const reports = drained.reports.map((report) =>
      this.logbook.addReport(path, report, report === last ? { notes } : {}),
    );
    this.logbook.check(path, "the drain", expect, { status: ZX_OK, reports, unreported: unreached });
  }
}

export function playScenario(scenario: Scenario, kernel: Kernel): Logbook {
  const player = new Player(scenario, kernel);
  const ranToEnd = player.play(scenario.steps, ["steps"]);
  player.raw?.finish(ranToEnd);
  const missed = player.injector?.missed ?? [];
  if (ranToEnd && missed.length > 0) {
    player.logbook.addFinding(["placement"], `the steps never got to where ${describePlacement(missed)}`);
  }
  return player.logbook;
}
