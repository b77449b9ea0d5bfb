import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { syscallTable } from "../../../abi/syscall-table";
import { verifyHeader } from "../../../tools/bindings/verify";
import { verdictText } from "../../../tools/bindings/verify/verdict-text";
import { cli, root, scratchFolder } from "../../support/cli";
import { goldenConstants } from "../../support/golden";
import { needTools } from "../../support/tools";
import { ENTRY, HEADER, SUSPEND, verify } from "./headers";

const FUCHSIA = "clang --target=aarch64-unknown-fuchsia -ffreestanding";
const verifyFile = (path: string) => verifyHeader(path, readFileSync(path));

beforeEach((context) => needTools(context, "cc"));
afterEach(() => vi.unstubAllEnvs());

test.for(["cc", FUCHSIA])("the witness passes under %s", (CC, context) => {
  needTools(context, CC.split(" ")[0]);
  vi.stubEnv("CC", CC);
  const { structs, constants } = verifyFile(join(root, "fixtures/golden/witness.h"));
  expect(structs).toMatchObject({ absent: [], unchecked: [], differences: [] });
  expect(constants.differences).toEqual([]);
  expect(constants.checked.toSorted()).toEqual(Object.keys(goldenConstants).toSorted());
});

test("every prototype of the SDK passes", () => {
  const sdk = scratchFolder();
  cli(["sdk", sdk]);
  const verdict = verifyFile(join(sdk, "include/zircon/syscalls-next.h"));
  expect(verdict.calls.checked).toEqual(Object.keys(syscallTable));
  expect(verdictText("sdk", verdict)).toMatch(/^sdk matches the ABI/);
});

// The real one stops with #error unless it is allowed, includes its neighbours as <zircon/…>, and declares each call
// through a macro that puts attributes on its parameters.
test.for(["cc", "clang", FUCHSIA])(
  "a header built like Fuchsia's syscalls-next.h needs no flags under %s",
  (CC, context) => {
    needTools(context, CC.split(" ")[0]);
    vi.stubEnv("CC", CC);
    const folder = join(scratchFolder(), "zircon/system/public/zircon");
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "types.h"), `#include <stdint.h>\n${HEADER}`);
    const text = [
      "#include <zircon/types.h>",
      "#if defined(__Fuchsia__) && !defined(FUCHSIA_UNSUPPORTED_ALLOW_SYSCALLS_NEXT_ON_INCOMPATIBLE_BUILDS)",
      "#error not at this API level",
      "#elif !defined(__Fuchsia__) && !defined(FUCHSIA_UNSUPPORTED_ALLOW_SYSCALLS_NEXT_ON_HOST)",
      "#error not on a host",
      "#endif",
      "#define DECLARE(name, list) extern int32_t _zx_##name list; extern __attribute__((leaf)) int32_t zx_##name list;",
      'DECLARE(system_suspend_enter, (__attribute__((use_handle("Fuchsia"))) uint32_t resource, int64_t deadline,',
      "  uint64_t options, zx_wake_source_report_header_t* header, void* entries, uint32_t room, uint32_t* actual))",
    ];
    writeFileSync(join(folder, "syscalls-next.h"), text.join("\n"));
    const { structs, calls } = verifyFile(join(folder, "syscalls-next.h"));
    expect(structs).toMatchObject({ checked: ["zx_wake_source_report_header_t"], differences: [] });
    expect(calls).toMatchObject({ checked: ["zx_system_suspend_enter"], differences: [] });
  },
);

test("finds big-endian structs, by attribute or by target", (context) => {
  needTools(context, "gcc", "clang");
  const reversed = HEADER.replace("struct", 'struct __attribute__((scalar_storage_order("big-endian")))');
  const differences = ["header_t: byte order is big-endian, expected little-endian"];
  vi.stubEnv("CC", "gcc");
  expect(verify(reversed).differences).toEqual(differences);
  vi.stubEnv("CC", "clang");
  expect(() => verify(reversed)).toThrow(/big-endian byte order .* this compiler ignores/);
  vi.stubEnv("CC", "clang --target=aarch64_be-none-elf -ffreestanding");
  expect(verify(HEADER).differences).toEqual(differences);
});

test("a member that a packet's union leaves out is absent, and no difference", () => {
  const user = "union { uint64_t u64[4]; uint32_t u32[8]; uint16_t u16[16]; uint8_t c8[32]; } user;";
  const { structs } = verify(`struct zx_port_packet { uint64_t key; uint32_t type; int status; union { ${user} }; };`);
  expect(structs.differences).toEqual([]);
  expect(structs.absent).toContain("zx_port_packet_t.interrupt");
});

