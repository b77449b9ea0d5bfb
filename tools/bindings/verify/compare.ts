import type { Layout } from "../../../abi/c-type";

/** What came of one kind of declaration. A name of the ABI is checked, or unchecked, or else absent. */
export interface Findings {
  readonly checked: string[];
  /** The header has these, but in a form that cannot be judged. Each has the reason in brackets. */
  readonly unchecked: string[];
  readonly absent: string[];
  readonly differences: string[];
}

export const noFindings = (): Findings => ({ checked: [], unchecked: [], absent: [], differences: [] });

const KINDS = ["not an integer", "signed", "unsigned", "plain char"] as const;
const WIDTHS = ["char", "short", "int", "long", "long long"];
const KIND_CASES = WIDTHS.map((width) => `signed ${width}: 1, unsigned ${width}: 2`).join(", ");

/** An expression whose value `compareKind` reads. */
export const kindOf = (expression: string): string => `_Generic(${expression}, ${KIND_CASES}, char: 3, default: 0)`;

/** An expression that has the type. It is never evaluated. */
export const valueOf = (type: string): string => `(*(__typeof__(${type})*)0)`;

export function compare(place: string, what: string, actual: unknown, expected: string | number): string[] {
  return String(actual) === String(expected) ? [] : [`${place}: ${what} is ${String(actual)}, expected ${expected}`];
}

export function compareKind(place: string, type: Layout, code: bigint | undefined): string[] {
  const actual = KINDS[Number(code)] ?? KINDS[0];
  // Text and bytes read the same through every kind of char, whose own sign varies by target.
  if (type.kind !== "integer" || type.size === 1) return actual === KINDS[0] ? [`${place}: is ${actual}`] : [];
  const expected = type.signed ? "signed" : "unsigned";
  return actual === expected ? [] : [`${place}: is ${actual}, expected ${expected}`];
}

export function compareInteger(place: string, type: Layout, size?: bigint, kind?: bigint): string[] {
  return [...compare(place, "size", size ?? 0, type.size), ...compareKind(place, type, kind)];
}
