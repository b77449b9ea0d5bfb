import type { z } from "zod";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { decodeText } from "../text/encoding";
import { type Path, ScenarioDocument } from "./document";
import type { Scenario, Step, TimedAction } from "./scenario";
import { MAX_ACTIONS, scenarioSchema, sources } from "./schema";
import { shown } from "./values";

export const MAX_SCENARIO_BYTES = 4 * 2 ** 20;
const VERSION = 1;

function textOf(fileName: string, bytes: Uint8Array): string {
  try {
    if (bytes.length <= MAX_SCENARIO_BYTES) return decodeText(bytes);
    throw new InputError(`too large: a scenario may have ${MAX_SCENARIO_BYTES / 2 ** 20} MiB; use repeat`);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${printable(fileName)}:1: ${error.message}`) : error;
  }
}

function parse<Value>(document: ScenarioDocument, schema: z.ZodType<Value>, value: unknown, above: Path): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0] as z.core.$ZodIssue;
  const key = [...above, ...path].findLast((step) => typeof step === "string");
  const needsKey = key !== undefined && !message.includes(`"${key}"`);
  throw document.error([...above, ...path], needsKey ? `${printable(key)}: ${message}` : message);
}

function checkVersion(document: ScenarioDocument, version: unknown): void {
  const number = ["bigint", "number", "string"].includes(typeof version) ? Number(version) : NaN;
  if (number === VERSION) return;
  const cause =
    number > VERSION
      ? `version ${number} is later than this zircon-wake reads (${VERSION}); upgrade it`
      : `a scenario starts with "version: ${VERSION}", but the version here is ${shown(version)}`;
  throw document.error(["version"], cause);
}

const countTimed = (timed: readonly TimedAction[]): number => timed.reduce((sum, { times }) => sum + times, 0);

function countActions(document: ScenarioDocument, steps: readonly Step[], path: Path, before: number): number {
  return steps.reduce((sum, step, index) => {
    let count = sum + 1;
    if (step.kind === "suspend") count += countTimed(step.value.during);
    if (step.kind === "repeat") {
      count +=
        step.value.times *
        Math.max(1, countActions(document, step.value.steps, [...path, index, "repeat", "steps"], 0));
    }
    return withinLimit(document, count, [...path, index]);
  }, before);
}

function withinLimit(document: ScenarioDocument, actions: number, path: Path): number {
  if (actions <= MAX_ACTIONS) return actions;
  throw document.error(path, `too large: more than ${MAX_ACTIONS} actions once repeats are written out`);
}

/** Reads a YAML or JSON scenario. What is wrong with it is an `InputError` with the file, the line and the cause. */
export function loadScenario(fileName: string, bytes: Uint8Array): Scenario {
  const text = textOf(fileName, bytes);
  const undecodable = text.split("\n").findIndex((line) => /^[^#]*\ufffd/.test(line));
  if (undecodable >= 0) {
    throw new InputError(`${printable(fileName)}:${undecodable + 1}: a character is not UTF-8; save the file as UTF-8`);
  }
  const document = new ScenarioDocument(fileName, text);
  const top = document.value instanceof Map ? [...(document.value as Map<string, unknown>)] : [];
  const topValue = (name: string): unknown => top.find(([key]) => key.toLowerCase() === name)?.[1];
  checkVersion(document, topValue("version"));
  const declared = parse(document, sources, topValue("sources"), ["sources"]);
  const { kernel, hardware, steps, placement, earlier } = parse(
    document,
    scenarioSchema(declared, document.value),
    document.value,
    [],
  );
  let actions = countActions(document, steps, ["steps"], withinLimit(document, countTimed(hardware), ["hardware"]));
  for (const [index, program] of earlier.entries()) {
    const each = countActions(document, program.steps, ["earlier", index, "steps"], 1);
    actions = withinLimit(document, actions + program.times * each, ["earlier", index]);
  }
  return { document, kernel, sources: declared, hardware, steps, placement, earlier };
}
