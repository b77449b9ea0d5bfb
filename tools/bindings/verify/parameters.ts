// C has no way to ask for the type of a function's parameter, so the types are cut from the preprocessed text.
// That is only a guess until the compiler agrees that they make up the function's type.

const QUALIFIER = /^(const|volatile|register|restrict|__restrict(__)?|_Nonnull|_Nullable)$/;
const KEYWORD = /^(void|char|short|int|long|signed|unsigned|float|double|_Bool|bool)$/;
const TAG = /^(struct|union|enum)$/;

/** The text from `start`, just inside a bracket, to the bracket that closes it, split at its own commas. */
function argumentsAt(text: string, start: number): string[] {
  const parts: string[] = [];
  let from = start;
  for (let at = start, depth = 1; depth > 0 && at < text.length; at++) {
    if (text[at] === "(") depth++;
    if (text[at] === ")") depth--;
    if (depth > 1 || (depth === 1 && text[at] !== ",")) continue;
    parts.push(text.slice(from, at));
    from = at + 1;
  }
  return parts;
}

function withoutAttributes(text: string): string {
  const match = /\b__attribute(?:__)?\s*\(/.exec(text);
  if (!match) return text.replace(/\[\[.*?\]\]/g, " ");
  const start = match.index + match[0].length;
  const end = start + argumentsAt(text, start).join(",").length + 1;
  return withoutAttributes(`${text.slice(0, match.index)} ${text.slice(end)}`);
}

/** `const char name[]` is a `const char *`. */
function typeOf(parameter: string): string {
  const [declaration = "", ...brackets] = withoutAttributes(parameter).split("[");
  const tokens = declaration.match(/\w+|\.\.\.|\S/g) ?? [];
  const [before, last = ""] = tokens.filter((token) => !QUALIFIER.test(token)).slice(-2);
  const named = /^\w/.test(last) && !KEYWORD.test(last) && !TAG.test(before ?? "");
  return [...(named ? tokens.slice(0, -1) : tokens), ...brackets.map(() => "*")].join(" ");
}

/** The types in the first parameter list that follows the name. `f(void)` has one, "void", and `f()` has "". */
export function parameterTypes(text: string, name: string): string[] | undefined {
  const match = new RegExp(`\\b${name}\\s*(?:\\)\\s*)?\\(`).exec(text);
  return match ? argumentsAt(text, match.index + match[0].length).map(typeOf) : undefined;
}
