import type { Layout, RecordLayout } from "../../abi/c-type";
import { constantGroups } from "../../abi/constant-groups";
import type { Argument, Signature } from "../../abi/syscall-table";
import { calls, CALLS_NOTE, pulse } from "./calls";
import { banner, literal, paragraphs, recordsOf, syscallStructs, typedefs } from "./declarations";

const ANONYMOUS = "_union";

function typeName(type: Layout, outer?: RecordLayout): string {
  if (type.kind === "text") return `ctypes.c_char * ${type.size}`;
  if (type.kind === "array") return `${typeName(type.element)} * ${type.length}`;
  if (type.kind === "integer" && !type.aliasOf) return `ctypes.c_${type.signed ? "" : "u"}int${8 * type.size}`;
  return type.name || `_${outer?.name ?? ""}${ANONYMOUS}`;
}

function declare(record: RecordLayout, outer: RecordLayout): string[] {
  const name = typeName(record, outer);
  return [
    "",
    `class ${name}(ctypes.${record.kind === "union" ? "Union" : "Structure"}):`,
    ...(record.fields.some((field) => field.name === "") ? [`    _anonymous_ = ["${ANONYMOUS}"]`] : []),
    "    _fields_ = [",
    ...record.fields.map((field) => `        ("${field.name || ANONYMOUS}", ${typeName(field.type, outer)}),`),
    "    ]",
    "",
    "",
    `assert ctypes.sizeof(${name}) == ${record.size}`,
    `assert ctypes.alignment(${name}) == ${record.alignment}`,
    ...record.fields.map((field) => `assert ${name}.${field.name || ANONYMOUS}.offset == ${field.offset}`),
  ];
}

function parameterType(arg: Argument): string {
  if (arg.kind === "value") return typeName(arg.type);
  return typeof arg.pointee === "string" ? `ctypes.c_${arg.pointee}_p` : `ctypes.POINTER(${typeName(arg.pointee)})`;
}

function prototype([name, { returns, args }]: [string, Signature]): string[] {
  return [
    `    "${name}": (${typeName(returns)}, [`,
    ...args.map((arg) => `        ${parameterType(arg)},  # ${arg.name}`),
    "    ]),",
  ];
}

const LOADER = `
def load_syscalls(path):
    """Opens a shared library, and gives each call that it has its prototype."""
    library = ctypes.CDLL(path)
    for name, (result, parameters) in PROTOTYPES.items():
        if hasattr(library, name):
            call = getattr(library, name)
            call.restype, call.argtypes = result, parameters
    return library`;

export function pythonBindings(): string {
  return paragraphs(
    [`# ${banner("abi --lang python")}`, "import ctypes", "import sys"],
    'assert sys.byteorder == "little"',
    typedefs.map(({ name, aliasOf }) => `${name} = ${typeName(aliasOf)}`),
    ...Object.values(constantGroups).map((group) =>
      group.members.map((member) => `${member.name} = ${literal(member, group)}`),
    ),
    ...[...syscallStructs, pulse].flatMap((struct) => recordsOf(struct).map((record) => declare(record, struct))),
    [
      "# The type of each call's result, and of its parameters.",
      `# ${CALLS_NOTE}`,
      "PROTOTYPES = {",
      ...calls.flatMap(prototype),
      "}",
    ],
    LOADER,
  );
}
