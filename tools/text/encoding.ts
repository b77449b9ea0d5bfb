import { InputError } from "./input-error";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

const SAMPLE_SIZE = 512;

/** The encoding of a text file, from its first bytes: by its byte-order mark, or else by where its zero bytes lie. */
export function detectEncoding(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  const zerosAt = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  // Every ASCII character of UTF-16 has a zero byte, and a stray NUL in UTF-8 is rarer than that.
  if (Math.max(even, odd) * 8 <= sample.length) return "utf-8";
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Whether a file that starts with these bytes is text. A report always has a NUL, read in any of the encodings. */
export function isText(bytes: Uint8Array): boolean {
  return !new TextDecoder(detectEncoding(bytes)).decode(bytes.subarray(0, SAMPLE_SIZE)).includes("\0");
}

/** The text of a UTF-8 or UTF-16 file, without its byte-order mark. A byte that is not valid becomes U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  if (!isText(bytes)) throw new InputError("this is not UTF-8 or UTF-16 text: it holds NUL characters");
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}
