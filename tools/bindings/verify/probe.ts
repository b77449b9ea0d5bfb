// Asks a C compiler for the values of constant expressions. It spells them out in an object file that is read and
// never run, so a cross compiler serves too.
import { InputError } from "../../text/input-error";
import type { Compiler } from "./compiler";

/** 16 characters, so that a struct follows it without a gap. */
const MARK = "zircon-wake-mark";
const HEX_DIGITS = 16;

const MARK_CHARACTERS = MARK.replace(/./g, "'$&',");
const SPELLING = [
  "#define ZW_DIGIT(value, n) (char)('a' + ((unsigned long long)(value) >> 4 * n & 15)),",
  `#define ZW_SPELL(value) ${Array.from({ length: HEX_DIGITS }, (_, n) => `ZW_DIGIT(value, ${HEX_DIGITS - 1 - n})`).join(" ")}`,
];

type Value = bigint | undefined;

function afterMark(object: string, length: number): string {
  const start = object.indexOf(MARK);
  if (start < 0) throw new InputError("cannot read the object file that the compiler wrote; check CFLAGS");
  return object.slice(start + MARK.length, start + MARK.length + length);
}

export class HeaderProbe {
  /** The header after preprocessing. */
  readonly text: string;
  private readonly words: ReadonlySet<string>;

  constructor(private readonly compiler: Compiler) {
    this.text = compiler.preprocess().replace(/"(?:\\.|[^"\\\n])*"/g, (string) => string.replace(/[(),]/g, " "));
    this.words = new Set(this.text.replace(/"(?:\\.|[^"\\\n])*"/g, "").match(/\w+/g));
  }

  /** Whether the identifier occurs outside macros. Asking the compiler about one that does not would waste a run. */
  mentions(identifier: string): boolean {
    return this.words.has(identifier);
  }

  /** Those of the names that the header defines as macros. */
  macros(names: string[]): Set<string> {
    const flags = names.flatMap((name) => [`#ifdef ${name}`, "ZW_SPELL(1)", "#else", "ZW_SPELL(0)", "#endif"]);
    const values = this.spell(flags, names.length);
    return new Set(names.filter((_, index) => values?.[index] === 1n));
  }

  /** The value of each expression, or nothing where the compiler refuses it. */
  evaluate(expressions: string[]): Value[] {
    const values = this.evaluateAll(expressions);
    if (values) return values;
    if (expressions.length === 1) return [undefined];
    const half = Math.ceil(expressions.length / 2);
    return [...this.evaluate(expressions.slice(0, half)), ...this.evaluate(expressions.slice(half))];
  }

  /** `evaluate` for several questions about each of several items, in one run of the compiler if all goes well. */
  ask<Item>(items: readonly Item[], questions: (item: Item) => string[]): [Item, Value[]][] {
    const values = this.evaluate(items.flatMap(questions));
    return items.map((item) => [item, values.splice(0, questions(item).length)]);
  }

  /** The value of every expression, or nothing if the compiler refuses any. */
  evaluateAll(expressions: string[]): bigint[] | undefined {
    if (expressions.length === 0) return [];
    return this.spell(
      expressions.map((expression) => `ZW_SPELL((${expression}))`),
      expressions.length,
    );
  }

  /** The bytes that the compiler stores for each initializer of a type, or nothing if it refuses any. */
  store(type: string, size: number, initializers: string[]): Uint8Array[] | undefined {
    const object = this.compiler.compile([
      `const struct { char mark[${MARK.length}]; ${type} values[${initializers.length}]; } zw_probe =`,
      `{{${MARK_CHARACTERS}}, {${initializers.join(",\n")}}};`,
    ]);
    if (object === undefined) return undefined;
    const bytes = Buffer.from(afterMark(object, size * initializers.length), "latin1");
    return initializers.map((_, index) => bytes.subarray(index * size, (index + 1) * size));
  }

  private spell(lines: string[], count: number): bigint[] | undefined {
    const object = this.compiler.compile([...SPELLING, `const char zw_probe[] = {${MARK_CHARACTERS}`, ...lines, "};"]);
    if (object === undefined) return undefined;
    const hex = afterMark(object, HEX_DIGITS * count).replace(/./g, (letter) =>
      (parseInt(letter, 36) - 10).toString(16),
    );
    return (hex.match(new RegExp(`.{${HEX_DIGITS}}`, "g")) ?? []).map((value) => BigInt(`0x${value}`));
  }
}
