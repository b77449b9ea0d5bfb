import { constantGroups as groups } from "../../../abi/constant-groups";
import * as structs from "../../../abi/structs";
import { type Argument, type SyscallName, syscallTable } from "../../../abi/syscall-table";
import { cConstant, cConstants, cHeader, cPrelude, cStruct } from "../../bindings/c";
import { type CallName, pulse, signatureOf } from "../protocol";
import timeArithmetic from "./time.c";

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

function functions(...lines: string[]): Blocks {
  return [["#ifdef __cplusplus", 'extern "C" {', "#endif"], lines, ["#ifdef __cplusplus", "}", "#endif"]];
}

const declare = (name: CallName): string => `${prototype(name)};\n${prototype(name, "_")};`;
const syscallNames = Object.keys(syscallTable) as SyscallName[];

const interruptOptions = (next: boolean): string[] =>
  groups.interruptOptions.members
    .filter(({ name }) => (name === NEXT_OPTION) === next)
    .map((option) => cConstant(option, groups.interruptOptions));

const contents: Record<string, Blocks> = {
  "errors.h": [cConstants(groups.status)],
  "types.h": [
    ["#include <stdbool.h>", ...include("errors.h")],
    ...cPrelude,
    "typedef zx_duration_t zx_duration_mono_t;\ntypedef zx_duration_t zx_duration_boot_t;\ntypedef uint32_t zx_rsrc_kind_t;",
    ...[groups.time, groups.koid, groups.handle, groups.nameLength, groups.objectType].map(cConstants),
    interruptOptions(false),
    ...[groups.bindOptions, groups.signals].map(cConstants),
    include("rights.h", "time.h"),
  ],
  "rights.h": [include("types.h"), cConstants(groups.rights), cConstants(groups.defaultRights)],
  "time.h": [include("types.h"), timeArithmetic.trimEnd()],
  "status.h": [include("types.h"), ...functions("const char* zx_status_get_string(zx_status_t status);")],
  "syscalls/port.h": [
    include("types.h"),
    ...[groups.portOptions, groups.packetType].map(cConstants),
    ...cStruct(structs.zx_port_packet_t),
  ],
  "syscalls/object.h": [include("types.h"), cConstants(groups.infoTopic), ...cStruct(structs.zx_info_handle_basic_t)],
  "syscalls/resource.h": [include("types.h"), ...[groups.resourceOptions, groups.systemResource].map(cConstants)],
  "syscalls/system.h": [include("types.h", "syscalls-next.h")],
  "syscalls.h": [
    include("types.h", "syscalls/object.h", "syscalls/port.h", "syscalls/resource.h"),
    ...functions(...syscallNames.filter((name) => name !== NEXT_SYSCALL).map(declare)),
  ],
  "syscalls-next.h": [
    include("syscalls.h"),
    interruptOptions(true),
    ...[groups.suspendOptions, groups.entryFlags].map(cConstants),
    ...cStruct(structs.zx_wake_source_report_header_t),
    ...cStruct(structs.zx_wake_source_report_entry_t),
    ...functions(declare(NEXT_SYSCALL)),
  ],
  "host.h": [
    include("types.h", "syscalls/resource.h"),
    ...cStruct(pulse),
    ...functions(
      "// A new handle to the root resource of a ZX_RSRC_KIND_, or ZX_HANDLE_INVALID if there is no such kind.",
      "// It exists only under `zircon-wake exec`: on Fuchsia, a component gets its resources as capabilities.",
      declare("zx_host_resource"),
      declare("zx_host_get_pulse"),
    ),
  ],
};

/** The text of each header, by its path below `include/`. */
export function headers(): [string, string][] {
  return Object.entries(contents).map(([name, blocks]) => [`zircon/${name}`, cHeader("sdk", `zircon/${name}`, blocks)]);
}
