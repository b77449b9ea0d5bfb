import { type Converter, describeValue, type TextLayout } from "./c-type";
import { ZX_MAX_NAME_LEN } from "./constants";

// A leading U+FEFF is part of the name, not a byte-order mark.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const encoder = new TextEncoder();

/** The text of a name field: UTF-8 up to the first NUL, or all of it. */
export function decodeName(field: Uint8Array): string {
  const end = field.indexOf(0);
  return decoder.decode(end < 0 ? field : field.subarray(0, end));
}

/** The zero-filled bytes of a name field. Throws, naming `place`, if they would not decode to `name`. */
function encodeName(name: unknown, place = "name"): Uint8Array {
  if (typeof name !== "string") throw new TypeError(`${place} must be a string, not ${describeValue(name)}`);
  if (name.includes("\0")) throw new RangeError(`${place} holds a NUL, which would end it early`);
  if (/\p{Surrogate}/u.test(name)) throw new RangeError(`${place} holds half a surrogate pair, which UTF-8 cannot`);
  const field = new Uint8Array(ZX_MAX_NAME_LEN);
  if (encoder.encodeInto(name, field).read < name.length) {
    throw new RangeError(`${place} is ${encoder.encode(name).length} bytes of UTF-8, but ${ZX_MAX_NAME_LEN} fit`);
  }
  return field;
}

/** A list of each length, kept for reuse: `fromCharCode` makes a flat string from one in a single step. */
const charCodes = Array.from({ length: ZX_MAX_NAME_LEN + 1 }, (_, length) => Array.from({ length }, () => 0));

const isPlainAscii = (code: number): boolean => code > 0 && code < 0x80;

/** `decodeName` for hot code. Names are nearly always ASCII, for which `TextDecoder` is slow. */
export function readName(view: DataView, at: number): string {
  let length = 0;
  while (length < ZX_MAX_NAME_LEN && isPlainAscii(view.getUint8(at + length))) length++;
  if (length < ZX_MAX_NAME_LEN && view.getUint8(at + length) !== 0) return decodeName(fieldAt(view, at));
  const codes = charCodes[length] as number[];
  for (let index = 0; index < length; index++) codes[index] = view.getUint8(at + index);
  return String.fromCharCode(...codes);
}

/** `encodeName` for hot code, into a field that is all zeros. */
export function writeName(view: DataView, at: number, name: string): void {
  let index = 0;
  for (; index < name.length && index < ZX_MAX_NAME_LEN && isPlainAscii(name.charCodeAt(index)); index++) {
    view.setUint8(at + index, name.charCodeAt(index));
  }
  if (index < name.length) fieldAt(view, at).set(encodeName(name));
}

function fieldAt(view: DataView, at: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + at, ZX_MAX_NAME_LEN);
}

/** `char[ZX_MAX_NAME_LEN]`. restructure's own string neither pads nor stops at the NUL. */
export const nameField: TextLayout & Converter<string> = {
  kind: "text",
  name: "char",
  size: ZX_MAX_NAME_LEN,
  alignment: 1,
  codec: {
    size: () => ZX_MAX_NAME_LEN,
    decode: (stream) => decodeName(stream.readBuffer(ZX_MAX_NAME_LEN)),
    encode: (stream, value) => stream.writeBuffer(encodeName(value)),
  },
  check: encodeName,
};
