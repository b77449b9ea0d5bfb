import * as r from "restructure";
import { asUint8Array, type Bytes } from "./bytes";
import type { ArrayLayout, Converter, CType, Field, InputOf, RecordLayout, ValueOf } from "./c-type";
import { describeValue } from "./c-type";

type Members = Record<string, CType>;
type Values<Of extends Members> = { -readonly [Name in keyof Of]: ValueOf<Of[Name]> };
type Inputs<Of extends Members> = { readonly [Name in keyof Of]: InputOf<Of[Name]> };
type AnyRecord = Record<string, unknown>;

/** A C struct: its layout, and its conversion to and from bytes. */
export interface StructType<Value, Input = Value, Offsets = Readonly<Record<string, number>>>
  extends RecordLayout, Converter<Value, Input> {
  /** `offsetof` each field. */
  readonly offsets: Offsets;
  /** Reads exactly `size` bytes; any other length is a `RangeError`. */
  decode(bytes: Bytes): Value;
  /** Writes `size` new bytes. A value that does not fit is a `RangeError` naming the field. */
  encode(value: Input): Uint8Array;
}

type UnionType<Of extends Members> = RecordLayout & Converter<Values<Of>, Partial<Inputs<Of>>>;

function toBytes(type: CType, value: unknown): Uint8Array {
  const bytes = new Uint8Array(type.size);
  type.codec.encode(new r.EncodeStream(bytes), value);
  return bytes;
}

/** Throws, naming `place`, unless `value` is an object. */
export function checkObject(value: unknown, place: string): AnyRecord {
  if (typeof value === "object" && value !== null) return value as AnyRecord;
  throw new TypeError(`${place} must be an object, not ${describeValue(value)}`);
}

export function array<Value>(element: CType<Value>, length: number): ArrayLayout & Converter<Value[]> {
  const codec = new r.Array(element.codec, length);
  return {
    kind: "array",
    name: element.name,
    size: codec.size(),
    alignment: element.alignment,
    element,
    length,
    codec,
    check(value, place) {
      if (!Array.isArray(value)) throw new TypeError(`${place} must be an array, not ${describeValue(value)}`);
      if (value.length !== length) throw new RangeError(`${place} has ${value.length} elements, not ${length}`);
      for (const [index, item] of value.entries()) element.check(item, `${place}[${index}]`);
    },
  };
}

/** Decodes to every member. Encodes from any of them, as long as those given are the same bytes. */
export function union<const Of extends Members>(name: string, members: Of): UnionType<Of> {
  const types = Object.entries(members);
  const size = Math.max(...types.map(([, type]) => type.size));
  if (types.some(([, type]) => type.size !== size)) throw new Error(`${name} has a hidden gap after a short member`);
  const given = (value: AnyRecord): [string, CType][] => types.filter(([member]) => value[member] !== undefined);
  const encodings = (value: AnyRecord): Uint8Array[] => given(value).map(([key, type]) => toBytes(type, value[key]));
  return {
    kind: "union",
    name,
    size,
    alignment: Math.max(...types.map(([, type]) => type.alignment)),
    fields: types.map(([member, type]) => ({ name: member, offset: 0, type })),
    codec: {
      size: () => size,
      decode(stream) {
        const bytes = stream.readBuffer(size);
        return Object.fromEntries(types.map(([key, type]) => [key, type.codec.decode(new r.DecodeStream(bytes))]));
      },
      encode: (stream, value) => stream.writeBuffer(encodings(value as AnyRecord)[0] as Uint8Array),
    },
    check(value, place) {
      const record = checkObject(value, place);
      for (const [member, type] of given(record)) type.check(record[member], `${place}.${member}`);
      if (new Set(encodings(record).map(String)).size === 1) return;
      throw new RangeError(`${place} needs one of ${Object.keys(members).join(", ")}, or several that agree`);
    },
  };
}

/** Places the members one after another. C would pad where restructure does not, so any gap must be declared. */
function layOut(name: string, members: [string, CType][]): RecordLayout {
  let size = 0;
  const fields = members.map(([member, type]): Field => {
    if (size % type.alignment !== 0) throw new Error(`${name} has a hidden gap before ${member}`);
    size += type.size;
    return { name: member, offset: size - type.size, type };
  });
  const alignment = Math.max(...fields.map(({ type }) => type.alignment));
  if (size % alignment !== 0) throw new Error(`${name} has a hidden gap at its end`);
  return { kind: "struct", name, size, alignment, fields };
}

/** Declares a struct from its members in C order. `tail` is an anonymous union at its end. */
export function struct<const Of extends Members, Tail = unknown, TailInput = unknown>(
  name: string,
  members: Of,
  tail?: CType<Tail, TailInput>,
): StructType<Values<Of> & Tail, Inputs<Of> & TailInput, { readonly [Name in keyof Of]: number }> {
  const named = Object.entries<CType>(members);
  const layout = layOut(name, tail ? [...named, ["", tail]] : named);
  const head = new r.Struct(Object.fromEntries(named.map(([member, type]) => [member, type.codec])));
  const declared: ReturnType<typeof struct<Of, Tail, TailInput>> = {
    ...layout,
    offsets: Object.fromEntries(
      layout.fields.slice(0, named.length).map((field) => [field.name, field.offset]),
    ) as Record<keyof Of, number>,
    codec: {
      size: () => layout.size,
      decode: (stream) => ({ ...(head.decode(stream) as AnyRecord), ...(tail?.codec.decode(stream) as AnyRecord) }),
      encode(stream, value) {
        head.encode(stream, value);
        tail?.codec.encode(stream, value);
      },
    },
    check(value, place) {
      const record = checkObject(value, place);
      for (const [member, type] of named) type.check(record[member], `${place}.${member}`);
      tail?.check(record, place);
    },
    decode(source) {
      const bytes = asUint8Array(source);
      if (bytes.length !== layout.size) throw new RangeError(`${name} is ${layout.size} bytes, not ${bytes.length}`);
      return declared.codec.decode(new r.DecodeStream(bytes)) as Values<Of> & Tail;
    },
    encode(value) {
      declared.check(value, name);
      return toBytes(declared, value);
    },
  };
  return declared;
}
