import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generators } from "../../../tools/bindings";
import { cli, scratchFolder } from "../../support/cli";
import { goldenBytes, goldenConstants, goldenVectors } from "../../support/golden";
import { example, SANITIZE, STRICT } from "../../support/native";
import { needTools } from "../../support/tools";

/** The path and value of each number in a vector. A name counts byte by byte. */
function numbersOf(value: unknown, path = ""): [string, string][] {
  if (typeof value !== "object") return [[path, String(value)]];
  if (Array.isArray(value)) return value.flatMap((item, index) => numbersOf(item, `${path}[${index}]`));
  const { name, name_hex, ...fields } = value as Record<string, string>;
  if (name !== undefined) {
    const bytes = Buffer.alloc(32);
    bytes.write(name_hex ?? name, name_hex ? "hex" : "utf8");
    Object.assign(fields, { name: [...bytes] });
  }
  return Object.entries(fields).flatMap(([key, item]) => numbersOf(item, `${path}.${key}`));
}

const vectors = goldenVectors
  .filter(({ type }) => type !== "report")
  .map((vector) => ({ ...vector, bytes: [...goldenBytes(vector.name)], numbers: numbersOf(vector.value) }));

/** Each test prints these through the bindings, a line each. */
const expected = [
  ...Object.entries(goldenConstants).map(([name, value]) => `${name} ${value}`),
  ...vectors.flatMap(({ name, numbers }) => numbers.map(([path, value]) => `${name}${path} ${value}`)),
];

function workshop(files: Record<string, string>) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const run = (program: string, ...args: string[]) => execFileSync(program, args, { cwd, encoding: "utf8" });
  return { cwd, run };
}

const bindings = (language: keyof typeof generators) => generators[language]();
const linesOf = (text: string) => text.trimEnd().split("\n");

test.for([
  ["cc", "-std=c11"],
  ["clang", "-std=c11"],
  ["g++", "-std=c++11"],
])("the C bindings read the golden bytes under %s %s", ([compiler, standard], context) => {
  needTools(context, compiler);
  const main = [
    '#include "abi.h"\n#include <stdio.h>\n#include <string.h>',
    "static void show(const char* name, int positive, unsigned long long value) {",
    '  printf(positive ? "%s %llu\\n" : "%s %lld\\n", name, value);\n}',
    "#define SHOW(value) show(#value, (value) > 0, value);",
    "#define SHOW_BYTE(value) show(#value, 1, (unsigned char)(value));",
    "int main(void) {",
    ...Object.keys(goldenConstants).map((name) => `SHOW(${name})`),
    ...vectors.flatMap(({ name, type, bytes, numbers }) => [
      `${type} ${name}; { const unsigned char bytes[sizeof ${name}] = {${bytes}}; memcpy(&${name}, bytes, sizeof bytes); }`,
      ...numbers.map(([path]) => `${path.startsWith(".name") ? "SHOW_BYTE" : "SHOW"}(${name}${path})`),
    ]),
    "}\n",
  ];
  const { run } = workshop({ "abi.h": bindings("c"), "main.c": main.join("\n") });
  run(compiler, standard, ...STRICT, "-pedantic", "main.c", "-o", "main");
  expect(linesOf(run("./main"))).toEqual(expected);
});

test("the Rust bindings read the golden bytes", (context) => {
  needTools(context, "rustc");
  const inRust = (path: string) => path.replace(/^\.(user|interrupt|signal)\b/, ".union$&").replace(".type", ".r#type");
  const main = [
    "mod abi; use abi::*;",
    'fn show(name: &str, value: i128) { println!("{name} {value}"); }',
    "fn main() {",
    ...Object.keys(goldenConstants).map((name) => `show("${name}", ${name} as i128);`),
    ...vectors.flatMap(({ name, type, bytes, numbers }) => [
      `unsafe { let value = core::mem::transmute::<[u8; ${bytes.length}], ${type}>([${bytes}]);`,
      ...numbers.map(([path]) => `show("${name}${path}", value${inRust(path)} as i128);`),
      "}",
    ]),
    "}",
  ];
  const { run } = workshop({ "abi.rs": bindings("rust"), "main.rs": main.join("\n") });
  run("rustc", "--edition=2024", "--crate-type=lib", "--emit=metadata", "-Dwarnings", "abi.rs");
  run("rustc", "--edition=2021", "-Awarnings", "main.rs");
  expect(linesOf(run("./main"))).toEqual(expected);
});

