import { statusName } from "../../abi/constant-groups";
import { printable, quote } from "../text/printable";
import { type Call, type Deviation, type Expectation, returnsStatus, type Step } from "./program";
import type { Arena } from "./arena";
import type { Difference } from "./image";

export interface Observation {
  /** `junk` describes an exception, or a value that the call cannot return. */
  result: Expectation["result"] | { junk: string };
  time?: bigint;
  onThread?: boolean;
  /** The call's memory when it returned. */
  bytes?: Uint8Array;
}

export interface Finding {
  step: Step;
  differences: Difference[];
  /** Set if nothing differs but what the RFC leaves unspecified. */
  deviation?: Deviation;
  hangs?: boolean;
}

const MAX_MESSAGE = 200;

export function describeJunk(value: unknown): string {
  if (typeof value === "string") return `the string ${quote(value)}`;
  if (typeof value === "number" || typeof value === "bigint") return `the ${typeof value} ${value}`;
  if (value instanceof Promise) return "a promise";
  return value === undefined || value === null ? String(value) : `a value of type ${typeof value}`;
}

/** A status is a 32-bit number, and a time a bigint. */
export function readResult(call: Call, value: unknown): Observation["result"] {
  if (returnsStatus(call)) {
    return typeof value === "number" && (value | 0) === value ? BigInt(value) : { junk: describeJunk(value) };
  }
  return typeof value === "bigint" ? value : { junk: describeJunk(value) };
}

export const describeError = (error: unknown): string =>
  error instanceof Error ? printable(`${error.name}: ${error.message}`.slice(0, MAX_MESSAGE)) : describeJunk(error);

export function thrown(error: unknown): Observation["result"] {
  const isDeadlock = error instanceof Error && [error.name, error.constructor.name].includes("DeadlockError");
  return isDeadlock ? "deadlock" : { junk: `threw ${describeError(error)}` };
}

function showResult(call: Pick<Call, "name">, result: Observation["result"]): string {
  if (typeof result === "object") return result.junk;
  return typeof result === "bigint" && returnsStatus(call) ? statusName(Number(result)) : String(result);
}

/** Compares what a call did with what it expects. */
export function judge(call: Call, arena: Arena, seen: Observation): Finding | undefined {
  const { expect } = call;
  const differences: Difference[] = [];
  if (expect ? seen.result !== expect.result : typeof seen.result === "object" || seen.result === "deadlock") {
    const expected = expect ? showResult(call, expect.result) : "a return";
    const place = returnsStatus(call) ? "status" : "result";
    return { step: call, differences: [{ place, expected, actual: showResult(call, seen.result) }] };
  }
  if (!expect) return undefined;
  if (expect.time !== undefined && seen.time !== expect.time) {
    // A kernel may tell a thread of its return late, but never early.
    const late = seen.onThread && typeof seen.time === "bigint" && seen.time > expect.time;
    const actual = typeof seen.time === "bigint" ? String(seen.time) : describeJunk(seen.time);
    if (!late) differences.push({ place: "time of return", expected: String(expect.time), actual });
  }
  const inMemory = expect.writes ? arena.compare(expect) : [];
  if (differences.length > 0) return { step: call, differences: [...differences, ...inMemory] };
  if (inMemory.length === 0) return undefined;
  const excuses: Deviation[][] = [["names"], ["order", "names"]];
  const deviation = excuses.find((suppressed) => arena.compare(expect, suppressed).length === 0)?.[0];
  return { step: call, differences: inMemory, deviation };
}

const MAX_DIFFERENCES_SHOWN = 12;

/** A table of expected beside actual. */
export function describeDifferences({ differences }: Finding): string[] {
  const rows = [{ place: "", expected: "expected", actual: "actual" }, ...differences.slice(0, MAX_DIFFERENCES_SHOWN)];
  const pad = (row: Difference, column: keyof Difference): string =>
    row[column].padEnd(Math.max(...rows.map((other) => other[column].length)));
  const hidden = differences.length - MAX_DIFFERENCES_SHOWN;
  const lines = rows.map((row) => `${pad(row, "place")}  ${pad(row, "expected")}  ${row.actual}`);
  return hidden > 0 ? [...lines, `and ${hidden} more`] : lines;
}
