// The oracle: a second, plain model of the kernel, which predicts what each step of a program must do.
// It shares no code with the kernel. This file runs the steps, and the handlers beside it model one syscall each.
import type { SyscallName } from "../../../abi/syscall-table";
import type { Action, Call, Deviation, Expectation, Settings, Step } from "../../programs/program";
import { handlesUsedBy, withNested } from "../../programs/program";
import { clockHandlers } from "./clocks";
import { handleHandlers } from "./handles";
import { infoHandlers } from "./info";
import { driveLine } from "./interrupt-state";
import { interruptHandlers } from "./interrupts";
import { Invocation, type Result, type Handler, type Wait } from "./invocation";
import { type AsyncWait, Handles, type KernelObject } from "./objects";
import { portHandlers } from "./ports";
import { grant, resourceHandlers } from "./resources";
import type { Effect } from "./rules/effects";
import { signalHandlers } from "./signals";
import type { State } from "./state";
import { suspendHandlers } from "./suspend";
import { type Alarm, Timeline } from "./timeline";
import { timerHandlers } from "./timers";
import { unspecifiedIf } from "./verdicts";
import { WakeList } from "./wake-list";

export const handlers: Record<SyscallName, Handler> = {
  ...clockHandlers,
  ...handleHandlers,
  ...infoHandlers,
  ...interruptHandlers,
  ...portHandlers,
  ...resourceHandlers,
  ...signalHandlers,
  ...suspendHandlers,
  ...timerHandlers,
};

interface Blocked {
  call: Invocation;
  wait: Wait;
  timer?: Alarm;
}

/** Predicts steps. A blocked call is simply tried again whenever anything has happened. */
export class Model implements State {
  readonly time: Timeline;
  readonly list: WakeList;
  readonly handles = new Handles();
  readonly assertedLines = new Set<number>();
  readonly outcomes = new Map<Call, Expectation>();
  readonly invocations = new Map<Call, Invocation>();
  /** The rules that have played a part so far. */
  readonly cited = new Set<Effect>();
  waits: AsyncWait[] = [];
  blocked: Blocked[] = [];
  afterReport?: (() => void)[];
  over = false;
  /** The delayed step that is acting, if any: the one to blame when the outcome is unspecified. */
  acting?: Step;
  busyAt?: bigint;
  current?: Step;
  private parked: Invocation[] = [];

  constructor(
    readonly settings: Settings,
    readonly suppressed: readonly Deviation[],
  ) {
    this.time = new Timeline(settings, () => this.settle());
    this.list = new WakeList(settings.profile, (rule) => this.cite(rule));
  }

  get ownThreadIsBlocked(): boolean {
    return this.blocked.some(({ call }) => !call.onThread);
  }

  /** Throws `UNSPECIFIED` if correct kernels may differ. The model is then of no further use. */
  run(step: Step): void {
    // A call may be refused before its handle is looked at, but a file that names an unknown handle cannot be opened.
    for (const each of withNested(step)) {
      unspecifiedIf(each.kind === "call" && handlesUsedBy(each).some((name) => !this.handles.names.has(name)));
    }
    this.current = step;
    if (step.kind === "wait") this.time.advance(step.duration);
    else if (step.kind === "grant") grant(this, step);
    else if (step.after !== undefined) this.delay(step, step.after);
    else if (step.kind === "irq" || step.thread) this.act(step);
    else for (let round = 0; round < (step.repeat ?? 1); round++) this.callAndWait(step);
  }

  act(action: Action): void {
    unspecifiedIf(this.time.fallingAsleep || this.busyAt === this.time.now);
    if (action.kind === "irq") driveLine(this, action);
    else if (this.time.phase === "asleep") this.parked.push(new Invocation(this, action, true));
    else this.begin(new Invocation(this, action, true));
    this.settle();
  }

  cite(rule: Effect): void {
    this.cited.add(rule);
  }