test("the Python bindings read the golden bytes", (context) => {
  needTools(context, "python3");
  const main = [
    "from abi import *",
    ...Object.keys(goldenConstants).map((name) => `print("${name}", ${name})`),
    ...vectors.flatMap(({ name, type, hex, numbers }) => [
      `value = ${type}.from_buffer_copy(bytes.fromhex("${hex}"))`,
      // ctypes ends a char array at its first NUL.
      ...numbers.map(
        ([path]) =>
          `print("${name}${path}", ${`value${path}`.replace("value.name", "bytes(value)[type(value).name.offset:]")})`,
      ),
    ]),
  ];
  const { run } = workshop({ "abi.py": bindings("python"), "main.py": main.join("\n") });
  expect(linesOf(run("python3", "main.py"))).toEqual(expected);
});

test("the JSON layouts are enough to read the golden bytes", () => {
  const { constants, structs } = JSON.parse(bindings("json"));
  expect(constants).toEqual(goldenConstants);
  for (const { type, bytes, numbers } of vectors) {
    const read = structs[type].fields.flatMap(({ name, offset, size, length, signed }) =>
      Array.from({ length: length ?? 1 }, (_, index) => {
        const width = size / (length ?? 1);
        const field = bytes.slice(offset + index * width).slice(0, width);
        const bits = field.reduceRight((sum, byte) => sum * 256n + BigInt(byte), 0n);
        return [length ? `.${name}[${index}]` : `.${name}`, String(signed ? BigInt.asIntN(8 * width, bits) : bits)];
      }),
    );
    // Only the vector of a signal packet has that member of the union.
    const isSignal = numbers.some(([path]) => path.startsWith(".signal."));
    const shown = read.filter(([path]) => isSignal || !path.startsWith(".signal."));
    expect(Object.fromEntries(shown)).toEqual(Object.fromEntries(numbers));
    expect(structs[type].size).toBe(bytes.length);
  }
});

test("the assertions stop a compiler that lays the structs out otherwise", (context) => {
  needTools(context, "cc");
  const { cwd } = workshop({ "abi.h": bindings("c") });
  const { stderr } = spawnSync("cc", ["-fpack-struct=4", "-fsyntax-only", "-xc", "abi.h"], { cwd, encoding: "utf8" });
  expect(stderr).toMatch(/static.assert.*zx_wake_source_report_entry_t\) == 8/);
});

test("the table gives each field's place", () => {
  const { stdout } = cli(["abi"]);
  expect(stdout).toContain("zx_wake_source_report_entry_t: 72 bytes, aligned to 8");
  expect(stdout).toMatch(/^ +8 +32 +char\[32\] +name$/m);
  expect(stdout).toMatch(/^ +16 +8 +zx_time_t +interrupt\.timestamp$/m);
});

test("the capture walker prints a capture, and refuses one that is cut or lies", (context) => {
  needTools(context, "cc");
  const { cwd, run } = workshop({ "zircon_wake_abi.h": bindings("c") });
  run("cc", ...STRICT, ...SANITIZE, "-I.", example("walk_capture.c"), "-o", "walk");
  const walk = (...parts: Uint8Array[]) => {
    writeFileSync(join(cwd, "capture"), Buffer.concat(parts));
    return spawnSync("./walk", ["capture"], { cwd, encoding: "utf8" });
  };
  const start = Buffer.from("ZXWAKE\r\n\x01\0\0\0\x48\0\0\0");
  const report = (count: number) =>
    Buffer.concat([goldenBytes("header_ordinary"), new Uint8Array(Uint32Array.of(count, 0).buffer)]);
  const entries = ["entry_ordinary", "entry_name_32_bytes_no_nul", "entry_name_not_utf8"].map(goldenBytes);
  expect(linesOf(walk(start, report(3), ...entries, report(0)).stdout)).toEqual([
    "report 1: report_time 7001000000",
    '  koid 1027 "IRQ 32": signal_count 2, last_signal_time 3000000000, still signaled',
    '  koid 1032 "thirty-two bytes, and no NUL too": signal_count 1, last_signal_time 1',
    '  koid 1035 "r\\xe9veil \\xff": signal_count 1, last_signal_time 1',
    "report 2: report_time 7001000000",
  ]);
  const cutOff = { status: 2, stderr: "capture: the report is cut off, at offset 16\n" };
  expect(walk(start, report(2 ** 32 - 1), ...entries)).toMatchObject(cutOff);
  expect(walk(start, report(0).subarray(0, 31))).toMatchObject(cutOff);
  expect(walk(report(0))).toMatchObject({ status: 2, stderr: "capture: not a version 1 capture, at offset 0\n" });
});
