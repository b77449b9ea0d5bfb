// Portable programs and their C runner, on our kernel under `exec`.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { syscallTable } from "../../../abi/syscall-table";
import { cli, root, scratchFolder } from "../../support/cli";
import { exec, SANITIZE, STRICT, useSdk } from "../../support/native";
import { needTools } from "../../support/tools";

const { sdk, build } = useSdk();
const RUNNER = join(sdk, "run_programs.c");
const FROZEN = readFileSync(join(root, "fixtures/formats/portable-v1.txt"), "utf8");

const emitted = new Map();

/** All the sweeps of the call in `only`, or else a sample of everything. */
function emit(profile, only?) {
  const args = ["fuzz", "--emit-portable", "-", "--profile", profile, ...(only ? ["--only", only] : ["--runs", "200"])];
  if (!emitted.has(args.join())) emitted.set(args.join(), cli(args).stdout);
  return emitted.get(args.join());
}

const countPrograms = (text) => text.match(/^program /gm).length;
const summary = (passed, differed, skipped) =>
  `programs: ${passed} passed, ${differed} differed, ${skipped} skipped for want of a call or a resource\n`;

function run(runner, text, profile = "rfc", ...flags) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "p.txt"), text);
  return exec(["--profile", profile, "--", runner, ...flags, "p.txt"], { cwd });
}

/** The runner with some C of the test's own. A function that it defines takes the place of the syscall. */
function buildWith(context, source, ...flags) {
  const file = join(scratchFolder(), "own.c");
  const includes = ["host", "syscalls", "syscalls-next"].map((name) => `#include <zircon/${name}.h>\n`).join("");
  writeFileSync(file, `${includes}${source}\n#include "${RUNNER}"\n`);
  return build(context, file, ["cc", ...flags]);
}

test.for(["cc", "clang"])("the runner compiles clean under %s", (compiler, context) => {
  needTools(context, compiler);
  const flags = [...STRICT, "-pedantic", "-Wshadow", "-O2", "-std=c11", "-I", join(sdk, "include")];
  expect(execFileSync(compiler, [...flags, "-fsyntax-only", RUNNER], { encoding: "utf8" })).toBe("");
});

test.for(["rfc", "zircon"])("every program passes on the %s profile, with the sanitizers on", (profile, context) => {
  const text = emit(profile);
  const result = run(build(context, RUNNER, ["cc", ...SANITIZE]), text, profile);
  expect(result).toMatchObject({ status: 0, stdout: summary(countPrograms(text), 0, 0), stderr: "" });
});

test("the programs make every call that has a status", () => {
  const made = new Set(emit("rfc").match(/^zx_\w+/gm));
  const lacking = Object.keys(syscallTable).filter((name) => !made.has(name));
  expect(lacking.sort()).toEqual(["zx_clock_get_boot", "zx_clock_get_monotonic", "zx_deadline_after"]);
});

test.for(["rfc", "zircon"])("they pass on a slow %s machine that has other drivers", (profile, context) => {
  const runner = buildWith(
    context,
    `__attribute__((constructor)) static void other_drivers(void) {
      zx_handle_t irqs = zx_host_resource(ZX_RSRC_KIND_IRQ), handle;
      for (uint32_t vector = 0; vector < 40; vector++) {
        zx_interrupt_create(irqs, vector, 0, &handle);
        zx_interrupt_create(irqs, 0, ZX_INTERRUPT_VIRTUAL | ZX_INTERRUPT_WAKE_VECTOR, &handle);
        zx_interrupt_trigger(handle, 0, 1);
      }
      zx_resource_create(zx_host_resource(ZX_RSRC_KIND_MMIO), ZX_RSRC_KIND_MMIO | ZX_RSRC_FLAG_EXCLUSIVE, 0, 99, "", 0, &handle);
    }
    zx_status_t zx_port_wait(zx_handle_t port, zx_instant_mono_t deadline, zx_port_packet_t* packet) {
      zx_nanosleep(zx_deadline_after(ZX_SEC(3600)));
      return _zx_port_wait(port, deadline, packet);
    }`,
  );
  expect(run(runner, emit(profile), profile)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/ 0 differed/),
  });
});

test("each difference is printed with its line and its rule", (context) => {
  const runner = buildWith(
    context,
    `zx_status_t zx_event_create(uint32_t options, zx_handle_t* out) { return _zx_event_create(options & 0xffff, out); }`,
  );
  const text = emit("rfc", "zx_event_create");
  const { status, stdout } = run(runner, text);
  const wrong = text
    .split("\n")
    .flatMap((line, index) => (/^zx_event_create options=0x\w{1,4}0000 /.test(line) ? [{ line, index }] : []));
  expect(wrong.length).toBeGreaterThanOrEqual(16);
  const differences = wrong.map(
    ({ line, index }) =>
      `p.txt:${index + 1}: ${line.split(" ->")[0]}\n  expected ZX_ERR_INVALID_ARGS, got ZX_OK (0)\n` +
      "  Unknown option bits must be refused (from Zircon's source).\n",
  );
  expect(stdout).toBe(differences.join("") + summary(countPrograms(text) - wrong.length, wrong.length, 0));
  expect(status).toBe(1);
});

