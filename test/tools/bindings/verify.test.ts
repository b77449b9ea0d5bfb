import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { verifyHeader } from "../../../tools/bindings/verify";
import { cli, root } from "../../support/cli";
import { needTools } from "../../support/tools";
import { HEADER, SUSPEND, verify } from "./headers";

beforeEach((context) => needTools(context, "cc"));
afterEach(() => vi.unstubAllEnvs());

test("lists wrong constants and prototypes, what it checked, and what it did not", () => {
  const input = [
    "enum { ZX_SYSTEM_SUSPEND_OPTION_DISCARD = 8 };",
    "static const uint64_t ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY = 16;",
    "extern const int ZX_OK;",
    "#define zx_nanosleep my_sleep",
    HEADER,
    SUSPEND.replace("uint64_t options", "uint32_t options").replace(
      "uint32_t room, uint32_t* actual",
      "uint32_t*, uint32_t",
    ),
  ].join("\n");
  const { status, stdout } = cli(["abi", "--verify", "-"], { input });
  expect(stdout.split("\n")).toEqual([
    "standard input has 5 differences",
    "  ZX_SYSTEM_SUSPEND_OPTION_DISCARD: value is 8, expected 1",
    "  ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY: value is 16, expected 2",
    "  zx_system_suspend_enter, parameter 3 (options): size is 4, expected 8",
    "  zx_system_suspend_enter, parameter 6 (num_entries): is a pointer, expected uint32_t",
    "  zx_system_suspend_enter, parameter 7 (actual_entries): is not a pointer",
    "Checked zx_wake_source_report_header_t and 2 constants.",
    "Checked constants: ZX_SYSTEM_SUSPEND_OPTION_DISCARD, ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY",
    "Checked calls: zx_system_suspend_enter",
    "Not checked: ZX_OK (the header gives it no constant integer value), zx_nanosleep (it is a macro)",
    expect.stringMatching(/^Absent structs: zx_wake_source_report_entry_t, /),
    expect.stringMatching(/^Absent constants: ZX_ERR_\*, /),
    expect.stringMatching(/^Absent calls: .*zx_port_wait/),
    expect.stringMatching(/^Absent typedefs: .*zx_koid_t/),
    "",
  ]);
  expect(status).toBe(1);
});

test("a header that is right as far as it goes is not said to match the whole ABI", () => {
  expect(cli(["abi", "--verify", "-"], { input: HEADER + SUSPEND })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^standard input matches the ABI in what was checked\n/),
  });
});

test.each([
  ["nothing to check", "struct zx_port_packet;\n", "cc", "my wake.h declares none of zx_wake_source_report_header_t, "],
  ["a binary file", "\0\0\0\0\x01", "cc", "my wake.h is not a C header"],
  ["a missing compiler", HEADER, "no-such-cc", 'cannot run the C compiler "no-such-cc"'],
])("%s is an error", (_, text, CC, message) => {
  vi.stubEnv("CC", CC);
  expect(() => verify(text)).toThrow(message);
});

test("a header in another language is pointed to the golden vectors", () => {
  expect(() => verifyHeader("wake.hpp", Buffer.from("namespace zx {}"))).toThrow(/only C .* abi --golden/);
});

test("--golden prints the golden vectors", () => {
  expect(cli(["abi", "--golden"], { cwd: "/" }).stdout).toBe(
    readFileSync(join(root, "fixtures/golden/vectors.json"), "utf8"),
  );
});
