import { describeValue } from "../abi/c-type";

const warned = new Set<string>();

/** Refuses options that are no object. An unknown key gets a warning, once, since programs that pass one must keep working. */
export function checkOptions(options: unknown, known: readonly string[], owner: string): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    const given = Array.isArray(options) ? "an array" : describeValue(options);
    throw new TypeError(`the options of ${owner} must be an object, such as { ${known[0] ?? ""}: … }, not ${given}`);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    const warning = `zircon-wake: ${owner} ignores the unknown option ${JSON.stringify(key)}; it knows ${known.join(", ")}`;
    if (!warned.has(warning)) console.warn(warning);
    warned.add(warning);
  }
}
