import { viewOf } from "../../../abi/bytes";
import * as zx from "../../../abi/constants";
import type { Kernel } from "../../../kernel/kernel";
import { KernelObject } from "../../../kernel/objects/object";
import type { Process } from "../../../kernel/process";
import type { CallResult } from "../../../kernel/time/thread";
import type { Truth } from "../../reports/explain/suspend";
import type { Logbook } from "../../scenario/logbook";
import type { Race } from "../../scenario/race";
import type { Action, Scenario, TimedAction } from "../../scenario/scenario";
import { driveLine, injectReportFault, lineOf, schedule } from "../../scenario/schedule";
import { Injector, type Signal } from "../../testing/injector";
import { describePlacement } from "../../testing/placement";
import { InputError } from "../../text/input-error";
import type { Call } from "./call";
import { Recorder, type Result } from "./recorder";
import { type Scene, scenesOf } from "./script";

const VIRTUAL_WAKE_VECTOR = zx.ZX_INTERRUPT_VIRTUAL | zx.ZX_INTERRUPT_WAKE_VECTOR;

/** Stands in for a scenario's file in messages. */
const NO_DOCUMENT = {
  place: (): string => "the program",
  error: (_path: unknown, cause: string): InputError => new InputError(`the program: ${cause}`),
};

export interface RigOptions {
  readonly scenario?: Scenario;
  /** Without it, reports are only kept while a step needs them, so a program can run for ever. */
  readonly keepsReports?: boolean;
  readonly race?: Race;
}

/** The world around the program: it drives the scenario's lines, injects its faults and watches the reports. */
export class Rig {
  readonly proc: Process;
  readonly injector: Injector | undefined;
  /** How many the program has called for. */
  suspends = 0;
  /** The scenario's sources whose pulse was lost while the program listened on other wake lines: likely a wrong number. */
  readonly unheard = new Set<string>();
  readonly #recorder: Recorder;
  readonly #scenes: Generator<Scene, undefined>;
  /** The scene whose suspend step the program has yet to reach. */
  #scene: Scene | undefined;
  /** The calls in flight that suspend steps apply to, and what is left to do when each returns. */
  readonly #playing = new Map<Call, { scene: Scene; onReturn(result: Result): void }>();
  readonly #lineNames = new Map<number, string>();
  /** Those not yet given to an interrupt, last first. */
  readonly #virtualNames: string[] = [];

  /** What ended the suspend that is about to return. */
  #truth: Truth | undefined;

  constructor(
    readonly kernel: Kernel,
    private readonly options: RigOptions,
  ) {
    const { scenario, race } = options;
    this.proc = kernel.createProcess();
    this.injector = race && new Injector(kernel, race.placement, race.suspends);
    this.#recorder = new Recorder(scenario?.document ?? NO_DOCUMENT);
    kernel.machine.power.listeners.add((phase, record) => {
      if (phase === "report") this.#truth = record;
    });
    for (const [name, source] of scenario?.sources ?? []) {
      if ("irq" in source) this.#lineNames.set(source.irq, name);
      else this.#virtualNames.push(name);
    }
    this.#virtualNames.reverse();
    this.#scheduleAll(scenario?.hardware ?? []);
    this.#scenes = scenesOf(scenario?.steps ?? []);
    this.#scene = this.#scenes.next().value;
    this.#playTimed(this.#scene);
  }

  /** The pulses of the placement that have been sent. */
  get pulses(): readonly Signal[] {
    return this.injector?.signals ?? [];
  }

  /** True if a line has fired, and the other threads should serve it before the suspend starts. */
  pulseBeforeSuspend(): boolean {
    return this.injector?.beforeSuspend() ?? false;
  }

  /** `passLatency` takes the call to the instant at which it acts. */
  beforeCall(call: Call, passLatency: () => void): void {
    if (call.isSuspend) this.suspends++;
    const scene = call.name === "zx_system_suspend_enter" ? this.#takeScene(!call.isSuspend) : undefined;
    for (const action of scene?.lastMoment ?? []) this.#act(action);
    passLatency();
    if (!scene?.suspend) return;
    const { step, path } = scene.suspend;
    const { fault } = step;
    const next = this.#scene;
    let withdrawFault: (() => void) | undefined;
    this.#scheduleAll(step.during);
    // Armed any earlier, a fault at the nth copy could strike another thread's.
    if (fault)
      call.beforeCopying = () => (withdrawFault = injectReportFault({ proc: this.proc, args: call.args }, fault));
    const onReturn = (result: Result): void => {
      withdrawFault?.();
      this.#recorder.record(call, result, { expected: step.expect, path });
      this.#playTimed(next);
    };
    this.#playing.set(call, { scene, onReturn });
  }

