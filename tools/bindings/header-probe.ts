// Asks a C compiler for the values of constant expressions. It spells them out in an object file that is read and
// never run, so a cross compiler serves too.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";

const MARK = "zircon-wake-probe:";
const HEX_DIGITS = 16;
const ERROR_LINES_SHOWN = 12;
const STANDARD_HEADERS = ["stddef.h", "stdint.h"];

const characters = (text: string): string => text.replace(/./g, "'$&',");
const SPELLING = [
  "#define ZW_DIGIT(value, n) (char)('a' + ((unsigned long long)(value) >> 4 * n & 15)),",
  `#define ZW_SPELL(value) ${Array.from({ length: HEX_DIGITS }, (_, n) => `ZW_DIGIT(value, ${HEX_DIGITS - 1 - n})`).join(" ")}`,
];

/** The words of `$CC` and `$CFLAGS`. Quotes keep a space within a word. */
function compilerCommand(): string[] {
  const text = `${process.env.CC?.trim() || "cc"} ${process.env.CFLAGS ?? ""}`;
  return (text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

export class HeaderProbe {
  private includes: string[];
  private readonly object: string;

  /** `path` holds the text of the file that the user calls `header`. */
  constructor(
    private readonly header: string,
    path: string,
    private readonly scratch: string,
  ) {
    this.object = join(scratch, "probe.o");
    this.includes = [resolve(path)];
    const errors = this.compile([]);
    if (errors === undefined) return;
    // Many headers leave it to their user to include the standard types.
    this.includes = [...STANDARD_HEADERS, ...this.includes];
    if (this.compile([]) === undefined) return;
    const shown = errors.trimEnd().split("\n").slice(0, ERROR_LINES_SHOWN).map(printable).join("\n");
    throw new InputError(
      `${printable(header)} does not compile as C (put any -I or -D that it needs in CFLAGS):\n${shown}`,
    );
  }

  /** The value of each expression, or nothing where the compiler refuses it. */
  evaluate(expressions: string[]): (bigint | undefined)[] {
    const values = this.evaluateAll(expressions);
    if (values) return values;
    if (expressions.length === 1) return [undefined];
    const half = Math.ceil(expressions.length / 2);
    return [...this.evaluate(expressions.slice(0, half)), ...this.evaluate(expressions.slice(half))];
  }

  /** Those of the names that the header defines as macros. */
  defined(names: string[]): string[] {
    const flags = names.flatMap((name) => [`#ifdef ${name}`, "ZW_SPELL(1)", "#else", "ZW_SPELL(0)", "#endif"]);
    const values = this.read(flags, names.length);
    return names.filter((_, index) => values?.[index] === 1n);
  }

  /** The value of every expression, or nothing if the compiler refuses any. */
  evaluateAll(expressions: string[]): bigint[] | undefined {
    return this.read(
      expressions.map((expression) => `ZW_SPELL((${expression}))`),
      expressions.length,
    );
  }

  private read(lines: string[], count: number): bigint[] | undefined {
    const source = [...SPELLING, `const char zw_probe[] = {${characters(MARK)}`, ...lines, "};"];
    if (this.compile(source) !== undefined) return undefined;
    const object = readFileSync(this.object, "latin1");
    const digits = new RegExp(`${MARK}([a-p]{${HEX_DIGITS * count}})`).exec(object)?.[1];
    if (digits === undefined) throw new InputError("cannot read the object file that the compiler wrote; check CFLAGS");
    const hex = digits.replace(/./g, (letter) => (parseInt(letter, 36) - 10).toString(16));
    return (hex.match(new RegExp(`.{${HEX_DIGITS}}`, "g")) ?? []).map((value) => BigInt(`0x${value}`));
  }

  /** The compiler's complaints, if it fails. */
  private compile(lines: string[]): string | undefined {
    const [compiler = "", ...flags] = compilerCommand();
    const source = join(this.scratch, "probe.c");
    writeFileSync(source, `${lines.join("\n")}\n`);
    const includes = ["-iquote", dirname(this.header), ...this.includes.flatMap((path) => ["-include", path])];
    const args = [...flags, "-w", "-fno-lto", ...includes, "-c", "-x", "c", source, "-o", this.object];
    const { error, status, stderr } = spawnSync(compiler, args, { encoding: "utf8" });
    if (status === null && !stderr) {
      throw new InputError(`cannot run the C compiler "${compiler}" (${error?.message ?? "killed"}); name one in CC`);
    }
    return status === 0 ? undefined : stderr;
  }
}
