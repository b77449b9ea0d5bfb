import { cHeader, cStruct } from "../../bindings/c";
import { banner, paragraphs } from "../../bindings/declarations";
import declarations from "./interface.c";
import * as protocol from "./protocol";
import runtime from "./runtime.c";

const HEADER = "zircon/wake_target.h";

/** The SDK's files for native fuzz targets, by their paths. */
export function targetSdkFiles(): Record<string, string> {
  const constants = {
    PROTOCOL_VERSION: protocol.PROTOCOL_VERSION,
    TARGET_VARIABLE: `"${protocol.TARGET_VARIABLE}"`,
    INPUT_FD: protocol.INPUT_FD,
    OUTPUT_FD: protocol.INPUT_FD + 1,
    HELLO_MAGIC: `0x${protocol.HELLO_MAGIC.toString(16)}`,
    MAX_PAYLOAD: protocol.MAX_PAYLOAD,
    ...Object.fromEntries(Object.entries(protocol.Kind).map(([name, kind]) => [`KIND_${name}`, kind])),
  };
  return {
    [`include/${HEADER}`]: cHeader("sdk", HEADER, [
      "#include <zircon/syscalls-next.h>",
      ["#ifdef __cplusplus", 'extern "C" {', "#endif"],
      declarations.trimEnd(),
      ["#ifdef __cplusplus", "}", "#endif"],
    ]),
    "wake_target.c": paragraphs(
      [`// ${banner("sdk")}`, "// The main function of a native fuzz target, which `zircon-wake fuzz --target` runs."],
      `#include <${HEADER}>`,
      Object.entries(constants).map(([name, value]) => `#define ${name} ${value}`),
      ...[protocol.hello, protocol.message].flatMap(cStruct),
      runtime.trimEnd(),
    ),
  };
}
