// The source of the C runner: the part that the syscall table decides, then the part that is written by hand.
import { constantGroups } from "../../../abi/constant-groups";
import type { SyscallName } from "../../../abi/syscall-table";
import { argumentsOf, returnsStatus, SYSCALL_NAMES } from "../program";
import { MAX_BUFFER, MAX_HANDLES, SIGNATURE } from "./file";
import template from "./run_programs.c";

function dispatch(name: SyscallName): string[] {
  const args = argumentsOf(name).map(
    (arg, index) => `${arg.kind === "value" ? `(${arg.type.name})` : "(void*)(uintptr_t)"}args[${index}]`,
  );
  return [`#ifndef WITHOUT_${name}`, `  if (is(name, "${name}")) return ${name}(${args.join(", ")});`, "#endif"];
}

export function runnerSource(): string {
  const generated = [
    `#define SIGNATURE "${SIGNATURE} "`,
    `#define MAX_ARGS ${Math.max(...SYSCALL_NAMES.map((name) => argumentsOf(name).length))}`,
    `#define MAX_BUFFER ${MAX_BUFFER}`,
    `#define MAX_HANDLES ${MAX_HANDLES}`,
    "",
    "static zx_status_t make_call(const char* name, const uint64_t* args) {",
    ...SYSCALL_NAMES.filter((name) => returnsStatus({ name })).flatMap(dispatch),
    "  return LACKING;",
    "}",
    "",
    "static const char* status_name(zx_status_t status) {",
    "  switch (status) {",
    ...constantGroups.status.members.map(({ name, value }) => `    case ${value}: return "${name}";`),
    '    default: return "an unknown status";',
    "  }",
    "}",
  ];
  return template.replace("// GENERATED", generated.join("\n"));
}
