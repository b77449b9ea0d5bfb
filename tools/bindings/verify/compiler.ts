import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { InputError } from "../../text/input-error";
import { printable } from "../../text/printable";

const ERROR_LINES_SHOWN = 12;
const OTHER_LANGUAGE = /\.(hh|hpp|hxx|cc|cpp|cxx|rs|py|go|zig)$/i;
/** Many headers leave it to their user to include these. Each set is tried in turn. */
const PRELUDES = [[], ["stddef.h", "stdint.h"], ["stddef.h", "stdint.h", "stdbool.h", "assert.h"]];
/** Without these, Fuchsia's <zircon/syscalls-next.h> stops with #error on a host, or at a stable API level. */
const FUCHSIA_FLAGS = ["HOST", "INCOMPATIBLE_BUILDS"].map(
  (place) => `-DFUCHSIA_UNSUPPORTED_ALLOW_SYSCALLS_NEXT_ON_${place}`,
);

/** The words of `$CC` and `$CFLAGS`. Quotes keep a space within a word. */
function compilerCommand(): string[] {
  const text = `${process.env.CC?.trim() || "cc"} ${process.env.CFLAGS ?? ""}`;
  return (text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** A header below a folder named `zircon` includes its neighbours as <zircon/…>. */
function includeFlags(header: string): string[] {
  const path = resolve(header);
  const root = path.lastIndexOf(`${sep}zircon${sep}`);
  return ["-iquote", dirname(header), ...(root < 0 ? [] : ["-I", path.slice(0, root + 1)])];
}

/** The user's C compiler, with their header included before whatever it is given. */
export class Compiler {
  private includes: string[] = [];

  /** `path` holds the text of the file that the user calls `header`. */
  constructor(
    private readonly header: string,
    path: string,
    private readonly scratch: string,
  ) {
    let firstErrors: string | undefined;
    for (const prelude of PRELUDES) {
      this.includes = [...prelude, resolve(path)];
      const { output, errors } = this.run(["-c"], []);
      if (output !== undefined) return;
      firstErrors ??= errors;
    }
    const shown = (firstErrors ?? "").trimEnd().split("\n").slice(0, ERROR_LINES_SHOWN).map(printable).join("\n");
    const advice = OTHER_LANGUAGE.test(header)
      ? "only C can be verified; test another language against abi --golden"
      : "put any -I or -D that it needs in CFLAGS";
    throw new InputError(`${printable(header)} does not compile as C (${advice}):\n${shown}`);
  }

  /** The object file, a character for each byte, or nothing if the compiler refuses the lines. */
  compile(lines: string[]): string | undefined {
    return this.run(["-c"], lines).output;
  }

  /** The header without its comments and macros. */
  preprocess(): string {
    const { output, errors } = this.run(["-E", "-P"], []);
    if (output === undefined) throw new InputError(`cannot preprocess ${printable(this.header)}: ${printable(errors)}`);
    return output;
  }

  private run(mode: string[], lines: string[]): { output?: string; errors: string } {
    const [compiler = "", ...flags] = compilerCommand();
    const source = join(this.scratch, "probe.c");
    const output = join(this.scratch, "probe.out");
    writeFileSync(source, `${lines.join("\n")}\n`);
    writeFileSync(output, "");
    const includes = [...includeFlags(this.header), ...this.includes.flatMap((path) => ["-include", path])];
    const args = [...flags, ...FUCHSIA_FLAGS, "-w", "-fno-lto", ...includes, ...mode, "-x", "c", source, "-o", output];
    const { error, status, stderr } = spawnSync(compiler, args, { encoding: "utf8" });
    if (status === null && !stderr) {
      throw new InputError(`cannot run the C compiler "${compiler}" (${error?.message ?? "killed"}); name one in CC`);
    }
    return { output: status === 0 ? readFileSync(output, "latin1") : undefined, errors: stderr };
  }
}
