import type { Codec } from "restructure";

interface Sized {
  /** The name in C; for an array, that of its element. */
  readonly name: string;
  /** `sizeof`, in bytes. */
  readonly size: number;
  /** `alignof`, in bytes. */
  readonly alignment: number;
}

export interface IntegerLayout extends Sized {
  readonly kind: "integer";
  readonly signed: boolean;
  /** For a typedef, the type that it names. */
  readonly aliasOf?: IntegerLayout;
}

/** `char[size]`, holding text. */
export interface TextLayout extends Sized {
  readonly kind: "text";
}

export interface ArrayLayout extends Sized {
  readonly kind: "array";
  readonly element: Layout;
  readonly length: number;
}

export interface Field {
  /** Empty for an anonymous union. */
  readonly name: string;
  readonly offset: number;
  readonly type: Layout;
}

export interface RecordLayout extends Sized {
  readonly kind: "struct" | "union";
  /** @internal */
  readonly fields: readonly Field[];
}

/** How a C type lies in memory. */
export type Layout = IntegerLayout | TextLayout | ArrayLayout | RecordLayout;

/** Converts a C type that decodes to `Value` and encodes from `Input`. */
export interface Converter<Value, Input = Value> {
  /** Never present: it carries the TypeScript types. */
  readonly types?: { value: Value; input: Input };
  /**
   * restructure's codec, which wraps and cuts silently, so `check` runs first.
   * @internal
   */
  readonly codec: Codec;
  /**
   * Throws, naming `place`, unless `value` fits the type.
   * @internal
   */
  check(value: unknown, place: string): void;
}

export type CType<Value = unknown, Input = Value> = Layout & Converter<Value, Input>;

export type ValueOf<Type> = Type extends Converter<infer Value, unknown> ? Value : never;
export type InputOf<Type> = Type extends Converter<unknown, infer Input> ? Input : never;

/** Says what a caller passed, for an error message. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value === "number" || typeof value === "bigint") return `the ${typeof value} ${value}`;
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