test.for([
  ["a resource", /^grant /m, "zx_handle_t none(uint32_t kind) { return 0 * kind; }", "-DROOT_RESOURCE=none"],
  ["a call", /^zx_timer_set /m, "", "-DWITHOUT_zx_timer_set"],
  [
    "a call that the kernel disowns",
    /^zx_timer_cancel /m,
    "zx_status_t zx_timer_cancel(zx_handle_t handle) { return (void)handle, ZX_ERR_BAD_SYSCALL; }",
    "-O0",
  ],
])("without %s, just the programs that need it are skipped", ([, needs, source, flag], context) => {
  const programs = emit("rfc")
    .split(/^program /m)
    .slice(1);
  const skipped = programs.filter((lines) => needs.test(lines)).length;
  expect(skipped).toBeGreaterThan(0);
  const result = run(buildWith(context, source, flag), emit("rfc"));
  expect(result).toMatchObject({ status: 0, stdout: summary(programs.length - skipped, 0, skipped) });
});

test.for([
  ["as it is", FROZEN],
  ["with CRLF and a BOM", `\ufeff${FROZEN.replaceAll("\n", "\r\n")}`],
  [
    "with blank lines, comments and no last line end",
    FROZEN.replaceAll("\nprogram", "\n\n# Next\n  program").trimEnd(),
  ],
])("a file of version 1 passes %s", ([, text], context) => {
  const result = run(build(context, RUNNER, ["cc", ...SANITIZE]), text);
  expect(result).toMatchObject({ status: 0, stdout: summary(countPrograms(FROZEN), 0, 0), stderr: "" });
});

const withLine = (line) => `zircon-wake-programs 1 rfc\nprogram 1\n${line}\nend\n`;

test.for([
  ["p.txt: expected a file that starts with zircon-wake-programs 1 PROFILE", ""],
  ["p.txt:1: expected a file that starts with", "zircon-wake-programs 2 rfc\nend\n"],
  ["p.txt:2: the file is cut short", "zircon-wake-programs 1 rfc\nprogram 1\n"],
  ["p.txt:5: unexpected text after the end", withLine("") + withLine("")],
  ["p.txt:3: expected NAME=VALUE or ->", withLine("zx_handle_close handle=0")],
  ["p.txt:3: expected a status", withLine("zx_handle_close handle=0 -> ZX_KO")],
  ["p.txt:3: a number is too large", withLine("zx_handle_close handle=h256 -> ZX_OK")],
  ["p.txt:3: expected bytes that fit the buffer", withLine("zx_port_queue handle=0 packet=rw1[1]:0102 -> ZX_OK")],
  ["p.txt:3: the line is too long", withLine("x".repeat(2000))],
])("a bad file is refused: %s", ([message, text], context) => {
  const result = run(build(context, RUNNER, ["cc", ...SANITIZE]), text);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(`run_programs: ${message}`) });
});

test("a run in which nothing could be tried is no pass", (context) => {
  const result = run(
    build(context, RUNNER, ["cc", ...SANITIZE]),
    withLine("zx_vmo_create size=0 -> ZX_OK"),
    "rfc",
    "-v",
  );
  expect(result).toMatchObject({ status: 2, stdout: `p.txt:3: zx_vmo_create size=0 -> ZX_OK\n${summary(0, 0, 1)}` });
});

test("no program gives a bad pointer for a new handle, for which Zircon would end the process", () => {
  const text = emit("rfc", "zx_event_create");
  expect(text).toMatch(/^zx_event_create options=0 out=rw1\[20\]\+1 -> ZX_OK/m);
  expect(text).not.toMatch(/^zx_event_create options=0 .* -> ZX_ERR/m);
});

test.each([
  [["--emit-portable", "p.txt", "--target", "./mine"], "cannot be used with option '--target"],
  [["--emit-portable", "p.txt", "--only", "zx_clock_get_boot"], "none of these programs is portable"],
  [["--emit-portable", "absent/p.txt"], "cannot write absent/p.txt"],
  [["--emit-portable", ""], "the name of the output file is empty"],
])("fuzz %j is refused, and writes nothing", (args, message) => {
  const cwd = scratchFolder();
  expect(cli(["fuzz", ...args], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(readdirSync(cwd)).toEqual([]);
});
