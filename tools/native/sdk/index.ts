import { constantGroups } from "../../../abi/constant-groups";
import type { PointerArgument } from "../../../abi/syscall-table";
import { cStruct } from "../../bindings/c";
import { banner, paragraphs } from "../../bindings/declarations";
import { runnerSource } from "../../programs/portable/runner";
import * as protocol from "../protocol";
import { targetSdkFiles } from "../target/sdk";
import channel from "./channel.c";
import { headers, include, prototype } from "./headers";
import memory from "./memory.c";
import panic from "./panic.c";

/** The most bytes that the kernel touches behind a pointer, as a C expression. */
function extent(pointer: PointerArgument): string {
  const { pointee, count, maxCount } = pointer;
  const size = typeof pointee === "string" ? undefined : `sizeof(${pointee.name})`;
  const elements = count && maxCount ? `(${count} < ${maxCount} ? ${count} : ${maxCount})` : count;
  return [elements, size].filter(Boolean).join(" * ");
}

/** As in Zircon's vDSO, the plain name is weak, so a test can define it and still reach the call by `_zx_`. */
function stub(name: protocol.CallName, number: number): string[] {
  const { returns, args } = protocol.signatureOf[name];
  return [
    `${prototype(name, "_")} {`,
    "  call_t call;",
    `  begin_call(&call, ${number});`,
    ...args.flatMap((arg, index) => [
      `  call.request.args[${index}] = (${arg.kind === "value" ? "uint64_t" : "uintptr_t"})${arg.name};`,
      ...(arg.kind === "pointer" ? [`  describe_${arg.direction}put(&call.request, ${index}, ${extent(arg)});`] : []),
    ]),
    `  return (${returns.name})finish_call(&call);`,
    "}",
    `${prototype(name)} __attribute__((weak, alias("_${name}")));`,
  ];
}

function runtime(): string {
  return paragraphs(
    [`// ${banner("sdk")}`, "// The syscalls for Linux. Each is served by `zircon-wake exec`."],
    ["#ifndef _GNU_SOURCE", "#define _GNU_SOURCE", "#endif"],
    ["#if !defined(__linux__) || !defined(__LP64__)", '#error "zircon_host.c needs 64-bit Linux"', "#endif"],
    include("assert.h", "host.h", "status.h", "syscalls-next.h"),
    [
      `#define HOST_PROTOCOL_VERSION ${protocol.PROTOCOL_VERSION}`,
      `#define HOST_CHANNEL_VARIABLE "${protocol.CHANNEL_VARIABLE}"`,
      `#define HOST_HELLO_MAGIC 0x${protocol.HELLO_MAGIC.toString(16)}`,
      `#define HOST_REQUEST_MAGIC 0x${protocol.REQUEST_MAGIC.toString(16)}`,
      `#define HOST_PROBE_LIMIT ${protocol.PROBE_LIMIT}`,
    ],
    ...[protocol.hello, protocol.request, protocol.reply, protocol.write].flatMap(cStruct),
    memory.trimEnd(),
    channel.trimEnd(),
    panic.trimEnd(),
    ...protocol.callNames.map(stub),
    [
      "const char* zx_status_get_string(zx_status_t status) {",
      "  switch (status) {",
      ...constantGroups.status.members.map(({ name }) => `    case ${name}: return "${name}";`),
      '    default: return "(UNKNOWN)";',
      "  }",
      "}",
    ],
  );
}

/** The text of each file of the SDK, by its path. */
export function sdkFiles(): Record<string, string> {
  return {
    ...Object.fromEntries(headers().map(([path, text]) => [`include/${path}`, text])),
    "run_programs.c": runnerSource(),
    "zircon_host.c": runtime(),
    ...targetSdkFiles(),
  };
}
