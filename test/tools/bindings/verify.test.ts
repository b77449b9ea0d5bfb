import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { cli, scratchFolder } from "../../support/cli";
import { needTools } from "../../support/tools";

const HEADER = `typedef struct {
  int64_t report_time;
  int64_t suspend_start_time;
  uint32_t total_wake_sources;
  uint32_t unreported_wake_report_entries;
} zx_wake_source_report_header_t;
`;
const ENTRY = `struct zx_wake_source_report_entry {
  uint64_t koid;
  char name[32];
  int64_t initial_signal_time, last_signal_time, last_ack_time;
  uint32_t signal_count;
  uint32_t flags;
};
`;

beforeEach((context) => needTools(context, "cc"));

function verify(text: string | Buffer, env = {}, cwd = scratchFolder()) {
  writeFileSync(join(cwd, "my wake.h"), text);
  const result = cli(["abi", "--verify", "my wake.h"], { cwd, env: { ...process.env, ...env } });
  const differences = result.stdout.match(/(?<=^ {2}).*/gm)?.map((line) => line.replace(/^zx_wake_source_report_/, ""));
  return { ...result, differences };
}

test.for(["cc", "clang --target=aarch64-unknown-fuchsia -ffreestanding"])(
  "the witness passes under %s",
  (CC, context) => {
    needTools(context, CC.split(" ")[0]);
    const { status, stdout } = cli(["abi", "--verify", "fixtures/golden/witness.h"], { env: { ...process.env, CC } });
    expect(stdout).toMatch(/matches the ABI\nChecked (zx_\w+, ){3}zx_\w+ and \d\d constants/);
    expect(status).toBe(0);
  },
);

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
])("finds %s", (_, text, differences) => {
  expect(verify(text)).toMatchObject({ status: 1, differences });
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
])("accepts a header with %s", (_, text) => {
  expect(verify(text)).toMatchObject({ status: 0, stderr: "" });
});

test("reads standard input", () => {
  expect(cli(["abi", "--verify", "-"], { input: ENTRY }).stdout).toContain("Checked zx_wake_source_report_entry_t and");
});

test("passes CFLAGS on", () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "my include"));
  writeFileSync(join(cwd, "my include/inner.h"), HEADER);
  const text = "#include <inner.h>\n";
  expect(verify(text, {}, cwd)).toMatchObject({ status: 2, stderr: expect.stringMatching(/CFLAGS[^]*inner\.h/) });
  expect(verify(text, { CFLAGS: '-I "my include" -O2 -flto -Werror' }, cwd).status).toBe(0);
});

test.each([
  ["no struct", "struct zx_port_packet;\n", {}, "my wake.h declares none of zx_wake_source_report_header_t, "],
  ["a binary file", "\0\0\0\0\x01", {}, "my wake.h is not a C header"],
  ["a missing compiler", HEADER, { CC: "no-such-cc" }, 'cannot run the C compiler "no-such-cc"'],
])("%s is an error", (_, text, env, message) => {
  expect(verify(text, env)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
