import type { Kernel } from "../../../kernel/kernel";
import { printable } from "../../text/printable";
import { formatInstant } from "../../text/time";
import type { CallsInFlight } from "./server";
import { livingThreads, type Snapshot, type Threads } from "./threads";

/** No thread of the program can ever run again. */
export class Deadlock extends Error {}

/** Says what each thread of an idle program waits for, unless something outside the program could still wake one. */
export function findDeadlock(
  kernel: Kernel,
  threads: Threads,
  snapshot: Snapshot,
  inFlight: CallsInFlight,
): string | undefined {
  const lines = [
    `deadlock at ${formatInstant(kernel.now)} s: every thread waits, and nothing is scheduled to wake one`,
  ];
  for (const id of livingThreads(snapshot)) {
    const blocked = inFlight.get(id);
    const wait = blocked
      ? `${blocked.call.name} waits for ${blocked.thread.waitsFor}`
      : threads.innerWait(id, snapshot);
    if (wait === undefined) return undefined;
    lines.push(`thread ${id} (${printable(threads.nameOf(id))}): ${wait}`);
  }
  if (kernel.machine.clock.asleep) lines.push("The system is asleep, so no monotonic deadline comes.");
  return lines.join("\n  ");
}
