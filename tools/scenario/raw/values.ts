// The values in raw steps: integers, constants by name, references, and whole C structs.
import { z } from "zod";
import type { Layout } from "../../../abi/c-type";
import * as constants from "../../../abi/constants";
import { zx_koid_t } from "../../../abi/integers";
import { type Datum, membersOf, named, type Operand } from "../../programs/program";
import { parseDuration } from "../../text/duration";
import { quote } from "../../text/printable";
import { custom, fields, list, optional, type Refuse, shown } from "../values";

const CONSTANTS = new Map<string, number | bigint>(Object.entries(constants));
const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]{0,63}`;
const REFERENCE = new RegExp(String.raw`^(${NAME})\s*(?:([+-])\s*(.+))?$`, "u");

/** A number, a duration in nanoseconds, or a constant. */
function readTerm(given: string): bigint | undefined {
  const text = given.trim();
  const [, minus, digits] = /^(-?)(\d{1,20}|0x[\da-f]{1,16})$/i.exec(text) ?? [];
  if (digits !== undefined) return minus ? -BigInt(digits) : BigInt(digits);
  const value = CONSTANTS.get(text.toUpperCase()) ?? parseDuration(text);
  return typeof value === "string" ? undefined : BigInt(value);
}

/** Reads a register's worth of bits, given as terms joined by `|`, and hands it to `use`. */
export function readInteger<Value>(value: unknown, refuse: Refuse, use: (bits: bigint) => Value): Value {
  if (typeof value !== "string" && typeof value !== "bigint") {
    return refuse(`expected a whole number or a ZX_ constant, found ${shown(value)}`);
  }
  let bits = 0n;
  for (const term of String(value).split("|")) {
    const read = readTerm(term);
    if (read === undefined) return refuse(`${quote(term.trim())} is not a number, a duration or a ZX_ constant`);
    bits |= read;
  }
  return bits >= -(1n << 63n) && bits < 1n << 64n ? use(bits) : refuse(`${shown(value)} does not fit 64 bits`);
}

export const integer: z.ZodType<bigint> = custom((value, refuse) => readInteger(value, refuse, BigInt));

const isReference = (value: unknown): value is string =>
  typeof value === "string" && REFERENCE.test(value.trim()) && !/^\s*zx_/i.test(value);

/** Names, like keys, ignore letter case. */
export const newName: z.ZodType<string> = custom((value, refuse) =>
  isReference(value) && !/[+-]|^now$/i.test(value)
    ? value.trim().toLowerCase()
    : refuse(`${shown(value)} cannot be a name: use letters, digits and _, and neither "now" nor ZX_ first`),
);

export const operand: z.ZodType<Operand> = custom((value, refuse) => {
  if (value === null) return 0n;
  if (!isReference(value)) return readInteger(value, refuse, BigInt);
  const [, name = "", sign, distance = "0"] = REFERENCE.exec(value.trim()) ?? [];
  return readInteger(distance, refuse, (offset) => named(name.toLowerCase(), sign === "-" ? -offset : offset));
});

/** A value of a C type. What is null, or left out, may be anything. `koids` holds the names that stand for koids. */
export function datum(layout: Layout, koids: ReadonlySet<string>): z.ZodType<Datum> {
  let schema: z.ZodType<Datum>;
  if (layout.kind === "integer") {
    const bits = 8 * layout.size;
    schema = custom((value, refuse) => {
      if (layout === zx_koid_t && isReference(value)) {
        const name = value.toLowerCase();
        return koids.has(name) ? name : refuse(`no source or handle is called ${quote(value)}`);
      }
      return readInteger(value, refuse, (read) => {
        const fitted = layout.signed ? BigInt.asIntN(bits, read) : BigInt.asUintN(bits, read);
        return read === fitted ? read : refuse(`${shown(value)} does not fit ${layout.name}`);
      });
    });
  } else if (layout.kind === "text") {
    schema = custom((value, refuse) =>
      typeof value === "string" && Buffer.byteLength(value) <= layout.size
        ? value
        : refuse(`expected text of up to ${layout.size} bytes, found ${shown(value)}`),
    );
  } else if (layout.kind === "array") {
    const tooLong = `expected at most ${layout.length} elements`;
    schema = list(datum(layout.element, koids)).refine((items) => items.length <= layout.length, tooLong);
  } else {
    schema = fields(
      optional(Object.fromEntries([...membersOf(layout)].map(([key, type]) => [key, datum(type, koids)]))),
    );
  }
  return z.nullable(schema);
}
