// A process that runs placements for `exec --explore`, one at a time, until its parent hangs up.
import { on } from "node:events";
import type { WorkerMessage, WorkerSetup } from "../native/explore/pool";
import { runOnce } from "../native/explore/run";
import type { Scenario } from "../scenario/scenario";
import type { Placement } from "../testing/placement";
import { InputError } from "../text/input-error";
import { createKernel } from "./simulation";

const hangUp = new AbortController();
process.on("disconnect", () => hangUp.abort());
const messages = on(process, "message", { close: ["disconnect"] });

// The parent may hang up at any moment, so a message that cannot be sent is no error.
const send = (message: WorkerMessage): unknown => process.send?.(message, undefined, {}, () => undefined);
const notify = (notice: string): unknown => send({ notice });

async function load({ scenario }: WorkerSetup): Promise<Scenario | undefined> {
  if (scenario === undefined) return undefined;
  const { loadScenario } = await import("../scenario/load");
  return loadScenario("the scenario", Buffer.from(scenario));
}

async function serve(): Promise<void> {
  let setup: WorkerSetup | undefined;
  let scenario: Scenario | undefined;
  for await (const [message] of messages as AsyncIterable<[WorkerSetup | Placement]>) {
    try {
      if ("subject" in message) {
        setup = message;
      } else if (setup) {
        scenario ??= await load(setup);
        hangUp.signal.throwIfAborted();
        const kernel = createKernel(scenario?.kernel ?? {}, { profile: setup.profile });
        send({ run: await runOnce(setup.subject, message, { kernel, scenario, notify, abort: hangUp.signal }) });
      }
    } catch (error) {
      if (error instanceof InputError) send({ refusal: error.message });
      else if (!hangUp.signal.aborted) throw error;
    }
  }
}

void serve();
