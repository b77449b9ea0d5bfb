// One run of the program, with one placement.
import type { Kernel } from "../../../kernel/kernel";
import type { Scenario } from "../../scenario/scenario";
import type { Visit } from "../../testing/injector";
import type { Placement } from "../../testing/placement";
import { type Ending, execute } from "../exec";
import { Deadlock } from "../exec/deadlock";
import type { OutputStream } from "../exec/program";
import { Rig } from "../exec/rig";

/** A failed run shows this much of the end of its output. */
export const MAX_OUTPUT_BYTES = 2 ** 20;

/** What all the runs have in common. Real times are in milliseconds. */
export interface Subject {
  readonly command: string;
  readonly args: readonly string[];
  /** How many of the program's first suspends are varied. */
  readonly suspends: number;
  readonly timeout: number;
  readonly busyLimit?: number;
}

export interface Failure {
  /** Completes "the program …". */
  readonly cause: string;
  readonly timedOut: boolean;
  readonly output: readonly { readonly stream: OutputStream; readonly chunk: Uint8Array }[];
  readonly isOutputCut: boolean;
}

export interface Run {
  readonly visits: readonly Visit[];
  /** The events of the placement that took place. */
  readonly happened: Placement;
  /** How many suspends the program made. */
  readonly suspends: number;
  /** Why a search from this run would race no pulse with a suspend, if so. */
  readonly whyNoRace?: string;
  readonly failure?: Failure;
}

interface Surroundings {
  readonly kernel: Kernel;
  readonly scenario: Scenario | undefined;
  readonly abort: AbortSignal;
  readonly notify: (notice: string) => void;
}

class TimedOut extends Error {}

/** Keeps the end of what a program prints. */
class OutputTail {
  readonly pieces = new Set<Failure["output"][number]>();
  isCut = false;
  #size = 0;

  add(stream: OutputStream, chunk: Uint8Array): void {
    this.pieces.add({ stream, chunk });
    this.#size += chunk.length;
    for (const oldest of this.pieces) {
      if (this.#size - oldest.chunk.length < MAX_OUTPUT_BYTES) return;
      this.pieces.delete(oldest);
      this.#size -= oldest.chunk.length;
      this.isCut = true;
    }
  }
}

/** Nothing if the run passed. A failure that is not the program's own is thrown. */
function causeOf({ status, killedBy, failure }: Ending): string | undefined {
  if (failure instanceof Deadlock) return `ended in a ${failure.message}`;
  if (failure instanceof TimedOut) return failure.message;
  if (failure) throw failure as Error;
  if (killedBy) return `was killed by ${killedBy}`;
  return status === 0 ? undefined : `exited with ${status}`;
}

export async function runOnce(subject: Subject, placement: Placement, surroundings: Surroundings): Promise<Run> {
  const { kernel, scenario, abort, notify } = surroundings;
  const rig = new Rig(kernel, { scenario, race: { placement, suspends: subject.suspends } });
  const output = new OutputTail();
  const end = new AbortController();
  const onAbort = (): void => end.abort(abort.reason);
  const late = `did not end within ${subject.timeout / 1000} s of real time (--timeout allows more)`;
  const timer = setTimeout(() => end.abort(new TimedOut(late)), subject.timeout);
  abort.addEventListener("abort", onAbort);
  try {
    const onOutput = (stream: OutputStream, chunk: Buffer): void => output.add(stream, chunk);
    const ending = await execute(rig, { ...subject, notify, onOutput, abort: end.signal });
    const cause = causeOf(ending);
    const { visits = [], missed = [], whyNoRace } = rig.injector ?? {};
    const run = { visits, happened: placement.filter((event) => !missed.includes(event)), suspends: rig.suspends };
    if (cause === undefined) return { ...run, whyNoRace };
    const timedOut = ending.failure instanceof TimedOut;
    return { ...run, failure: { cause, timedOut, output: [...output.pieces], isOutputCut: output.isCut } };
  } finally {
    clearTimeout(timer);
    abort.removeEventListener("abort", onAbort);
  }
}
