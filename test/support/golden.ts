import golden from "../../fixtures/golden/vectors.json";

interface Vector {
  name: string;
  type: string;
  value: Record<string, unknown>;
  hex: string;
}

export const goldenConstants: Record<string, number | string> = golden.constants;
export const goldenVectors: Vector[] = golden.vectors;

export function goldenBytes(name: string) {
  const vector = goldenVectors.find((candidate) => candidate.name === name);
  if (!vector) throw new Error(`no golden vector is named ${name}`);
  return new Uint8Array(Buffer.from(vector.hex, "hex"));
}

/** A vector's JSON value as the codecs give it: decimal strings become bigints. */
export function fromJson(value: unknown) {
  return JSON.parse(JSON.stringify(value), (key, item) => {
    if (key === "name_hex") return undefined;
    return typeof item === "string" && key !== "name" ? BigInt(item) : item;
  });
}
