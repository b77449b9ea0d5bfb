import { FlateErrorCode, Gunzip } from "fflate/browser";
import { viewOf } from "../../../../abi/bytes";
import { type Input, MIB, refusal } from "../input";
import type { Reader } from "../reader";
import { byteChunks } from "../text-chunks";
import { archiveKind } from "./marks";
import { crc32, faultCode, inputOfBlocks, MAX_UNPACKED_SIZE, PACKED_PIECE_SIZE } from "./unpacked";

/** Past `MAX_UNPACKED_SIZE`, a file may go on only while it grows less than this. A log grows about tenfold. */
const MAX_RATIO = 250;
/** What is larger is unpacked again as it is read. */
const MAX_HELD_SIZE = 64 * MIB;
const TRAILER_SIZE = 8;

interface Checks {
  onBlock(block: Uint8Array): void;
  /** A member ends at this offset of the file, and another follows. */
  onMember(end: number): void;
}

function* unpack(input: Input, checks?: Checks): Generator<Uint8Array> {
  const blocks: Uint8Array[] = [];
  let [packed, size] = [0, 0];
  const gunzip = new Gunzip((block) => {
    blocks.push(block);
    size += block.length;
    checks?.onBlock(block);
  });
  gunzip.onmember = (offset): void => checks?.onMember(offset);
  for (const piece of byteChunks(input, PACKED_PIECE_SIZE)) {
    gunzip.push(piece);
    packed += piece.length;
    if (size > MAX_UNPACKED_SIZE && size > MAX_RATIO * packed) {
      const limit = `${MAX_UNPACKED_SIZE / MIB} MiB and ${MAX_RATIO} times its packed size`;
      throw refusal(input, `it unpacks to more than the limit of ${limit}. If it is sound, unpack it first`);
    }
    yield* blocks.splice(0);
  }
  gunzip.push(new Uint8Array(0), true);
  yield* blocks;
}

export const gzipReader: Reader = {
  isArchive: true,
  recognises: (_, input) => archiveKind(input) === "gzip",
  read(input, { salvage, notify, open }) {
    let [crc, size] = [0, 0];
    let held: Uint8Array[] | undefined = [];
    const onMember = (end: number): void => {
      const trailer = input.read(Math.max(0, end - TRAILER_SIZE), TRAILER_SIZE);
      if (trailer.length < TRAILER_SIZE || viewOf(trailer).getUint32(0, true) !== crc) {
        throw refusal(input, "this gzip file is damaged, or cut off: its checksum does not match");
      }
      crc = 0;
    };
    try {
      for (const block of unpack(input, { onMember, onBlock: (bytes) => (crc = crc32(bytes, crc)) })) {
        size += block.length;
        if (size > MAX_HELD_SIZE) held = undefined;
        held?.push(block);
      }
      onMember(input.size);
    } catch (error) {
      const code = faultCode(error);
      if (code === undefined) throw error;
      if (code !== FlateErrorCode.UnexpectedEOF)
        throw refusal(input, `this gzip file is damaged: ${(error as Error).message}`);
      const cause = `this gzip file is cut off at offset ${input.size}`;
      if (!salvage || size === 0)
        throw refusal(input, size === 0 ? cause : `${cause}. --salvage reads what comes before`);
      notify(input, `${cause}: read the ${size} bytes that it unpacks to`);
    }
    const blocks = held;
    return open(inputOfBlocks(input.name, size, () => blocks?.values() ?? unpack(input)));
  },
};