  forget(...rules: Effect[]): void {
    for (const rule of rules) this.cited.delete(rule);
  }

  takeWaits(test: (wait: AsyncWait) => boolean): AsyncWait[] {
    const taken = this.waits.filter(test);
    if (taken.length > 0) this.waits = this.waits.filter((wait) => !taken.includes(wait));
    return taken;
  }

  touch(object: KernelObject): void {
    unspecifiedIf(object.readiedAt === this.time.now);
  }

  isAwaited(object: KernelObject, name: SyscallName): boolean {
    return this.blocked.some(({ call }) => call.step.name === name && call.objects.includes(object));
  }

  private delay(action: Action, duration: bigint): void {
    this.time.set("boot", this.time.now + duration, () => {
      this.acting = action;
      this.act(action);
      this.acting = undefined;
    });
  }

  private callAndWait(step: Call): void {
    const { time } = this;
    const call = new Invocation(this, step, false);
    const { slept } = time;
    time.advance(this.settings.syscallLatency);
    unspecifiedIf(time.phase === "asleep" || time.fallingAsleep || time.slept !== slept || this.busyAt === time.now);
    const start = time.now;
    const earlier = this.outcomes.get(step);
    this.outcomes.delete(step);
    this.begin(call);
    this.settle();
    while (!this.outcomes.has(step) && time.fireNext());
    unspecifiedIf(time.timerIsDue || (earlier && earlier.result !== this.outcomes.get(step)?.result));
    if (this.outcomes.has(step)) return;

    unspecifiedIf(this.parked.length > 0 || (time.phase !== "awake" && step.name !== "zx_system_suspend_enter"));
    this.blocked = this.blocked.filter((blocked) => blocked.call !== call);
    this.outcomes.set(step, { result: "deadlock", writes: {} });
    // How much time passes before a kernel gives up is its own affair.
    this.over = time.now !== start || time.hasDeferred;
    time.phase = "awake";
  }

  private begin(call: Invocation): void {
    this.invocations.set(call.step, call);
    const wait = call.orRefusal(() => handlers[call.step.name](call, this));
    if (typeof wait !== "object") {
      this.finish(call, wait);
      return;
    }
    const { deadline, timeout } = wait;
    const expired = timeout && deadline !== undefined && deadline <= this.time.monotonic;
    const result = call.orRefusal(() => wait.attempt() ?? (expired ? timeout() : undefined));
    if (result !== undefined) {
      this.finish(call, result);
      return;
    }
    const blocked: Blocked = { call, wait };
    this.blocked.push(blocked);
    if (!timeout || deadline === undefined) return;
    blocked.timer = this.time.set("monotonic", deadline, () => {
      unspecifiedIf(this.time.fallingAsleep);
      this.release(blocked, call.orRefusal(timeout));
    });
  }

  /** Runs the threads that can go on. */
  private settle(): void {
    if (this.time.phase === "asleep") return;
    for (const blocked of this.blocked) {
      if (!this.blocked.includes(blocked)) continue;
      const result = blocked.call.orRefusal(() => blocked.wait.attempt());
      if (result === undefined) continue;
      unspecifiedIf(blocked.wait.deadline === this.time.monotonic);
      this.release(blocked, result);
    }
    const next = this.parked.shift();
    if (!next) return;
    unspecifiedIf(this.settings.resumeLatency === 0n);
    this.begin(next);
    this.settle();
    this.busyAt = this.time.now;
  }

  private release(blocked: Blocked, result: Result): void {
    this.blocked = this.blocked.filter((other) => other !== blocked);
    if (blocked.timer) this.time.cancel(blocked.timer);
    for (const object of blocked.call.objects) if (object.type !== "resource") object.readiedAt = this.time.now;
    this.finish(blocked.call, result);
  }

  private finish({ step, writes, order, untimed }: Invocation, result: Result): void {
    this.outcomes.set(step, { result: BigInt(result), time: untimed ? undefined : this.time.now, writes, ...order });
  }
}
