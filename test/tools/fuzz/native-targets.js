// Builds the example targets, as they are or with a bug planted. The tests and the benchmarks share it.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const fromRoot = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const EXAMPLE = fromRoot("fixtures/examples/wake_sources.c");

export const SANITIZE = ["-g", "-fsanitize=address,undefined"];

const UNKNOWN_BITS = /Unknown option bits must be refused/;
const ALL_OR_NONE = /must be all given or all absent/;
const CHECK_RESOURCE = "  zx_status_t status = host_check_cpu_resource(resource);\n";
const ON_DISCARD = "static void discard(void) {\n";
const onDiscard = (statement) => [ON_DISCARD, `${ON_DISCARD}  ${statement}\n`];

/** Each replaces one text of the C example. `shows` is what the finding must say. */
export const plantedBugs = {
  "takes any handle": { edit: ["host_check_cpu_resource(resource)", "(resource, ZX_OK)"], shows: /resource/ },
  "takes a resource of another range": {
    edit: [CHECK_RESOURCE, `${CHECK_RESOURCE}  if (status == ZX_ERR_OUT_OF_RANGE) status = ZX_OK;\n`],
    shows: /status +ZX_ERR_OUT_OF_RANGE +ZX_OK/,
  },
  "ignores the upper half of the options": { edit: ["(options & ~(", "((uint32_t)options & ~("], shows: UNKNOWN_BITS },
  "ignores option bit 63": {
    edit: ["~(DISCARD | REPORT_ONLY)", "~(DISCARD | REPORT_ONLY | 1ull << 63)"],
    shows: UNKNOWN_BITS,
  },
  "takes DEEP on the rfc profile": { edit: ["like_zircon && options ==", "options =="], shows: /OPTION_DEEP/ },
  "takes entries with no room": { edit: ["(out_entries || actual_entries)", "actual_entries"], shows: ALL_OR_NONE },
  "takes a count with no room": { edit: ["(out_entries || actual_entries)", "out_entries"], shows: ALL_OR_NONE },
  "takes entries with no header": { edit: ["!out_header || ", ""], shows: /without a header must be refused/ },
  "takes room with no entries": { edit: ["!out_entries || ", ""], shows: ALL_OR_NONE },
  "takes entries with no count": { edit: [" || !actual_entries", ""], shows: ALL_OR_NONE },
  "takes REPORT_ONLY with no header": { edit: ["if (lacks_header) return", "if (false) return"], shows: /REPORT_ONLY/ },
  "checks the options before the handle": {
    edit: [CHECK_RESOURCE, `  if (options >> 8) return ZX_ERR_INVALID_ARGS;\n${CHECK_RESOURCE}`],
    shows: /status +ZX_ERR_\w+ +ZX_ERR_INVALID_ARGS/,
  },
  "discards before it checks": { edit: ["(like_zircon || !lacks_header)", "true"], shows: /must have no effect/ },
  "writes past the filled entries": {
    edit: [
      "    if (status == ZX_OK) status = host_copy_to_user(actual_entries",
      '    if (status == ZX_OK && filled < num_entries) host_copy_to_user(out_entries + filled * sizeof(entry_t), "", 1);\n$&',
    ],
    shows: /out_entries\+\d+ +untouched +00/,
  },
  "loses a signal that comes during a report": {
    edit: ["  signal_entry(&source->entry, time);\n", "  if (source->can_unread) return;\n$&"],
    shows: /during a report must be neither lost/,
  },
  "never allows interrupts": {
    edit: ["    host_allow_interrupts();\n", ""],
    shows: /did not call host_allow_interrupts after each entry/,
  },
  "loses a signal when a copy faults": { edit: ["can_unread = !like_zircon", "can_unread = false"], shows: /faults/ },
  "loses a signal at DISCARD": {
    edit: ["    if (source->entry.flags & SIGNALED) continue;\n", ""],
    shows: /DISCARD must/,
  },
  "sleeps through a signal": { edit: ["resume_deadline < start || !any_signaled()", "true"], shows: /from suspending/ },
  "miscounts signals": { edit: ["entry->signal_count++", "entry->signal_count = 1"], shows: /signal_count +\d +1/ },
  "miscounts sources": { edit: ["start, total,", "start, total - 1,"], shows: /`total_wake_sources` must/ },
  "miscounts the unreported": { edit: ["listed - visited", "0"], shows: /unreported_wake_report_entries +\d +0/ },
  "overflows the heap": {
    edit: ["allocate(listed, sizeof(entry_t))", "allocate(listed > 2 ? 2 : listed, sizeof(entry_t))"],
    flags: SANITIZE,
    shows: /AddressSanitizer: heap-buffer-overflow[^]* in report [^]*SUMMARY[^]*ABORTING/,
  },
  "overflows an integer": {
    edit: ["    start = host_now();\n", "$&    volatile int64_t end = resume_deadline + 1;\n    (void)end;\n"],
    flags: SANITIZE,
    shows: /runtime error: signed integer overflow/,
  },
  aborts: { edit: onDiscard("abort();"), shows: /was killed by SIGABRT in target_suspend_enter/ },
  "exits with 0": { edit: onDiscard("exit(0);"), shows: /exited with status 0/ },
  "loops for ever": { edit: onDiscard("for (volatile int spin = 1; spin;) {}"), shows: /still running after 5 s/ },
  "sleeps in a callback": {
    edit: [
      "  source_t** link = find(koid);\n",
      "$&  if (koid != 1 && (*link)->entry.flags & SIGNALED) host_sleep(0);\n",
    ],
    // The example's reset destroys each source too.
    shows: /called host_sleep in target_(source_destroy|reset)/,
  },
  "resets badly": {
    edit: ["while (sources) target", "while (sources && sources->next) target"],
    shows: /does not recur by itself in a new process\. It needs 1 earlier program/,
  },
  "is a stub": {
    edit: [CHECK_RESOURCE, `  if (sources) return ZX_ERR_NOT_SUPPORTED;\n${CHECK_RESOURCE}`],
    shows: /status +ZX_\w+ +ZX_ERR_NOT_SUPPORTED/,
  },
};

