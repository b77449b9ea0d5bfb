import type { Field, RecordLayout } from "../../abi/c-type";
import { type Constant, type ConstantGroup, constantGroups } from "../../abi/constant-groups";
import { arraySuffix, banner, isRecord, leavesOf, literal, paragraphs, recordsOf } from "./declarations";
import { syscallStructs, typedefs } from "./declarations";

/** The standard headers, the assertions that `cStruct` uses, and the integer types. */
export const cPrelude: string[][] = [
  ["#include <stddef.h>", "#include <stdint.h>"],
  [
    "#ifdef __cplusplus",
    "#define ZX_ABI_ASSERT(condition) static_assert(condition, #condition)",
    "#define ZX_ABI_ALIGNOF alignof",
    "#else",
    "#define ZX_ABI_ASSERT(condition) _Static_assert(condition, #condition)",
    "#define ZX_ABI_ALIGNOF _Alignof",
    "#endif",
  ],
  typedefs.map(({ name, aliasOf }) => `typedef ${aliasOf.name} ${name};`),
];

/** A literal of the type, with no cast, which `#if` could not read. */
function typedLiteral(text: string, { name, signed, size }: ConstantGroup["type"]): string {
  if (name === "size_t") return `${text}ul`;
  if (size === 8) return `${signed ? "" : "U"}INT64_C(${text})`;
  return signed ? text : `${text}u`;
}

export function cConstant(constant: Constant, group: ConstantGroup): string {
  const { name, value } = constant;
  // C has no literal for the most negative integer.
  const text = value === -(2n ** 63n) ? "INT64_MIN" : typedLiteral(literal(constant, group), group.type);
  return `#define ${name} (${text})`;
}

function cConstants(group: ConstantGroup): string[] {
  return group.members.map((constant) => cConstant(constant, group));
}

function members(fields: readonly Field[]): string[] {
  return fields
    .flatMap(({ name, type }) =>
      name === "" && isRecord(type)
        ? [`${type.kind} {`, ...members(type.fields), "};"]
        : [`${type.name} ${name}${arraySuffix(type)};`],
    )
    .map((line) => `  ${line}`);
}

/** Zircon's name for the tag of a typedef. */
export function cTag({ kind, name }: RecordLayout): string {
  return `${kind} ${name.replace(/_t$/, "")}`;
}

/** The struct, after the types inside it and before the assertions of its layout. */
export function cStruct(struct: RecordLayout): string[][] {
  const { name, size, alignment } = struct;
  return [
    ...recordsOf(struct)
      .filter((record) => record.name !== "")
      .map((record) => [`typedef ${cTag(record)} {`, ...members(record.fields), `} ${record.name};`]),
    [
      `sizeof(${name}) == ${size}`,
      `ZX_ABI_ALIGNOF(${name}) == ${alignment}`,
      ...leavesOf(struct).map(({ path, offset }) => `offsetof(${name}, ${path}) == ${offset}`),
    ].map((condition) => `ZX_ABI_ASSERT(${condition});`),
  ];
}

/** Wraps declarations in an include guard. */
export function cHeader(command: string, path: string, blocks: (string | string[])[]): string {
  const guard = `${path.toUpperCase().replace(/\W/g, "_")}_`;
  return paragraphs([`// ${banner(command)}`, `#ifndef ${guard}`, `#define ${guard}`], ...blocks, "#endif");
}

export function cBindings(): string {
  return cHeader("abi --lang c", "zircon_wake_abi.h", [
    ...cPrelude,
    ...Object.values(constantGroups).map(cConstants),
    ...syscallStructs.flatMap(cStruct),
  ]);
}
