/** Characters that move the cursor, reorder a line, hide from the eye, or are not allowed in XML. */
export const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]/gu;

function escapeCharacter(character: string): string {
  const hex = (character.codePointAt(0) as number).toString(16);
  return hex.length <= 2 ? `\\x${hex.padStart(2, "0")}` : `\\u{${hex}}`;
}

/** Users' text as one harmless line for a terminal: control and invisible characters show as `\x1b` or `\u{202e}`. */
export function printable(text: string): string {
  return /^[ -~]*$/.test(text) ? text : text.replace(UNPRINTABLE, escapeCharacter);
}

/** A piece of input for an error message: quoted, printable and short. */
export function quote(text: string): string {
  return `"${printable(text.length > 40 ? `${text.slice(0, 40)}…` : text)}"`;
}

/** "1 entry", "2 entries". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
