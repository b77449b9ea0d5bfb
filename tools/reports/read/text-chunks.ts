import { detectEncoding } from "../../text/encoding";
import { type Input, refusal } from "./input";

export const CHUNK_SIZE = 1 << 16;

export function* byteChunks(input: Input, size = CHUNK_SIZE): Generator<Uint8Array> {
  for (let offset = 0; offset < input.size; offset += size) yield input.read(offset, size);
}

/** The text of a UTF-8 or UTF-16 file. If `strictForm` names its form, a byte that is not valid refuses the file. */
export function* textChunks(input: Input, strictForm?: string): Generator<string> {
  const encoding = detectEncoding(input.read(0, CHUNK_SIZE));
  const decoder = new TextDecoder(encoding, { fatal: strictForm !== undefined });
  for (const bytes of byteChunks(input)) {
    let text: string;
    try {
      text = decoder.decode(bytes, { stream: true });
    } catch {
      throw refusal(input, `this ${strictForm as string} is not valid ${encoding.toUpperCase()}; save it as UTF-8`);
    }
    yield text;
  }
}

/** More of the text than a `Head` has, for a form that may start after a title. */
export function openingText(input: Input): string {
  const [text = ""] = textChunks(input);
  return text;
}
