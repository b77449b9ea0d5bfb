// Holds the readers of printed structs to what gdb and rustc really print.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../support/cli";
import { needTools } from "../../support/tools";
import { acked, attempt, hex, holder, NEVER, raw, signaled } from "./samples";

/** Its names have every kind of escape, a run, the marks of the syntax round them, and no room for a NUL. */
const report = Buffer.from(
  raw(NEVER, 731_250_400_100n, [
    acked(96, -5n, 129_900_350_000n, { name: "é\x1b\"\\'?===========},{koid = 1" }),
    signaled(212, 731_248_100_200n, { koid: 2n ** 63n + 1n, name: "a name that fills all 32 bytes.." }),
    signaled(7, 120_500_000_000n, { name: "" }),
    signaled(8, 120_500_000_001n),
  ]),
);
report[report.indexOf("?")] = 0xff;
const stale = raw(0n, 9n, [signaled(9, 1n)]).subarray(24);
const memory = Buffer.concat([holder(report), stale, Buffer.alloc(295 * 72)]);

const C_SOURCE = `
#include <stdint.h>
typedef struct { int64_t report_time, suspend_start_time; uint32_t total_wake_sources, unreported_wake_report_entries; } header_t;
typedef struct {
  uint64_t koid; char name[32]; int64_t initial_signal_time, last_signal_time, last_ack_time; uint32_t signal_count, flags;
} entry_t;
union { unsigned char bytes[${memory.length}]; struct { header_t header; uint32_t actual_entry_count; entry_t entries[300]; } report; }
  u = {{${memory.join()}}};
`;

const READ = [
  ...["p", "p/x", "p/d", "p/o", "p/z", "p -pretty --", "p -array --", "p -array-indexes --", "p -null-stop --"].map(
    (print) => [`${print} u.report`],
  ),
  ["p -repeats unlimited -elements 40 -- u.report"],
  ["set print sevenbit-strings on", "p u.report"],
  ["set width 80", "p u.report"],
  ["p u.report.header", "p u.report.actual_entry_count", "p u.report.entries"],
  ["p/x u.report.header", "p -pretty -- *u.report.entries@4"],
  ["p u.report.header", ...[0, 1, 2, 3].map((index) => `p u.report.entries[${index}]`)],
  ["p u.report.header", "p u.report"],
  ["x/3xg &u", "x/49xg &u"],
  ["x/3xg &u.report.header", "x/36xg u.report.entries"],
  ["x/7xw &u.report.header", "x/900xb u.report.entries"],
  ["x/24xb &u.report.header", "x/90xg u.report.entries", "p u.report.actual_entry_count"],
  ["p u.report.header", "x/36xg u.report.entries"],
  ["p -elements unlimited -- /x u.bytes"],
  ["p -elements unlimited -- /u u.bytes"],
];

const REFUSED = {
  "p/c u.report": "printed as a character",
  "p/t u.report": "does not fit",
  "p -elements 20 -- u.report": "set print elements unlimited",
  "p -max-depth 1 -- u.report": "neither JSON",
  "p/x u.bytes[0]@300": "shortened",
  "p u.report.entries": "entries without a header",
  "p u.report.header": "a header without its entries",
  "x/40dg &u": "use x/xb",
};

test("gdb", (context) => {
  needTools(context, "cc", "gdb");
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "report.c"), C_SOURCE);
  execFileSync("cc", ["-g", "-shared", "-o", "report.so", "report.c"], { cwd });
  const sessions = [...READ, ...Object.keys(REFUSED).map((command) => [command])];
  const reset = ["set width 0", "set print sevenbit-strings off", "echo @@@"];
  const script = sessions.flatMap((commands) => [
    ...commands.flatMap((command) => [`echo (gdb) ${command}\\n`, command]),
    ...reset,
  ]);
  const env = { ...process.env, LC_ALL: "C.UTF-8" };
  const args = ["-nx", "-batch", ...script.flatMap((command) => ["-ex", command]), "report.so"];
  const outputs = execFileSync("gdb", args, { cwd, env, encoding: "utf8" }).split("@@@");
  for (const output of outputs.slice(0, READ.length))
    expect.soft(attempt(output), output.slice(0, 200)).toEqual([hex(report)]);
  for (const [at, message] of Object.values(REFUSED).entries())
    expect.soft(attempt(outputs[READ.length + at])).toContain(message);
});

const RUST_SOURCE = `
#![allow(dead_code)]
#[repr(C)] #[derive(Debug)] struct Flags(u32);
#[repr(C)] #[derive(Debug)]
struct Header { report_time: i64, suspend_start_time: i64, total_wake_sources: u32, unreported_wake_report_entries: u32 }
#[repr(C)] #[derive(Debug)]
struct Entry<Char> {
  koid: u64, name: [Char; 32], initial_signal_time: i64, last_signal_time: i64, last_ack_time: i64, signal_count: u32, flags: Flags,
}
#[repr(C)] #[derive(Debug)] struct Report<Char> { header: Header, actual_entries: u32, entries: [Entry<Char>; 300] }
macro_rules! show { ($($format:literal),*) => { $(
  let bytes: [u8; ${memory.length}] = [${memory.join()}];
  let report: Report<u8> = unsafe { std::mem::transmute(bytes) };
  let signed: Report<i8> = unsafe { std::mem::transmute(bytes) };
  println!(concat!($format, "@@@", $format, "@@@", $format), report, signed, &bytes[..536]);
  println!(concat!("@@@header: ", $format, "\\nentries: ", $format, "@@@"), report.header, &report.entries[..4]);
)* } }
fn main() { show!("{:?}", "{:#?}", "{:x?}", "{:02X?}", "{:#x?}", "{:#04x?}"); }
`;

test("rustc", (context) => {
  needTools(context, "rustc");
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "report.rs"), RUST_SOURCE);
  execFileSync("rustc", ["report.rs"], { cwd });
  const outputs = execFileSync("./report", { cwd, encoding: "utf8", maxBuffer: 2 ** 26 })
    .trim()
    .split("@@@")
    .slice(0, -1);
  expect(outputs).toHaveLength(24);
  for (const output of outputs) expect.soft(attempt(output), output.slice(0, 200)).toEqual([hex(report)]);
});