test.each([
  [
    "a sign",
    HEADER.replace("int64_t report", "uint64_t report"),
    ["header_t.report_time: is unsigned, expected signed"],
  ],
  [
    "a double",
    HEADER.replace("int64_t report", "double report"),
    ["header_t.report_time: is not an integer, expected signed"],
  ],
  ["packing", `#pragma pack(4)\n${HEADER}`, ["header_t: alignment is 4, expected 8"]],
  ["a renamed field", ENTRY.replace("koid", "id"), ["entry_t.koid: is missing, expected at offset 0"]],
  ["a bit-field", ENTRY.replace("flags", "flags : 2"), ["entry_t.flags: is a bit-field, expected uint32_t"]],
  [
    "a narrow field that padding hides",
    ENTRY.replace("uint32_t flags", "uint16_t flags"),
    ["entry_t.flags: size is 2, expected 4"],
  ],
  ["a short name that padding hides", ENTRY.replace("[32]", "[31]"), ["entry_t.name: size is 31, expected 32"]],
  ["a wide name", ENTRY.replace("char name[32]", "short name[16]"), ["entry_t.name: element size is 2, expected 1"]],
  ["an extra field", ENTRY.replace("flags;", "flags, extra;"), ["entry_t: size is 80, expected 72"]],
  [
    "swapped fields",
    ENTRY.replace("last_signal_time, last_ack_time", "last_ack_time, last_signal_time"),
    ["entry_t.last_signal_time: offset is 56, expected 48", "entry_t.last_ack_time: offset is 48, expected 56"],
  ],
  [
    "constants",
    `${HEADER}#define ZX_OK nonsense\n#define ZX_ERR_INTERNAL -1\n#define ZX_KOID_KERNEL 2\n#define ZX_RIGHT_SAME_RIGHTS (1 << 31)\n`,
    ["ZX_OK: is not an integer constant", "ZX_KOID_KERNEL: value is 2, expected 1"],
  ],
  [
    "a constant with excess bits",
    "#define ZX_RIGHT_READ 0x100000004\n",
    ["ZX_RIGHT_READ: value is 0x100000004, expected 4"],
  ],
  ["a fraction", "#define ZX_OK 0.5\n", ["ZX_OK: is not an integer constant"]],
  ["a typedef", `${HEADER}typedef uint64_t zx_time_t;`, ["zx_time_t: is unsigned, expected signed"]],
  ["a narrow result", "int zx_clock_get_boot(void);", ["zx_clock_get_boot, result: size is 4, expected 8"]],
  ["no result", "void zx_handle_close(unsigned);", ["zx_handle_close, result: is void, expected zx_status_t"]],
  ["a missing parameter", "int zx_port_create(unsigned* out);", ["zx_port_create: declares 1 parameter, expected 2"]],
  ["no prototype", "int zx_nanosleep();", ["zx_nanosleep: declares 0 parameters, expected 1"]],
  [
    "a variadic call",
    "int zx_nanosleep(int64_t, ...);",
    ["zx_nanosleep: declares any number of parameters, expected 1"],
  ],
  [
    "an unsigned deadline",
    "int (*zx_nanosleep)(unsigned long long);",
    ["zx_nanosleep, parameter 1 (deadline): is unsigned, expected signed"],
  ],
  [
    "a wide count",
    HEADER + SUSPEND.replace("uint32_t* actual", "size_t actual[]"),
    ["zx_system_suspend_enter, parameter 7 (actual_entries), what it points to: size is 8, expected 4"],
  ],
  [
    "the wrong struct",
    HEADER + SUSPEND.replace("void*", "zx_wake_source_report_header_t*"),
    ["zx_system_suspend_enter, parameter 5 (out_entries), what it points to: size is 24, expected 72"],
  ],
  [
    "a const output",
    HEADER + SUSPEND.replace("void*", "const void*"),
    ["zx_system_suspend_enter, parameter 5 (out_entries): is const, but the call writes it"],
  ],
])("finds %s", (_, text, differences) => {
  expect(verify(text).differences).toEqual(differences);
});

test.each([
  ["a BOM and CRLF", `\ufeff${HEADER.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${HEADER}`, "utf16le")],
  ["types of its own", `typedef long long int64_t;\ntypedef unsigned uint32_t;\n${HEADER}`],
  ["a name of unsigned bytes", ENTRY.replace("char", "uint8_t")],
  [
    "no filler",
    "struct zx_info_handle_basic { uint64_t koid; uint32_t rights, type; uint64_t related_koid, unused; };",
  ],
  [
    "other spellings of the same types",
    "struct p; int zx_port_wait(unsigned, const long long int, struct p *restrict);",
  ],
])("accepts a header with %s", (_, text) => {
  expect(verify(text).differences).toEqual([]);
});

test("passes CFLAGS on", () => {
  const folder = join(scratchFolder(), "my include");
  mkdirSync(folder);
  writeFileSync(join(folder, "inner.h"), HEADER);
  expect(() => verify("#include <inner.h>\n")).toThrow(/CFLAGS[^]*inner\.h/);
  vi.stubEnv("CFLAGS", `-I "${folder}" -O2 -flto -Werror`);
  expect(verify("#include <inner.h>\n").structs.checked).toHaveLength(1);
});
