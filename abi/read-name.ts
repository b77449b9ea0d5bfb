// A device has few wake sources, so their names recur, and finding a string again is cheaper than making it.
import { viewOf } from "./bytes";
import { ZX_MAX_NAME_LEN } from "./constants";
import { decodeName, fieldAt } from "./name";

const WORD_SIZE = 4;
const SLOT_BITS = 12;
const SLOTS = 2 ** SLOT_BITS;
/** 2³² divided by the golden ratio, which spreads similar words over the top bits. */
const HASH_FACTOR = 0x9e37_79b1;

// Each slot holds one field and its text, and a newcomer takes the place of the last, so the memory is bounded.
const cachedFields = viewOf(new Uint8Array(SLOTS * ZX_MAX_NAME_LEN));
const cachedNames = Array<string>(SLOTS).fill("");
/** A name is cached only once its hash comes twice running to its slot, so that one which never recurs costs little. */
const lastHashes = new Int32Array(SLOTS);

/** A list of each length, kept for reuse: `fromCharCode` makes a flat string from one in a single step. */
const charCodes = Array.from({ length: ZX_MAX_NAME_LEN + 1 }, (_, length) => Array.from({ length }, () => 0));

/** Names are nearly always ASCII, for which `TextDecoder` is slow. The name has at most `length` bytes. */
function buildName(view: DataView, at: number, length: number): string {
  const codes = charCodes[length] as number[];
  for (let index = 0; index < length; index++) {
    const code = view.getInt8(at + index);
    if (code <= 0) return decodeName(fieldAt(view, at));
    codes[index] = code;
  }
  return String.fromCharCode(...codes);
}

/** The first `size` bytes of the field decide its text. */
function cachedName(view: DataView, at: number, size: number, slot: number): string {
  const cachedAt = slot * ZX_MAX_NAME_LEN;
  for (let offset = 0; offset < size; offset += WORD_SIZE) {
    if (view.getInt32(at + offset, true) === cachedFields.getInt32(cachedAt + offset, true)) continue;
    // Decoding the copy keeps the slot true to itself, even if another thread is writing to shared memory.
    const copy = fieldAt(cachedFields, cachedAt);
    copy.set(fieldAt(view, at));
    return (cachedNames[slot] = decodeName(copy));
  }
  return cachedNames[slot] as string;
}

/** `decodeName` for hot code. */
export function readName(view: DataView, at: number): string {
  let hash = 0;
  let size = 0;
  let word: number;
  // The name cannot go on past a word that ends in a NUL.
  do {
    word = view.getInt32(at + size, true);
    hash = Math.imul(hash ^ word, HASH_FACTOR);
    size += WORD_SIZE;
  } while (size < ZX_MAX_NAME_LEN && word >>> 24 !== 0);

  const slot = hash >>> (32 - SLOT_BITS);
  if (lastHashes[slot] === hash) return cachedName(view, at, size, slot);
  lastHashes[slot] = hash;
  const trailingNuls = Math.clz32(word) >> 3;
  return buildName(view, at, size - trailingNuls);
}
