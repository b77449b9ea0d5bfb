import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, root, scratchFolder } from "../../support/cli";
import { goldenConstants } from "../../support/golden";
import { example, exec, PASSED, RTC_AT_ONE_HOUR, SANITIZE, STRICT, testProgram, useSdk } from "../../support/native";
import { needTools } from "../../support/tools";

const { sdk, build } = useSdk();
const include = join(sdk, "include");
const headers = (readdirSync(include, { recursive: true }) as string[]).filter((name) => name.endsWith(".h")).sort();

test("the headers have Zircon's names", () => {
  const names =
    "assert compiler errors host rights status syscalls-next syscalls syscalls/object syscalls/port syscalls/resource syscalls/system time types wake_target";
  expect(headers).toEqual(names.split(" ").map((name) => `zircon/${name}.h`));
});

const includeOf = (name: string) => `#include <${name}>\n`;

test.for(["c", "c++"])("each header compiles alone as %s", (language, context) => {
  needTools(context, "cc", "g++");
  const flags = [...STRICT, "-fsyntax-only", "-I", include, "-x", language];
  const cwd = scratchFolder();
  for (const [index, name] of headers.entries()) writeFileSync(join(cwd, `${index}.c`), includeOf(name));
  const result = spawnSync("cc", [...flags, ...readdirSync(cwd)], { cwd, encoding: "utf8" });
  expect(result).toMatchObject({ status: 0, stderr: "" });
});

test.for([
  ["cc", "c", "c11"],
  ["clang", "c", "c11"],
  ["g++", "c++", "c++11"],
  ["clang", "c++", "c++20"],
])(
  "the headers, Fuchsia's names and the runtime compile clean under %s as %s",
  ([compiler, language, standard], context) => {
    needTools(context, compiler);
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "all.c"), headers.map(includeOf).join(""));
    const flags = [...STRICT, "-pedantic", "-Wshadow", "-O2", `-std=${standard}`, "-I", include, "-x", language];
    const sources = ["all.c", testProgram("names.c"), join(sdk, "zircon_host.c")];
    const result = spawnSync(compiler, [...flags, "-c", ...sources], { cwd, encoding: "utf8" });
    expect(result).toMatchObject({ status: 0, stderr: "" });
  },
);

test("the headers have every constant, and each works in #if", (context) => {
  needTools(context, "cc");
  const checks = Object.keys(goldenConstants).map((name) => `#if ${name} != ${name}\n#error\n#endif\n`);
  const input = `#include <zircon/syscalls-next.h>\n${checks.join("")}`;
  const flags = ["-Wundef", "-Werror", "-I", include, "-fsyntax-only", "-x", "c", "-"];
  expect(spawnSync("cc", flags, { input, encoding: "utf8" })).toMatchObject({ status: 0, stderr: "" });
});

test("a failed assertion names its place, and a debug one needs ZX_ASSERT_LEVEL", (context) => {
  const run = (name: string, ...flags: string[]) =>
    exec(["--", build(context, testProgram("assertions.c"), ["cc", ...flags]), name], { cwd: scratchFolder() });
  expect(run("fails")).toMatchObject({
    status: 134,
    stdout: "buffered\n",
    stderr: expect.stringMatching(/^ASSERT FAILED at \(.*assertions\.c:7\): 7 % 4 == 0\n3 is left\nzircon-wake: /),
  });
  expect(run("fails_in_debug_builds").status).toBe(0);
  expect(run("fails_in_debug_builds", "-DZX_ASSERT_LEVEL=2").stderr).toContain("port == ZX_HANDLE_INVALID\n");
});

test.for(["cc", "clang", "g++"])(
  "time macros are constant, saturate and evaluate once under %s",
  (compiler, context) => {
    const program = build(context, testProgram("time_macros.c"), [compiler, ...SANITIZE]);
    expect(execFileSync(program, { encoding: "utf8" })).toBe("ZX_ERR_TIMED_OUT (UNKNOWN)\n");
  },
);

test.for([
  ["rfc", "cc"],
  ["zircon", "clang"],
])("the RFC's rules hold for C on the %s profile, with %s's sanitizers on", ([profile, compiler], context) => {
  const program = build(context, testProgram("rfc_rules.c"), [compiler, ...SANITIZE]);
  const result = exec(["--profile", profile, "--scenario", RTC_AT_ONE_HOUR, "--", program]);
  expect(result).toMatchObject({ status: 0, stdout: "passed\n", stderr: "" });
});

test("a program that is run without exec says how to run it", (context) => {
  const program = build(context, example("power_daemon.c"));
  expect(spawnSync(program, { encoding: "utf8" })).toMatchObject({
    status: 2,
    stderr: `This program makes Zircon syscalls. Run it with: zircon-wake exec -- ${program}\n`,
  });
});

test.for([
  ["v1", "rfc_rules.c", "all"],
  ["v1", "pointers.c", "all_56_bytes_of_info_arrive"],
  ["v2", "objects.c", "all"],
])("the frozen runtime of protocol %s still runs %s", ([version, source, name], context) => {
  needTools(context, "cc");
  const program = join(scratchFolder(), "old");
  const runtime = join(root, `fixtures/formats/zircon_host-${version}.c`);
  execFileSync("cc", ["-I", include, testProgram(source), runtime, "-pthread", "-o", program]);
  expect(exec(["--scenario", RTC_AT_ONE_HOUR, "--", program, name])).toMatchObject(PASSED);
});

test("an SDK of another protocol version is refused", (context) => {
  needTools(context, "cc");
  const cwd = scratchFolder();
  const runtime = readFileSync(join(sdk, "zircon_host.c"), "utf8");
  writeFileSync(join(cwd, "later.c"), runtime.replace(/(?<=#define HOST_PROTOCOL_VERSION )\d+/, "99"));
  execFileSync("cc", ["-I", include, example("power_daemon.c"), "later.c", "-pthread"], { cwd });
  const { status, stderr } = exec(["--", "./a.out"], { cwd });
  expect(stderr).toMatch(/^zircon-wake: .*protocol version 99, .*Run "zircon-wake sdk" again and rebuild it\n$/);
  expect(status).toBe(2);
});

test("sdk overwrites its own files, keeps others, and names a place that it cannot write", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "zircon_host.c"), "stale");
  writeFileSync(join(cwd, "mine.c"), "mine");
  expect(cli(["sdk", "."], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "zircon_host.c"))).toEqual(readFileSync(join(sdk, "zircon_host.c")));
  expect(cli(["sdk", "mine.c"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot write mine\.c.*not a directory/),
  });
  expect(readFileSync(join(cwd, "mine.c"), "utf8")).toBe("mine");
});
