import type { Kernel } from "../../../kernel/kernel";
import { formatInstant } from "../../text/time";
import type { CallsInFlight } from "./call";
import { LinuxWaits, type Wait } from "./linux-waits";
import { livingThreads, type Snapshot, type Threads } from "./threads";

/** How long a run may stand still, in real time, before the user is told why. */
export const PATIENCE_MS = 3000;

/** No thread of the program can ever run again. */
export class Deadlock extends Error {}

/** Judges a program whose threads all wait while nothing is scheduled. */
export class DeadlockWatch {
  readonly #linuxWaits: LinuxWaits;
  /** The first such moment since the latest call. */
  #stall: { readonly since: number; readonly snapshot: Snapshot } | undefined;
  #hasNotified = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly threads: Threads,
    private readonly inFlight: CallsInFlight,
    private readonly notify: (notice: string) => void,
  ) {
    this.#linuxWaits = new LinuxWaits(threads);
  }

  onCall(): void {
    this.#stall = undefined;
  }

  /** The deadlock, if it is certain. One that is only possible gets a notice, once it has lasted. */
  judge(snapshot: Snapshot): Deadlock | undefined {
    const waits = this.#waits(snapshot);
    const endings = [...waits.values()].map(({ endedBy }) => endedBy);
    const isClosed = endings.every((endedBy) => endedBy === "program");
    // A handler that interrupts a call cannot make one, so an alarm is no help to threads that are all in calls.
    const doubt = isClosed && waits.size > this.inFlight.size ? this.#linuxWaits.alarmDoubt() : undefined;
    const now = `${formatInstant(this.kernel.now)} s`;
    if (isClosed && doubt === undefined) {
      const heading = `deadlock at ${now}: every thread waits, and nothing is scheduled to wake one`;
      return new Deadlock(this.#describe(heading, waits));
    }

    const stall = (this.#stall ??= { since: performance.now(), snapshot });
    // One long real sleep will end, but a thread that keeps waking may be polling for something that never comes.
    const isExpected = ([thread, { endedBy }]: [number, Wait]): boolean =>
      endedBy === "expected" || (endedBy === "clock" && snapshot.get(thread) === stall.snapshot.get(thread));
    if (this.#hasNotified || performance.now() - stall.since < PATIENCE_MS) return undefined;
    if (!endings.includes("program") || [...waits].some(isExpected)) return undefined;
    this.#hasNotified = true;
    const heading = `the program has stood still at ${now} for ${PATIENCE_MS / 1000} real seconds, and nothing is scheduled`;
    const verdict =
      "If this is a deadlock, exec cannot prove it, and so it keeps waiting. Press Ctrl-C to end the run.";
    this.notify([this.#describe(heading, waits), doubt, verdict].filter(Boolean).join("\n  "));
    return undefined;
  }

  #waits(snapshot: Snapshot): Map<number, Wait> {
    const waits = new Map<number, Wait>();
    for (const id of livingThreads(snapshot).sort((a, b) => a - b)) {
      const blocked = this.inFlight.get(id);
      const wait: Wait | undefined = blocked
        ? { text: `${blocked.call.name} waits for ${blocked.thread.waitsFor}`, endedBy: "program" }
        : this.#linuxWaits.of(id, snapshot);
      if (wait) waits.set(id, wait);
    }
    return waits;
  }

  #describe(heading: string, waits: ReadonlyMap<number, Wait>): string {
    const lines = [heading, ...[...waits].map(([id, { text }]) => `${this.threads.describe(id)}: ${text}`)];
    if (this.kernel.machine.clock.asleep) lines.push("The system is asleep, so no monotonic deadline comes.");
    return lines.join("\n  ");
  }
}
