// Inspect as `ffx inspect show` prints it: `node:` and `key = value`, nested by indentation.
import { type Input, MIB, refusal } from "../input";
import type { Path } from "../json-splitter";
import type { Fields } from "../json-values";
import { openingText, textChunks } from "../text-chunks";

export interface InspectNode {
  readonly name: string;
  readonly line: number;
  /** Its properties and its children. */
  readonly fields: Fields;
}

const MAX_LINE_LENGTH = 1 << 16;
const MAX_NODE_LENGTH = 2 * MIB;
const MAX_DEPTH = 256;

/** A whole listing, or the nodes that someone has copied from one. */
const MARK = /^(payload:\nroot:|metadata:\n\w+ = .*|last_wake_report:|suspend_events:\n\d+:)$/m;

export const isInspectText = (input: Input): boolean =>
  MARK.test(
    openingText(input)
      .split(/[\r\n]+/)
      .map((line) => line.trim())
      .filter(Boolean)
      .join("\n"),
  );

/** Each line, and last whatever follows the last line end. A long line is none of ours, and is cut. */
function* linesOf(input: Input): Generator<string> {
  let rest = "";
  for (const chunk of textChunks(input)) {
    const lines = (rest + chunk).split(/\r?\n|\r(?!\r*(?:\n|$))/);
    rest = (lines.pop() as string).slice(0, MAX_LINE_LENGTH);
    yield* lines;
  }
  yield rest;
}

function valueOf(key: string, text: string): unknown {
  if (text.startsWith("[")) return Array.from(text.matchAll(/"((?:[^"\\]|\\.)*)"/g), ([, item]) => item);
  return key !== "name" && /^-?\d{1,20}$/.test(text) ? BigInt(text) : text;
}

/** Yields each node that `isWanted` picks, with all that is under it. */
export function* nodesOfText(input: Input, isWanted: (path: Path) => boolean): Generator<InspectNode> {
  const path: string[] = [];
  const levels: { readonly indent: number; readonly fields: Fields | undefined }[] = [];
  let wanted: (InspectNode & { readonly depth: number; length: number }) | undefined;
  /** A list that has one item on each line. */
  let list: unknown[] | undefined;
  let line = 0;
  for (const whole of linesOf(input)) {
    line++;
    const text = whole.trim();
    if (text === "") continue;
    if (wanted && (wanted.length += text.length) > MAX_NODE_LENGTH) {
      throw refusal(input, `line ${wanted.line}: one node is longer than the limit of ${MAX_NODE_LENGTH / MIB} MiB`);
    }
    if (list && text.startsWith('"')) {
      list.push(text.replace(/^"|",?$/g, ""));
      continue;
    }
    list = undefined;
    const indent = whole.slice(0, whole.indexOf(text)).replaceAll("\t", "        ").length;
    while ((levels.at(-1)?.indent ?? -1) >= indent) levels.pop();
    path.length = levels.length;
    if (wanted && levels.length < wanted.depth) {
      yield wanted;
      wanted = undefined;
    }
    const parent = levels.at(-1)?.fields;
    const equals = text.search(/ =( |$)/);
    if (equals >= 0) {
      const key = text.slice(0, equals);
      if (parent) parent[key] = text.endsWith(" = [") ? (list = []) : valueOf(key, text.slice(equals + " = ".length));
    } else if (text.endsWith(":")) {
      if (levels.length === MAX_DEPTH)
        throw refusal(input, `line ${line}: nested deeper than the limit of ${MAX_DEPTH}`);
      const name = text.slice(0, -1);
      path.push(name);
      const fields = parent || isWanted(path) ? (Object.create(null) as Fields) : undefined;
      if (parent) parent[name] = fields;
      else if (fields) wanted = { name, line, fields, depth: path.length, length: 0 };
      levels.push({ indent, fields });
    }
  }
  if (wanted) yield wanted;
}
