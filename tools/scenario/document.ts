// YAML or JSON text as plain values, with a way back from a value to its line.
import type { CST, Document, Node } from "yaml";
import { Composer, isAlias, isMap, isNode, isScalar, isSeq, Lexer, LineCounter, Parser } from "yaml";
import { InputError } from "../text/input-error";
import { printable, quote } from "../text/printable";

/** Keys and indexes, from the top of the document down to a value. */
export type Path = readonly PropertyKey[];

const MAX_DEPTH = 64;
const MAX_VALUES = 1_000_000;

/** A value, with the size and depth that it has once its aliases are written out. */
interface Measured {
  value: unknown;
  size: number;
  depth: number;
}

const keyText = (key: unknown): string => (isScalar(key) ? (key.source ?? String(key.value)) : String(key));

/** Undoes what old editors and pasting from a page do, without moving a line. */
function tidied(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replaceAll("\u00a0", " ")
    .replace(/^```\w*$/gm, "");
}

export class ScenarioDocument {
  /** Mappings are `Map`s with string keys, and integers are bigints. */
  readonly value: unknown;
  readonly #root: unknown;
  readonly #lines = new LineCounter();
  readonly #anchors = new Map<string, Measured>();

  constructor(
    readonly fileName: string,
    text: string,
  ) {
    // The library's own checks of keys and aliases take quadratic time, so `#convert` makes them.
    const composer = new Composer({ intAsBigInt: true, uniqueKeys: false });
    const [first, second] = composer.compose(this.#tokens(tidied(text)), true);
    const { contents, errors, warnings } = first as Document;
    const [problem] = [...errors, ...warnings];
    if (problem)
      throw this.#errorAt(
        problem.pos[0],
        problem.code === "MULTILINE_IMPLICIT_KEY" ? NOT_A_PAIR : printable(problem.message),
      );
    if (second) throw this.#errorAt(second.range[0], "a second YAML document starts here, but a file holds one");
    this.#root = contents;
    this.value = this.#convert(contents, 0).value;
  }

  /** "file:line" of the value at `path`, or of the nearest one above it. */
  place(path: Path): string {
    let node = this.#root;
    let located = node;
    for (const step of path) {
      const key = String(step).toLowerCase();
      const pair = isMap(node) ? node.items.findLast((item) => keyText(item.key).toLowerCase() === key) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      located = pair?.key ?? node ?? located;
    }
    return this.#placeAt(isNode(located) ? startOf(located) : 0);
  }

  error(path: Path, cause: string): InputError {
    return new InputError(`${this.place(path)}: ${cause}`);
  }

  #placeAt(offset: number): string {
    return `${printable(this.fileName)}:${Math.max(1, this.#lines.linePos(offset).line)}`;
  }

  #errorAt(offset: number, cause: string): InputError {
    return new InputError(`${this.#placeAt(offset)}: ${cause}`);
  }

  /** Parses a lexeme at a time, so that deep nesting is refused where it starts. */
  *#tokens(text: string): Generator<CST.Token> {
    const parser = new Parser(this.#lines.addNewLine);
    this.#lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > 2 * MAX_DEPTH) throw this.#errorAt(parser.offset, TOO_DEEP);
    }
    yield* parser.end();
  }

  #convert(node: unknown, level: number): Measured {
    if (!isNode(node)) return { value: null, size: 1, depth: 0 };
    const fail = (cause: string, at: Node = node): InputError => this.#errorAt(startOf(at), cause);
    const result = isAlias(node) ? this.#anchors.get(node.source) : { value: null, size: 1, depth: 0 };
    if (!result) throw fail("this alias names no anchor that ends before it");
    if (level + result.depth > MAX_DEPTH) throw fail(TOO_DEEP);
    const child = (inner: unknown): unknown => {
      const { value, size, depth } = this.#convert(inner, level + 1);
      result.size += size;
      result.depth = Math.max(result.depth, depth + 1);
      if (result.size <= MAX_VALUES) return value;
      throw fail(
        `too large: more than ${MAX_VALUES} values once aliases are written out`,
        isNode(inner) ? inner : node,
      );
    };
    if (isScalar(node)) result.value = node.value;
    else if (isSeq(node)) result.value = node.items.map(child);
    else if (isMap(node)) {
      const map = new Map<string, unknown>();
      for (const { key, value } of node.items) {
        if (!isScalar(key)) throw fail("a key must be a plain word");
        if (map.has(keyText(key))) throw fail(`the key ${quote(keyText(key))} is given twice`, key);
        map.set(keyText(key), child(value));
      }
      result.value = map;
    }
    if (node.anchor) this.#anchors.set(node.anchor, result);
    return result;
  }
}

const startOf = (node: Node): number => node.range?.[0] ?? 0;

const TOO_DEEP = `nested more than ${MAX_DEPTH} levels deep`;

const NOT_A_PAIR = "this line is not of the form key: value; if it is a title, start it with #";
