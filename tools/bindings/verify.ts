import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Layout, RecordLayout } from "../../abi/c-type";
import { constantGroups } from "../../abi/constant-groups";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { decodeText, detectEncoding, isText } from "../text/encoding";
import { cTag } from "./c";
import { type Leaf, leavesOf, literal, syscallStructs } from "./declarations";
import { HeaderProbe } from "./header-probe";

interface Verdict {
  /** The structs that the header declares. */
  structs: string[];
  /** How many of the constants it defines. */
  constants: number;
  differences: string[];
}

const KINDS = ["not an integer", "signed", "unsigned", "plain char"] as const;
const WIDTHS = ["char", "short", "int", "long", "long long"];
const KIND_CASES = WIDTHS.map((width) => `signed ${width}: 1, unsigned ${width}: 2`).join(", ");
const kindOf = (expression: string): string => `_Generic(${expression}, ${KIND_CASES}, char: 3, default: 0)`;

function compare(place: string, what: string, actual: unknown, expected: string | number): string[] {
  return String(actual) === String(expected) ? [] : [`${place}: ${what} is ${String(actual)}, expected ${expected}`];
}

function compareKind(place: string, type: Layout, code: bigint | undefined): string[] {
  const actual = KINDS[Number(code)] ?? KINDS[0];
  // Text and bytes read the same through every kind of char, whose own sign varies by target.
  if (type.kind !== "integer" || type.size === 1) return actual === KINDS[0] ? [`${place}: is ${actual}`] : [];
  const expected = type.signed ? "signed" : "unsigned";
  return actual === expected ? [] : [`${place}: is ${actual}, expected ${expected}`];
}

function verifyField(probe: HeaderProbe, struct: string, spelling: string, { path, offset, type }: Leaf): string[] {
  const place = `${struct}.${path}`;
  const field = `((${spelling}*)0)->${path}`;
  const scalar = type.kind === "integer" ? field : `${field}[0]`;
  const [kind, actualOffset, size, scalarSize] = probe.evaluate([
    kindOf(scalar),
    `__builtin_offsetof(${spelling}, ${path})`,
    `sizeof(${field})`,
    `sizeof(${scalar})`,
  ]);
  if (actualOffset === undefined) {
    if (kind !== undefined) return [`${place}: is a bit-field, expected ${type.name}`];
    // Filler may go by any name or by none: the offsets and the size still hold it to its place.
    return /\b(reserved|padding)\d*$/.test(path) ? [] : [`${place}: is missing, expected at offset ${offset}`];
  }
  const placement = [
    ...compare(place, "offset", actualOffset, offset),
    ...compare(place, "size", size ?? 0, type.size),
  ];
  if (type.kind === "integer") return [...placement, ...compareKind(place, type, kind)];
  if (scalarSize === undefined) return [...placement, `${place}: is not an array`];
  const element = type.kind === "array" ? type.element : { ...type, size: 1 };
  return [
    ...placement,
    ...compare(place, "element size", scalarSize, element.size),
    ...compareKind(place, element, kind),
  ];
}

/** The differences, or nothing if the header does not declare the struct. */
function verifyStruct(probe: HeaderProbe, struct: RecordLayout): string[] | undefined {
  const { name } = struct;
  for (const spelling of [name, cTag(struct), `struct ${name}`]) {
    const [size, alignment] = probe.evaluateAll([`sizeof(${spelling})`, `__alignof__(${spelling})`]) ?? [];
    if (size === undefined) continue;
    return [
      ...compare(name, "size", size, struct.size),
      ...compare(name, "alignment", alignment, struct.alignment),
      ...leavesOf(struct).flatMap((leaf) => verifyField(probe, name, spelling, leaf)),
    ];
  }
  return undefined;
}

/** The differences of each constant that the header defines as a macro. */
function verifyConstants(probe: HeaderProbe): string[][] {
  const all = Object.values(constantGroups).flatMap((group) => group.members.map((member) => ({ ...member, group })));
  const names = probe.defined(all.map(({ name }) => name));
  const values = probe.evaluate(names);
  return all
    .filter(({ name }) => names.includes(name))
    .map(({ name, value, group }, index) => {
      const bits = values[index];
      if (bits === undefined) return [`${name}: is not an integer constant`];
      const actual = group.type.signed ? BigInt.asIntN(64, bits) : BigInt.asUintN(8 * group.type.size, bits);
      return compare(name, "value", literal({ name, value: actual }, group), literal({ name, value }, group));
    });
}

/** Compares what the user's C compiler makes of a header with the ABI. `bytes` is what the file holds. */
export function verifyHeader(header: string, bytes: Uint8Array): Verdict {
  const scratch = mkdtempSync(join(tmpdir(), "zircon-wake-"));
  try {
    if (!isText(bytes)) throw new InputError(`${printable(header)} is not a C header: it is not text`);
    // A compiler reads neither UTF-16 nor a pipe that is already drained, so those go through a copy.
    const inPlace = detectEncoding(bytes) === "utf-8" && statSync(header, { throwIfNoEntry: false })?.isFile();
    const path = inPlace ? header : join(scratch, "header.h");
    if (!inPlace) writeFileSync(path, `#line 1 ${JSON.stringify(header)}\n${decodeText(bytes)}`);
    const probe = new HeaderProbe(header, path, scratch);
    const found = syscallStructs.flatMap((struct) => {
      const differences = verifyStruct(probe, struct);
      return differences ? [{ name: struct.name, differences }] : [];
    });
    if (found.length === 0) {
      throw new InputError(
        `${printable(header)} declares none of ${syscallStructs.map(({ name }) => name).join(", ")}`,
      );
    }
    const constants = verifyConstants(probe);
    return {
      structs: found.map(({ name }) => name),
      constants: constants.length,
      differences: [...found.flatMap(({ differences }) => differences), ...constants.flat()],
    };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
