// A process that runs placements for `exec --explore`, one at a time, until its parent hangs up.
import { on } from "node:events";
import type { WorkerMessage, WorkerSetup } from "../native/explore/pool";
import { runOnce } from "../native/explore/run";
import type { Placement } from "../testing/placement";
import { InputError } from "../text/input-error";
import { createKernel } from "./simulation";

const hangUp = new AbortController();
process.on("disconnect", () => hangUp.abort());
const messages = on(process, "message", { close: ["disconnect"] });

// The parent may hang up at any moment, so a message that cannot be sent is no error.
const send = (message: WorkerMessage): unknown => process.send?.(message, undefined, {}, () => undefined);
const notify = (notice: string): unknown => send({ notice });

async function serve(): Promise<void> {
  const [{ subject, profile, scenario: text }] = (await messages.next()).value as [WorkerSetup];
  const scenario =
    text === undefined ? undefined : (await import("../scenario/load")).loadScenario("the scenario", Buffer.from(text));
  for await (const [placement] of messages as AsyncIterable<[Placement]>) {
    if (hangUp.signal.aborted) return;
    const kernel = createKernel(scenario?.kernel ?? {}, { profile });
    send({ run: await runOnce(subject, placement, { kernel, scenario, notify, abort: hangUp.signal }) });
  }
}

serve().catch((error: unknown) => {
  if (error instanceof InputError) send({ refusal: error.message });
  else if (!hangUp.signal.aborted) throw error;
});
