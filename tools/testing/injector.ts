import { statusName } from "../../abi/constant-groups";
import { ZX_OK, ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY as REPORT_ONLY } from "../../abi/constants";
import type { Kernel } from "../../kernel/kernel";
import type { Machine } from "../../kernel/machine";
import type { SuspendPhase, SuspendRecord } from "../../kernel/wake/suspend-record";
import { type TracedCall, traceSyscalls } from "../../syscalls/trace";
import { type Copy, faultPoint, type Moment, type PlacedEvent, type Placement, pulsePoint } from "./placement";

/** A pulse that `explore` sent. */
export interface Signal {
  /** The line. */
  readonly irq: number;
  /** The wake source that holds the line. */
  readonly koid: bigint;
  /** The boot time of the pulse. */
  readonly time: bigint;
}

/** A point that a run came to, and so a place for one more event. */
export interface Visit {
  readonly point: string;
  /** The lines that could still fire there. Absent where a copy could fault. */
  readonly lines?: readonly number[];
  /** A hash of the calls made so far. Runs that repeat one another agree on it. */
  readonly history: number;
}

/** A call of `zx_system_suspend_enter` that has not returned. */
interface OpenCall {
  readonly suspend: number;
  /** 0 for a suspend, else the count of `REPORT_ONLY` calls since the last. */
  readonly report: number;
  fault?: { readonly event: PlacedEvent; withdraw(): void };
}

const MOMENT_AFTER = { start: "entering", asleep: "asleep", wake: "resuming" } as const;

type SuspendArguments = readonly [number, bigint, bigint, bigint, bigint, number, bigint];

function pointersOf({ args }: TracedCall): Record<Copy, bigint> {
  const [, , , header, entries, , actual] = args as SuspendArguments;
  return { entries, actual, header };
}

const mix = (hash: number, value: number | bigint): number =>
  Math.imul(hash ^ (Number(value) % 0x7fffffff), 0x01000193);

/** Makes the events of a placement happen on a kernel, and records every point that the run comes to. */
export class Injector {
  readonly signals: Signal[] = [];
  readonly visits: Visit[] = [];
  readonly #machine: Machine;
  readonly #due: Set<PlacedEvent>;
  /** In the order called, which is the order in which suspends take turns. */
  readonly #open = new Map<TracedCall, OpenCall>();
  #isQuiet = false;
  #suspends = 0;
  #reports = 0;
  #announced = 0;
  #history = 0;
  /** The suspend that has the turn, and how far it is. */
  #current: { readonly suspend: number; phase: SuspendPhase } | undefined;
  #entriesRead = 0;
  /** `ZX_OK` once a varied suspend has succeeded, and until then the status of the latest that returned. */
  #bestStatus: number | undefined;

