// One header or entry, as gdb, lldb, zxdb or Rust's Debug prints it.
import type { Field, IntegerLayout, RecordLayout } from "../../../../abi/c-type";
import { ZX_MAX_NAME_LEN } from "../../../../abi/constants";
import { quote } from "../../../text/printable";
import { ELLIPSIS, type Scanner } from "./scanner";

const NUMBER = /-?\w+(?: '(?:\\[0-7]{1,3}|\\?.)')?/y;
/** A newtype of Rust, such as `Koid(` or `Instant<BootTimeline>(`. */
const WRAPPER = /[A-Z][\w:]{0,80}(?:<[\w:, ]{1,80}>)?\(/y;
const STRING = /b?"((?:[^"\\\n]|\\.){0,400})"/y;
const CHARACTER = /'(\\[0-7]{1,3}|\\?.)'/uy;
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-f]{2})|u\{([\da-f]{1,5})\}|(.))|[^\\]+/gi;
const ESCAPED: Partial<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

export const INDEX = /\[\d+\] ?=/y;

/** How many times the value before it stands. */
export const repeatsOf = (scanner: Scanner): number => Number(scanner.take(/<repeats (\d{1,9}) times>/y)?.[1] ?? 1);

function unescape(text: string): number[] {
  return [...text.matchAll(ESCAPE)].flatMap(([plain, octal, hex, codePoint, letter]) => {
    if (octal ?? hex) return [parseInt((octal ?? hex) as string, octal ? 8 : 16)];
    const escaped = codePoint ? String.fromCodePoint(parseInt(codePoint, 16)) : letter && (ESCAPED[letter] ?? letter);
    return [...new TextEncoder().encode(escaped ?? plain)];
  });
}

/** Reads the fields of one struct into its bytes. */
export class FieldReader {
  /** Whether a number has had a hexadecimal letter with no `0x`, as Rust's `{:x?}` prints. */
  sawBareHex = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly isBareHex: boolean,
  ) {}

  /** From just inside the struct's opening bracket to just past its closing one. */
  struct(type: RecordLayout): Uint8Array {
    const { scanner } = this;
    const bytes = new Uint8Array(type.size);
    for (const field of type.fields) {
      const start = scanner.at;
      if (scanner.take(/\.?(\w+) ?[=:]/y)?.[1] !== field.name)
        throw scanner.unexpected(`the field ${field.name}`, start);
      bytes.set(field.type.kind === "integer" ? this.#integer(field) : this.#name(), field.offset);
      if (!scanner.take(/,/y) && !scanner.sees(/[})]/y) && !scanner.isAtLineStart) throw scanner.unexpected("a comma");
    }
    if (!scanner.take(/[})]/y)) throw scanner.unexpected("the end of the struct");
    return bytes;
  }

  #number(place: string, bits: number, isSigned: boolean): bigint {
    const { scanner } = this;
    if (scanner.take(WRAPPER)) {
      const value = scanner.sees(WRAPPER) ? undefined : this.#number(place, bits, isSigned);
      if (value === undefined || !scanner.take(/,?\s*\)/y)) throw scanner.unexpected(`a number for ${place}`);
      return value;
    }
    const start = scanner.at;
    const [text = "", character] = scanner.take(NUMBER)?.[0].split(" ") ?? [];
    // gdb's print/c cuts every number down to a character.
    if (character !== undefined && bits > 8)
      throw scanner.error(`${place} is printed as a character; use print or print/x`, start);
    let digits = text.replace(/^-/, "");
    if (/^\d*[a-f][\da-f]*$/i.test(digits)) this.sawBareHex = true;
    if (this.isBareHex) digits = `0x${digits}`;
    else if (/^0\d/.test(digits)) digits = `0o${digits}`;
    if (!/^(?:\d+|0o[0-7]+|0x[\da-f]+)$/i.test(digits)) throw scanner.unexpected(`a number for ${place}`, start);
    const value = digits.length > 80 ? undefined : text.startsWith("-") ? -BigInt(digits) : BigInt(digits);
    // print/d shows any number as signed, and print/x as unsigned. In decimal, a time that large is a rounded "never".
    const mayBeUnsigned = !isSigned || bits === 8 || /^0[xo]/i.test(digits);
    if (value !== undefined && BigInt.asIntN(bits, value) === value) return value;
    if (value !== undefined && mayBeUnsigned && BigInt.asUintN(bits, value) === value) return value;
    throw scanner.error(`${quote(text)} does not fit in the ${bits} bits of ${place}`, start);
  }

  #integer({ name, type }: Field): number[] {
    const value = this.#number(name, 8 * type.size, (type as IntegerLayout).signed);
    return Array.from({ length: type.size }, (_, at) => Number(BigInt.asUintN(8, value >> BigInt(8 * at))));
  }

  #name(): number[] {
    const { scanner } = this;
    const start = scanner.at;
    const bytes: number[] = [];
    const add = (more: number[]): void => {
      for (let left = repeatsOf(scanner); left > 0 && bytes.length <= ZX_MAX_NAME_LEN; left--) bytes.push(...more);
    };
    const isWrapped = scanner.take(WRAPPER) !== undefined;
    const isList = scanner.take(/[[{]/y) !== undefined;

    do {
      if (isList) {
        scanner.take(INDEX);
        add([Number(BigInt.asUintN(8, this.#number("a byte of name", 8, true)))]);
        continue;
      }
      const text = (scanner.take(STRING) ?? scanner.take(CHARACTER))?.[1];
      if (text === undefined) throw scanner.unexpected("a name");
      if (text.includes("\ufffd")) throw scanner.error("the name has lost a byte to the text's encoding; use print/x");
      add(unescape(text));
    } while (bytes.length <= ZX_MAX_NAME_LEN && scanner.take(isList ? /,(?!\s*[\]}])/y : /,(?=\s*["'])/y));
    if (isList && !scanner.take(/,?\s*[\]}]/y)) throw scanner.unexpected("the next byte of name");
    if (isWrapped && !scanner.take(/,?\s*\)/y)) throw scanner.unexpected("the end of the name");
    if (scanner.sees(ELLIPSIS)) throw scanner.unexpected("the rest of the name");
    // gdb leaves out a last NUL. With null-stop, and in other debuggers, a string ends before the first.
    const least = isList ? ZX_MAX_NAME_LEN : bytes.includes(0) ? ZX_MAX_NAME_LEN - 1 : 0;
    if (bytes.length >= least && bytes.length <= ZX_MAX_NAME_LEN) return bytes;
    throw scanner.error(
      `this name has ${bytes.length < least ? "fewer" : "more"} than its ${ZX_MAX_NAME_LEN} bytes`,
      start,
    );
  }
}
