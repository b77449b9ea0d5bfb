import type { Field, IntegerLayout, Layout, RecordLayout } from "../../abi/c-type";
import { constantGroups } from "../../abi/constant-groups";
import type { Argument, Signature } from "../../abi/syscall-table";
import { calls, CALLS_NOTE, pulse } from "./calls";
import { banner, literal, paragraphs, recordsOf, syscallStructs, typedefs } from "./declarations";

function integerType({ name, aliasOf, signed, size }: IntegerLayout): string {
  if (name === "size_t") return "usize";
  return aliasOf ? name : `${signed ? "i" : "u"}${8 * size}`;
}

/** Rust has no anonymous union, so one is named after the struct that it is in. */
function typeName(type: Layout, outer: RecordLayout): string {
  if (type.kind === "integer") return integerType(type);
  if (type.kind === "text") return `[u8; ${type.size}]`;
  if (type.kind === "array") return `[${typeName(type.element, outer)}; ${type.length}]`;
  return type.name || outer.name.replace(/_t$/, "_union_t");
}

function fieldName({ name }: Field): string {
  return name === "type" ? "r#type" : name || "union";
}

/** Rust cannot derive `Default` for a union. */
const zeroedDefault = (name: string): string[] => [
  `impl Default for ${name} {`,
  "    fn default() -> Self {",
  "        // SAFETY: it holds only integers, for which any bytes are valid.",
  "        unsafe { core::mem::zeroed() }",
  "    }",
  "}",
];

function declare(record: RecordLayout, outer: RecordLayout): string[] {
  const name = typeName(record, outer);
  const holdsUnion = recordsOf(record).some(({ kind }) => kind === "union");
  return [
    "#[repr(C)]",
    "#[allow(non_camel_case_types)]",
    `#[derive(Clone, Copy${holdsUnion ? "" : ", Debug, Default, PartialEq, Eq"})]`,
    `pub ${record.kind} ${name} {`,
    ...record.fields.map((field) => `    pub ${fieldName(field)}: ${typeName(field.type, outer)},`),
    "}",
    ...(holdsUnion ? zeroedDefault(name) : []),
    "const _: () = {",
    ...[
      `size_of::<${name}>() == ${record.size}`,
      `align_of::<${name}>() == ${record.alignment}`,
      ...record.fields.map((field) => `offset_of!(${name}, ${fieldName(field)}) == ${field.offset}`),
    ].map((condition) => `    assert!(core::mem::${condition});`),
    "};",
  ];
}

function parameterType(arg: Argument): string {
  if (arg.kind === "value") return integerType(arg.type);
  const { direction, pointee } = arg;
  const target =
    typeof pointee === "string"
      ? `core::ffi::c_${pointee}`
      : pointee.kind === "integer"
        ? integerType(pointee)
        : pointee.name;
  return `*${direction === "in" ? "const" : "mut"} ${target}`;
}

function prototype([name, { returns, args }]: [string, Signature]): string {
  const parameters = args.map((arg) => `${arg.name}: ${parameterType(arg)}`);
  return `    pub fn ${name}(${parameters.join(", ")}) -> ${integerType(returns)};`;
}

export function rustBindings(): string {
  return paragraphs(
    [`// ${banner("abi --lang rust")}`, "// Needs Rust 1.82 or later."],
    typedefs.flatMap(({ name, aliasOf }) => [
      "#[allow(non_camel_case_types)]",
      `pub type ${name} = ${integerType(aliasOf)};`,
    ]),
    ...Object.values(constantGroups).map((group) =>
      group.members.map(
        (member) => `pub const ${member.name}: ${integerType(group.type)} = ${literal(member, group)};`,
      ),
    ),
    ...[...syscallStructs, pulse].flatMap((struct) => recordsOf(struct).map((record) => declare(record, struct))),
    [`// ${CALLS_NOTE}`, 'unsafe extern "C" {', ...calls.map(prototype), "}"],
  );
}
