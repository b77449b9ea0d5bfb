// Sets up what `run` and `exec` have in common. It loads the kernel, so import it late.
import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { Kernel, type KernelOptions } from "../../kernel/kernel";
import { formatCall, type TracedCall, traceSyscalls } from "../../syscalls/trace";
import { formatInstant } from "../text/time";
import type { Scenario } from "../scenario/scenario";
import { fileError } from "./file-error";
import type { KernelFlags } from "./kernel-options";

/** `-` is standard input. */
export async function readScenario(path: string): Promise<Scenario> {
  const { loadScenario, MAX_SCENARIO_BYTES } = await import("../scenario/load");
  const name = path === "-" ? "standard input" : path;
  // One byte past the limit is enough to refuse the file.
  const stream = createReadStream(path, { fd: path === "-" ? 0 : undefined, end: MAX_SCENARIO_BYTES });
  const bytes = await buffer(stream).catch((error: unknown) => {
    throw fileError(error, "read", name);
  });
  return loadScenario(name, bytes);
}

/** A call that does not return at once gets two lines, so that the times of the lines are in order. */
function printSyscalls(kernel: Kernel): void {
  const print = (time: bigint, text: string): boolean =>
    process.stderr.write(`${formatInstant(time).padStart(15)} ${text}\n`);
  let unprinted: TracedCall | undefined;
  const printBlocked = (): void => {
    if (unprinted) print(unprinted.time, `${formatCall(unprinted)} ...`);
    unprinted = undefined;
  };
  process.once("exit", printBlocked);
  traceSyscalls(kernel, {
    onCall(call) {
      printBlocked();
      unprinted = call;
    },
    onReturn(call, result) {
      const atOnce = unprinted === call && kernel.now === call.time;
      if (atOnce) unprinted = undefined;
      printBlocked();
      print(kernel.now, `${atOnce ? "" : "... "}${formatCall(call, result)}`);
    },
  });
}

/** A kernel as the scenario asks for it. `--profile` outranks the scenario's. */
export function createKernel(options: KernelOptions, { profile, strace }: KernelFlags): Kernel {
  const kernel = new Kernel({ ...options, profile: profile ?? options.profile });
  if (strace) printSyscalls(kernel);
  return kernel;
}
