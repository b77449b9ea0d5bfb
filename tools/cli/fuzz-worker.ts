// The program of a worker process, which holds a target for `fuzz` or for `run --target`.
import { serve } from "../fuzz/worker/serve";
import { describeError } from "../programs/judge";
import type { Target } from "../programs/target";
import { InputError } from "../text/input-error";

const NEEDED = ["Kernel", "bindSyscalls"] as const;

/** Fails if the module awaits what can never come, which shows once nothing but the channel keeps Node waiting. */
async function importWhole(url: string): Promise<unknown> {
  process.channel?.unref();
  try {
    return await new Promise((done, fail) => {
      process.once("beforeExit", () => fail(new Error("it awaits something that never settles")));
      import(url).then(done, fail);
    });
  } catch (error) {
    throw new InputError(describeError(error));
  } finally {
    process.channel?.ref();
  }
}

/** The default export may hold the API, as in CommonJS. */
async function importTarget(url: string): Promise<Target> {
  const module = await importWhole(url);
  const lacking = (api: unknown): string[] =>
    NEEDED.filter((name) => typeof (api as Partial<Target> | undefined)?.[name] !== "function");
  const api = [(module as { default?: unknown }).default, module].find((candidate) => lacking(candidate).length === 0);
  if (api) return api as Target;
  const wanted = "a target exports Kernel, bindSyscalls and startSyscall";
  throw new InputError(`it does not export ${lacking(module).join(" or ")}; ${wanted}`);
}

serve(async (target) => {
  if (target.kind === "own") return { api: await import("../../index") };
  if (target.kind === "module") return { api: await importTarget(target.location) };
  return (await import("../native/target")).startNativeTarget(target.location);
});
