import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { describeError } from "../programs/judge";
import type { Target } from "../programs/target";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import type { Logbook } from "../scenario/logbook";
import { playOnTarget } from "../scenario/raw/steps";
import type { Scenario } from "../scenario/scenario";
import type { KernelFlags } from "./kernel-options";

const NEEDED = ["Kernel", "bindSyscalls"] as const;

function urlOf(specifier: string): string {
  if (specifier.startsWith("file:")) return specifier;
  const path = resolve(specifier);
  if (existsSync(path) && statSync(path).isFile()) return pathToFileURL(path).href;
  try {
    const found = createRequire(resolve("here")).resolve(existsSync(path) ? path : specifier);
    return pathToFileURL(found).href;
  } catch {
    throw new InputError(
      `cannot load ${printable(specifier)}: it is neither a file nor a package that resolves from here`,
    );
  }
}

/** Fails if the module awaits what can never come. Node would exit with 0, as if the target had passed. */
function importWhole(url: string): Promise<unknown> {
  return new Promise((done, fail) => {
    process.once("beforeExit", () => fail(new Error("it awaits something that never settles")));
    import(url).then(done, fail);
  });
}

/** Imports a file, or a package as the current folder sees it. Its default export may hold the API, as in CommonJS. */
export async function loadTarget(specifier: string): Promise<Target> {
  const module = await importWhole(urlOf(specifier)).catch((error: unknown) => {
    throw new InputError(`cannot load ${printable(specifier)}: ${describeError(error)}`);
  });
  const lacking = (api: unknown): string[] =>
    NEEDED.filter((name) => typeof (api as Partial<Target> | undefined)?.[name] !== "function");
  const api = [(module as { default?: unknown }).default, module].find((candidate) => lacking(candidate).length === 0);
  if (api) return api as Target;
  const wanted = "a target exports Kernel, bindSyscalls and startSyscall";
  throw new InputError(`${printable(specifier)} does not export ${lacking(module).join(" or ")}; ${wanted}`);
}

export async function replayOnTarget(
  scenario: Scenario,
  specifier: string,
  { profile }: KernelFlags,
): Promise<Logbook> {
  const kernel = { ...scenario.kernel, profile: profile ?? scenario.kernel.profile };
  return playOnTarget({ ...scenario, kernel }, await loadTarget(specifier));
}