  /** Only the first `suspendLimit` suspends get events. */
  constructor(
    kernel: Kernel,
    placement: Placement,
    private readonly suspendLimit = Infinity,
  ) {
    this.#machine = kernel.machine;
    this.#due = new Set(placement);
    traceSyscalls(kernel, {
      onCall: (call) => this.#onCall(call),
      onReturn: (call, result) => this.#onReturn(call, result as number),
    });
    this.#machine.power.listeners.add((phase, record) => this.#onPhase(phase, record));
    kernel.betweenEntries(() => {
      this.#entriesRead++;
      if (this.#current?.phase === "report") this.#arrive(this.#current.suspend, `entry${this.#entriesRead}`);
    });
  }

  /** The events that have not happened. */
  get missed(): Placement {
    return [...this.#due];
  }

  /** Why a search from this run would race no pulse with a suspend, if so. It completes "the test …". */
  get whyNoRace(): string | undefined {
    if (!this.visits.some(({ lines }) => lines?.length))
      return "had no physical wake source at a suspend that is varied";
    if (this.#bestStatus === undefined) return "did not wait for a suspend to return";
    return this.#bestStatus === ZX_OK ? undefined : `only made suspends that failed (${statusName(this.#bestStatus)})`;
  }

  /** No event happens from now on. */
  quiet(): void {
    this.#isQuiet = true;
  }

  /** Call it as a thread is about to suspend. If a line has fired, let the other threads serve it before the call acts. */
  beforeSuspend(): boolean {
    if (this.#announced > this.#suspends) return false;
    this.#announced = this.#suspends + 1;
    const sent = this.signals.length;
    this.#arrive(this.#announced, "before");
    this.#machine.scheduler.runReady();
    return this.signals.length > sent;
  }

  #onCall(call: TracedCall): void {
    if (this.#isQuiet) return;
    this.#history = call.args.reduce<number>(mix, mix(mix(this.#history, call.name.length), call.time));
    if (call.name !== "zx_system_suspend_enter") return;
    const isSuspend = ((call.args as SuspendArguments)[2] & REPORT_ONLY) === 0n;
    if (isSuspend) this.#suspends++;
    this.#reports = isSuspend ? 0 : this.#reports + 1;
    const open: OpenCall = { suspend: this.#suspends, report: this.#reports };
    this.#open.set(call, open);
    if (isSuspend) this.#arrive(open.suspend, "start");
    for (const event of this.#due) if (event.irq === undefined) this.#armFault(call, open, event);
  }

  /** By address, since other threads of the process may copy while the call is blocked. */
  #armFault(call: TracedCall, open: OpenCall, event: PlacedEvent): void {
    for (const [copy, address] of Object.entries(pointersOf(call))) {
      if (event.point !== faultPoint(open.suspend, open.report, copy as Copy)) continue;
      open.fault = { event, withdraw: call.proc.memory.injectFault({ address }) };
    }
  }

  #onReturn(call: TracedCall, status: number): void {
    const open = this.#open.get(call);
    if (!open) return;
    const { suspend, report, fault } = open;
    const succeeded = status === ZX_OK;
    this.#open.delete(call);
    fault?.withdraw();
    if (fault && !succeeded) {
      this.#due.delete(fault.event);
      this.visits.push({ point: fault.event.point, history: this.#history });
    } else if (succeeded && this.#varies(suspend)) {
      for (const [copy, address] of Object.entries(pointersOf(call))) {
        if (address === 0n || (copy === "entries" && this.#entriesRead === 0)) continue;
        this.visits.push({ point: faultPoint(suspend, report, copy as Copy), history: this.#history });
      }
    }
    // A call that is refused may return in the middle of another's report.
    if (!this.#machine.wakeSources.isWalked) this.#entriesRead = 0;
    if (report > 0) return;
    if (this.#bestStatus !== ZX_OK && suspend <= this.suspendLimit) this.#bestStatus = status;
    if (this.#current?.suspend === suspend) this.#current = undefined;
    this.#arrive(suspend, "after");
  }

  #onPhase(phase: SuspendPhase, { deadline }: SuspendRecord): void {
    if (this.#isQuiet) return;
    if (phase === "start") {
      const first = [...this.#open.values()].find(({ report }) => report === 0);
      this.#current = first && { suspend: first.suspend, phase };
    }
    const current = this.#current;
    if (!current) return;
    current.phase = phase;
    if (phase === "report") return;
    const { clock, latencies, scheduler } = this.#machine;
    const hasRoom =
      phase === "wake"
        ? latencies.resumeLatency > 1n
        : deadline > clock.boot + 1n && (phase === "asleep" || latencies.enterLatency > 1n);
    // A nanosecond into the phase, if it is that long, so that the report can tell the pulse from what began the phase.
    scheduler.at(clock.boot + (hasRoom ? 1n : 0n), () => {
      if (current.phase === phase) this.#arrive(current.suspend, MOMENT_AFTER[phase]);
    });
  }

  #varies(suspend: number): boolean {
    return !this.#isQuiet && suspend <= this.suspendLimit;
  }

  #arrive(suspend: number, moment: Moment): void {
    if (!this.#varies(suspend)) return;
    const { clock, lines } = this.#machine;
    const point = pulsePoint(suspend, moment);
    for (const event of this.#due) {
      const line = event.point === point && lines.wakeLines().find(({ vector }) => vector === event.irq);
      if (!line) continue;
      this.#due.delete(event);
      this.signals.push({ irq: line.vector, koid: line.koid, time: clock.boot });
      lines.pulse(line.vector);
    }
    this.visits.push({ point, lines: lines.wakeLines().map(({ vector }) => vector), history: this.#history });
  }
}
