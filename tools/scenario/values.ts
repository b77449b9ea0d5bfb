// The building blocks of the schema. Each words its own errors, and ignores letter case.
import { z } from "zod";
import { quote } from "../text/printable";

/** A value of the document, for an error message. */
export function shown(value: unknown): string {
  if (value instanceof Map) return "a mapping";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "string") return quote(value);
  return ["number", "bigint", "boolean"].includes(typeof value) ? String(value) : "nothing";
}

/** "a, b or c", cut short if there are many. */
function anyOf(words: readonly string[]): string {
  if (words.length > 12) return `${words.slice(0, 12).join(", ")}, …`;
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** Refuses the value being read. `path` leads from it to the part at fault. */
export type Refuse = (cause: string, ...path: PropertyKey[]) => never;

export function refuser(context: z.RefinementCtx): Refuse {
  return (message, ...path) => {
    context.addIssue({ code: "custom", message, path });
    return z.NEVER;
  };
}

/** A value that `read` converts, or refuses. */
export function custom<Value>(read: (value: unknown, refuse: Refuse) => Value): z.ZodType<Value> {
  return z.unknown().transform((value, context) => read(value, refuser(context)));
}

export function wholeNumber(least: number, most: number): z.ZodType<number> {
  return custom((value, refuse) => {
    const number = typeof value === "bigint" || typeof value === "number" ? Number(value) : NaN;
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    return refuse(`expected a whole number from ${least} to ${most}, found ${shown(value)}`);
  });
}

export const flag: z.ZodType<boolean> = custom((value, refuse) => {
  if (typeof value === "boolean") return value;
  // YAML 1.1's spellings, which many people still type.
  if (typeof value === "string" && /^(true|false|yes|no|on|off)$/i.test(value)) return /^(true|yes|on)$/i.test(value);
  return refuse(`expected true or false, found ${shown(value)}`);
});

/** One of `words`, as they spell it. */
export function word<const Word extends string>(what: string, words: readonly Word[]): z.ZodType<Word> {
  const spellings = new Map(words.map((known) => [known.toLowerCase(), known]));
  return custom((value, refuse) => {
    const isWord = ["string", "bigint", "boolean", "number"].includes(typeof value);
    const known = isWord ? spellings.get(String(value).toLowerCase()) : undefined;
    if (known !== undefined) return known;
    const choices = words.length > 0 ? `expected ${anyOf(words.slice(0, 13).map(quote))}` : "none is declared";
    return refuse(`${isWord ? `unknown ${what} ${shown(value)}` : `${shown(value)} is no ${what}`}; ${choices}`);
  });
}

/** A list. Nothing counts as an empty one. */
export function list<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  const error = ({ input }: { input: unknown }): string => `expected a list, found ${shown(input)}`;
  return z.preprocess((value) => (value === null ? [] : value), z.array(item, { error }));
}

/** A mapping with these keys and no others. Nothing counts as an empty one. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const keys = Object.keys(shape);
  const required = keys.filter((key) => !(shape[key] instanceof z.ZodOptional || shape[key] instanceof z.ZodDefault));
  return custom((value, refuse) => {
    if (value !== null && !(value instanceof Map)) {
      return refuse(`expected a mapping with keys such as ${anyOf(keys)}, found ${shown(value)}`);
    }
    const object: Record<string, unknown> = {};
    for (const [given, inner] of (value ?? []) as Iterable<[string, unknown]>) {
      const key = given.toLowerCase();
      if (!keys.includes(key)) return refuse(`unknown key ${quote(given)}; expected ${anyOf(keys)}`, given);
      if (key in object) return refuse(`the key ${quote(key)} is given twice`, given);
      object[key] = inner;
    }
    const missing = required.find((key) => !(key in object));
    return missing ? refuse(`the key ${quote(missing)} is missing`) : object;
  }).pipe(z.object(shape) as z.ZodType<z.output<z.ZodObject<Shape>>, Record<string, unknown>>);
}

/** The keys of `shape`, each made optional. */
export function optional<Shape extends Record<string, z.ZodType>>(
  shape: Shape,
): { [Key in keyof Shape]: z.ZodOptional<Shape[Key]> } {
  return z.object(shape).partial().shape;
}

/** One key of a mapping, with its value. */
export type Choice<Values> = {
  [Key in keyof Values]-?: { kind: Key; value: Exclude<Values[Key], undefined> };
}[keyof Values];

/** The one key among `keys` that `values` has. */
export function choose<Values extends object>(values: Values, keys: readonly string[], refuse: Refuse): Choice<Values> {
  const [first, second] = Object.entries(values as Record<string, unknown>).filter(([, value]) => value !== undefined);
  if (!first) return refuse(`expected one of ${anyOf(keys)}`);
  if (second) return refuse(`${first[0]} and ${second[0]} are two actions; give each a list item of its own`);
  return { kind: first[0], value: first[1] } as Choice<Values>;
}
