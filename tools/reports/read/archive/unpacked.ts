// What gzip and zip have in common: a checksum, which fflate leaves to its caller, and a result in many blocks.
import { type Input, MIB } from "../input";

/** Deflate makes at most about a thousand bytes of one, so a piece of this size unpacks to 16 MiB at most. */
export const PACKED_PIECE_SIZE = 1 << 14;
export const MAX_UNPACKED_SIZE = 256 * MIB;

let crcTable: Int32Array | undefined;

function crcOfByte(byte: number): number {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
}

/** The CRC-32 of some bytes that follow those whose CRC-32 is `before`. */
export function crc32(bytes: Uint8Array, before: number): number {
  const table = (crcTable ??= Int32Array.from({ length: 256 }, (_, byte) => crcOfByte(byte)));
  let crc = ~before;
  for (let at = 0; at < bytes.length; at++) crc = (table[(crc ^ (bytes[at] as number)) & 0xff] as number) ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** An input of the blocks that `unpack` gives. It is read forwards, and `unpack` is called again to go back. */
export function inputOfBlocks(name: string, size: number, unpack: () => Iterator<Uint8Array>): Input {
  let blocks = unpack();
  let [block, blockStart]: [Uint8Array, number] = [new Uint8Array(0), 0];
  return {
    name,
    size,
    read(offset, length) {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      if (offset < blockStart) [blocks, block, blockStart] = [unpack(), new Uint8Array(0), 0];
      for (let filled = 0; filled < bytes.length;) {
        while (offset + filled >= blockStart + block.length) {
          blockStart += block.length;
          block = blocks.next().value as Uint8Array;
        }
        const from = offset + filled - blockStart;
        const part = block.subarray(from, from + bytes.length - filled);
        bytes.set(part, filled);
        filled += part.length;
      }
      return bytes;
    },
  };
}

/** The number by which fflate says what is wrong with the data. Any other error has none. */
export function faultCode(error: unknown): number | undefined {
  const { code } = Object(error) as { code?: unknown };
  return typeof code === "number" ? code : undefined;
}