/** Builds into `folder`. Each function returns the path of a program. */
export function builderIn(folder) {
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder });
  const zirconWake = (...args) => run(process.execPath, fromRoot("dist/cli.cjs"), ...args);
  let count = 0;

  function link(command, ...files) {
    if (!existsSync(join(folder, "sdk"))) zirconWake("sdk", "sdk");
    const program = join(folder, `target-${++count}`);
    run(...command, "-I", "sdk/include", ...files, "-o", program);
    return program;
  }

  return {
    c: (command = ["cc"], runtime = "sdk/wake_target.c") =>
      link([...command, "-Wall", "-Wextra", "-Werror"], EXAMPLE, runtime),

    rust(...flags) {
      writeFileSync(join(folder, "zx.rs"), zirconWake("abi", "--lang", "rust"));
      copyFileSync(EXAMPLE.replace(/c$/, "rs"), join(folder, "wake_sources.rs"));
      run("rustc", "--edition", "2021", "--crate-type", "staticlib", "-D", "warnings", ...flags, "wake_sources.rs");
      return link(["cc"], "sdk/wake_target.c", "libwake_sources.a");
    },

    planted(...bugs) {
      let source = readFileSync(EXAMPLE, "utf8");
      for (const { edit } of bugs) {
        if (source.split(edit[0]).length !== 2) throw new Error(`the example does not have "${edit[0]}" just once`);
        source = source.replace(...edit);
      }
      writeFileSync(join(folder, "planted.c"), source);
      return link(["cc", ...bugs.flatMap(({ flags = [] }) => flags)], "planted.c", "sdk/wake_target.c");
    },
  };
}
