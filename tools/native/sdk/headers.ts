import { type ConstantGroup, constantGroups as groups } from "../../../abi/constant-groups";
import * as structs from "../../../abi/structs";
import { type Argument, type SyscallName, syscallTable } from "../../../abi/syscall-table";
import { cConstant, cHeader, cPrelude, cStruct } from "../../bindings/c";
import { pulse } from "../../bindings/calls";
import { type CallName, signatureOf } from "../protocol";
import assertions from "./assert.h";
import compilerMacros from "./compiler.h";
import timeArithmetic from "./time.h";

type Blocks = (string | string[])[];

/** What Zircon has not yet made stable, and so keeps in <zircon/syscalls-next.h>. */
const NEXT_SYSCALL = "zx_system_suspend_enter";
const NEXT_OPTION = "ZX_INTERRUPT_WAKE_VECTOR";

function parameter(arg: Argument): string {
  if (arg.kind === "value") return `${arg.type.name} ${arg.name}`;
  const pointee = typeof arg.pointee === "string" ? arg.pointee : arg.pointee.name;
  return `${arg.direction === "in" ? "const " : ""}${pointee}* ${arg.name}`;
}

export function prototype(name: CallName, prefix = ""): string {
  const { returns, args } = signatureOf[name];
  return `${returns.name} ${prefix}${name}(${args.map(parameter).join(", ") || "void"})`;
}

export const include = (...paths: string[]): string[] => paths.map((path) => `#include <zircon/${path}>`);

const functions = (...lines: string[]): Blocks => ["__BEGIN_CDECLS", lines, "__END_CDECLS"];

const declare = (name: CallName): string => `${prototype(name)};\n${prototype(name, "_")};`;
const syscallNames = Object.keys(syscallTable) as SyscallName[];

/** The header of each group of constants that Zircon does not keep in types.h. */
const HOMES: Partial<Record<keyof typeof groups, string>> = {
  status: "errors.h",
  rights: "rights.h",
  rightSets: "rights.h",
  defaultRights: "rights.h",
  waitOptions: "syscalls/port.h",
  portOptions: "syscalls/port.h",
  packetType: "syscalls/port.h",
  infoTopic: "syscalls/object.h",
  resourceOptions: "syscalls/resource.h",
  resourceKindCount: "syscalls/resource.h",
  systemResource: "syscalls/resource.h",
  suspendOptions: "syscalls-next.h",
  entryFlags: "syscalls-next.h",
};

function constantsIn(header: string): string[][] {
  return (Object.entries(groups) as [keyof typeof groups, ConstantGroup][]).map(([key, group]) =>
    group.members
      .filter(({ name }) => header === (name === NEXT_OPTION ? "syscalls-next.h" : (HOMES[key] ?? "types.h")))
      .map((constant) => cConstant(constant, group)),
  );
}

const packetTests = groups.packetType.members.map(
  ({ name }) => `#define ${name.replace("TYPE", "IS")}(type) ((type) == ${name})`,
);

const systemResourceCount = BigInt(groups.systemResource.members.at(-1)?.value ?? 0) + 1n;

const contents: Record<string, Blocks> = {
  "compiler.h": [compilerMacros.trimEnd()],
  "assert.h": [include("compiler.h"), assertions.trimEnd()],
  "errors.h": [...constantsIn("errors.h"), "#define ZX_ERR_INTERRUPTED_RETRY ZX_ERR_INTERNAL_INTR_RETRY"],
  "types.h": [
    ["#include <stdbool.h>", ...include("compiler.h", "errors.h")],
    ...cPrelude,
    "typedef uint32_t zx_rsrc_kind_t;",
    ...constantsIn("types.h"),
    include("rights.h", "time.h"),
  ],
  "rights.h": [include("types.h"), ...constantsIn("rights.h")],
  "time.h": [include("types.h"), timeArithmetic.trimEnd()],
  "status.h": [include("types.h"), ...functions("const char* zx_status_get_string(zx_status_t status);")],
  "syscalls/port.h": [
    include("types.h"),
    ...constantsIn("syscalls/port.h"),
    packetTests,
    ...cStruct(structs.zx_port_packet_t),
  ],
  "syscalls/object.h": [
    include("types.h"),
    ...constantsIn("syscalls/object.h"),
    ...[structs.zx_info_handle_basic_t, structs.zx_info_interrupt_t, structs.zx_info_resource_t].flatMap(cStruct),
  ],
  "syscalls/resource.h": [
    include("types.h"),
    ...constantsIn("syscalls/resource.h"),
    cConstant({ name: "ZX_RSRC_SYSTEM_COUNT", value: systemResourceCount }, groups.systemResource),
  ],
  "syscalls/system.h": [include("types.h", "syscalls-next.h")],
  "syscalls.h": [
    include("types.h", "syscalls/object.h", "syscalls/port.h", "syscalls/resource.h"),
    ...functions(...syscallNames.filter((name) => name !== NEXT_SYSCALL).map(declare)),
  ],
  "syscalls-next.h": [
    include("syscalls.h"),
    ...constantsIn("syscalls-next.h"),
    ...cStruct(structs.zx_wake_source_report_header_t),
    ...cStruct(structs.zx_wake_source_report_entry_t),
    ...functions(declare(NEXT_SYSCALL)),
  ],
  "host.h": [
    ["// These calls exist only under `zircon-wake exec`.", ...include("types.h", "syscalls/resource.h")],
    ...cStruct(pulse),
    ...functions(
      "// A new handle to the root resource of a ZX_RSRC_KIND_, or ZX_HANDLE_INVALID if there is no such kind.",
      "// On Fuchsia, a component gets its resources as capabilities.",
      declare("zx_host_resource"),
      "",
      "// One of the pulses that `exec --explore` has sent so far in this run, counted from 0: its line, the koid of the",
      "// interrupt on that line, and its boot time. Past the last one, it returns ZX_ERR_NOT_FOUND.",
      declare("zx_host_get_pulse"),
    ),
  ],
};

/** The text of each header, by its path below `include/`. */
export function headers(): [string, string][] {
  return Object.entries(contents).map(([name, blocks]) => [`zircon/${name}`, cHeader("sdk", `zircon/${name}`, blocks)]);
}
