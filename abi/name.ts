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

const isPlainAscii = (code: number): boolean => code > 0 && code < 0x80;

/** `encodeName` for hot code, into a field that is all zeros. */
export function writeName(view: DataView, at: number, name: string): void {
  let index = 0;
  for (; index < name.length && index < ZX_MAX_NAME_LEN && isPlainAscii(name.charCodeAt(index)); index++) {
    view.setUint8(at + index, name.charCodeAt(index));
  }
  if (index < name.length) fieldAt(view, at).set(encodeName(name));
}

export function fieldAt(view: DataView, at: number): Uint8Array {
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