  afterCall(call: Call, result: CallResult): void {
    if (call.name === "zx_interrupt_create" && result === zx.ZX_OK) this.#label(call);
    if (call.name !== "zx_system_suspend_enter") return;
    const playing = this.#playing.get(call);
    this.#playing.delete(call);
    // A call that is refused for its arguments has no truth.
    const returned = { status: result as number, truth: call.isSuspend ? this.#truth : undefined };
    if (call.isSuspend) this.#truth = undefined;
    if (playing) playing.onReturn(returned);
    else if (this.options.keepsReports || this.#recorder.awaitsDrain) this.#recorder.record(call, returned);
  }

  /** With `ranToItsEnd`, an expectation that the program never reached is a finding. */
  finish(ranToItsEnd: boolean): Logbook {
    this.#recorder.settle();
    if (!ranToItsEnd) return this.#recorder.logbook;
    const missed = this.injector?.missed ?? [];
    if (missed.length > 0)
      this.#recorder.logbook.addFinding(["placement"], `the program never got to where ${describePlacement(missed)}`);
    for (const { scene } of this.#playing.values()) this.#missed(scene, "the program ended during this suspend");
    for (let scene = this.#scene; scene; scene = this.#scenes.next().value) {
      if (this.#missed(scene, "the program ended before this suspend")) break;
    }
    return this.#recorder.logbook;
  }

  /** A report-only step applies to a report-only call, and is passed over if the program suspends first. */
  #takeScene(reportOnly: boolean): Scene | undefined {
    for (let scene = this.#scene; scene?.suspend; scene = this.#scene) {
      const stepIsReportOnly = scene.suspend.step.options.includes("report_only");
      if (reportOnly && !stepIsReportOnly) break;
      this.#scene = this.#scenes.next().value;
      if (reportOnly === stepIsReportOnly) return scene;
      this.#missed(scene, "the program suspended without asking for this report");
      for (const action of scene.lastMoment) this.#act(action);
      this.#playTimed(this.#scene);
    }
    return undefined;
  }

  /** Makes a finding, if the scene expected anything. */
  #missed({ suspend }: Scene, finding: string): boolean {
    if (suspend?.step.expect) this.#recorder.logbook.addFinding(suspend.path, finding);
    return suspend?.step.expect !== undefined;
  }

  #playTimed(scene: Scene | undefined): void {
    for (const { time, action } of scene?.timed ?? []) this.kernel.at(this.kernel.now + time, () => this.#act(action));
  }

  #scheduleAll(actions: readonly TimedAction[]): void {
    for (const timed of actions) schedule(this.kernel, this.kernel.now, timed, () => this.#act(timed.action));
  }

  #act(action: Action): void {
    const { scenario } = this.options;
    const line = scenario && lineOf(scenario, action);
    if (!scenario || line === undefined) return;
    const { lines } = this.kernel.machine;
    const isLost = action.kind === "trigger" && !lines.isHeld(line);
    if (isLost && lines.wakeLines().length > 0) this.unheard.add(`${action.value} (IRQ ${line})`);
    driveLine(this.kernel, scenario, action);
  }

  /** A physical interrupt takes the name of its line, and the nth virtual wake source the nth virtual name. */
  #label(call: Call): void {
    const options = Number(call.argument("options"));
    let name: string | undefined;
    if ((options & VIRTUAL_WAKE_VECTOR) === VIRTUAL_WAKE_VECTOR) name = this.#virtualNames.pop();
    else if (!(options & zx.ZX_INTERRUPT_VIRTUAL)) name = this.#lineNames.get(Number(call.argument("vector")));
    const handle = this.proc.handles.get(viewOf(call.written("out") as Uint8Array).getUint32(0, true), KernelObject);
    if (name !== undefined && typeof handle !== "number") this.#recorder.logbook.labels.set(handle.object.koid, name);
  }
}
