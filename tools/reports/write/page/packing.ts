// How a page carries its content: as lines of base64, each a deflated JSON array. Nothing in them can end an element.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate/browser";
import type { Item } from "./content";

const LINE_JSON_LENGTH = 1 << 19;
/** Few enough to be the arguments of one call. */
const BYTES_AT_ONCE = 8192;

function packLine(json: string[]): string {
  const bytes = deflateSync(strToU8(`[${json.join(",")}]`), { level: 4 });
  let binary = "";
  for (let at = 0; at < bytes.length; at += BYTES_AT_ONCE) {
    // A spread would go through an iterator, at several times the cost.
    binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + BYTES_AT_ONCE)) as string;
  }
  return `${btoa(binary)}\n`;
}

export function* pack(items: Iterable<Item>): Generator<string> {
  let [json, length]: [string[], number] = [[], 0];
  for (const item of items) {
    const text = JSON.stringify(item);
    json.push(text);
    if ((length += text.length) < LINE_JSON_LENGTH) continue;
    yield packLine(json);
    [json, length] = [[], 0];
  }
  if (json.length > 0) yield packLine(json);
}

export function* unpack(text: string): Generator<Item> {
  for (const line of text.trim().split(/\s+/)) {
    yield* JSON.parse(strFromU8(inflateSync(strToU8(atob(line), true)))) as Item[];
  }
}
