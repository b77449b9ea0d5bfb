// Base64, in either alphabet, on one line or wrapped.
import { ByteSink, type Dumped } from "./dumped";
import { type Line, LineError, type Lines, PAGER } from "./lines";
import { EvenLines, strayLine } from "./plain-hex";

const WHOLE_LINE = /^[\w+/-]*={0,2}$/;
/** A header alone takes 32 characters. A label may stand before them, and quotes round them. */
const FIRST_LINE = /^(.{0,200}?[\s:=,"'])??([\w+/-]{32,}={0,2})["',;]{0,2}$/;

/** The base64 in a line that can start it. A path or a long name has no zero bytes, and hexadecimal no other letters. */
function startOf(text: string): string | undefined {
  const [, label = "", digits] = FIRST_LINE.exec(text) ?? [];
  if (label.includes("AAAA")) return undefined;
  if (digits === undefined || !/[g-z+/].*[g-z+/].*[g-z+/]/i.test(digits.slice(0, 200))) return undefined;
  return digits.includes("AA") || (digits === text && /^(?=.*\d)(?=.*[A-Z]).{60}/.test(text)) ? digits : undefined;
}

/** Nothing if the text has none. */
export function readBase64(lines: Lines): Dumped | undefined {
  const [sink, widths] = [new ByteSink(), new EvenLines("characters")];
  let [firstLine, lastLine, rest] = [0, 0, ""];
  let isEnded = false;
  let stray: Line | undefined;
  const decode = (digits: string): void => {
    const binary = atob(digits.replaceAll("-", "+").replaceAll("_", "/"));
    sink.add(
      lastLine,
      Uint8Array.from(binary, (character) => character.charCodeAt(0)),
    );
  };
  for (const line of lines) {
    const { number, text } = line;
    const start = startOf(text);
    if (firstLine === 0 && start === undefined) continue;
    const digits: string | undefined =
      firstLine === 0 ? start : !isEnded && !stray && WHOLE_LINE.test(text) ? text : undefined;
    if (digits === undefined) {
      const isMore = start !== undefined || PAGER.test(text) || (!isEnded && !stray && /^\S*[\w+/]{4}\S*$/.test(text));
      if (isMore) throw strayLine(stray ?? line);
      stray ??= line;
      continue;
    }
    firstLine ||= number;
    widths.add((lastLine = number), digits.length);
    isEnded = digits.endsWith("=");
    rest += digits.replace(/=+$/, "");
    const whole = rest.length - (rest.length % 4);
    decode(rest.slice(0, whole));
    rest = rest.slice(whole);
    const padding = /=*$/.exec(digits.slice(-2))?.[0].length ?? 0;
    if (isEnded && rest.length + padding !== 4)
      throw new LineError(number, "the base64 has lost or gained a character");
  }
  if (firstLine === 0) return undefined;
  if (rest.length === 1) throw new LineError(lastLine, "cut off: the base64 ends in the middle of a byte");
  decode(rest);
  return { bytes: sink.bytes, firstLine, lastLine, addresses: "none" };
}
