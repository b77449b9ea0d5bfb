// `ffx target snapshot` makes a zip that holds the logs and Inspect, of this boot and the one before.
import { Unzip, type UnzipFile, UnzipInflate } from "fflate/browser";
import { viewOf } from "../../../../abi/bytes";
import { InputError } from "../../../text/input-error";
import { printable } from "../../../text/printable";
import type { Boot } from "../boots";
import { inspectReader } from "../device/inspect";
import { logReader } from "../device/log";
import { headOf } from "../head";
import { type Input, MIB, refusal } from "../input";
import { matchBoots } from "../match-boots";
import { type ReadContext, type Reader, readingOf } from "../reader";
import { byteChunks } from "../text-chunks";
import { archiveKind } from "./marks";
import { crc32, faultCode, inputOfBlocks, MAX_UNPACKED_SIZE, PACKED_PIECE_SIZE } from "./unpacked";

const MEMBER = /(?:^|[/\\])(?:log\.(?:kernel|system)(?:\.previous_boot)?\.txt|inspect(?:\.previous_boot)?\.json)$/i;
const MEMBER_NAMES = "log.kernel.txt, log.system.txt or inspect.json";
const MAX_MEMBERS = 100;

/** The directory at the end of a zip has a record for each member, with its checksum. */
const DIRECTORY = { mark: 0x02014b50, crcAt: 16, endMark: 0x06054b50, maxSize: 4 * MIB };

interface Member {
  readonly name: string;
  readonly blocks: Uint8Array[];
  size: number;
  crc: number;
  isWhole: boolean;
}

/** Nothing if the zip is cut off. */
function listedChecksums(input: Input): Set<number> | undefined {
  const view = viewOf(input.read(Math.max(0, input.size - DIRECTORY.maxSize), DIRECTORY.maxSize));
  const checksums = new Set<number>();
  let hasEnd = false;
  for (let at = 0; at + DIRECTORY.crcAt + 4 <= view.byteLength; at++) {
    const mark = view.getUint32(at, true);
    if (mark === DIRECTORY.mark) checksums.add(view.getUint32(at + DIRECTORY.crcAt, true));
    hasEnd ||= mark === DIRECTORY.endMark;
  }
  return hasEnd ? checksums : undefined;
}

function unpackMembers(input: Input): Member[] {
  const members: Member[] = [];
  let total = 0;
  const take = (file: UnzipFile): void => {
    if (!MEMBER.test(file.name)) return;
    const member: Member = { name: file.name, blocks: [], size: 0, crc: 0, isWhole: false };
    if (members.push(member) > MAX_MEMBERS) throw refusal(input, `it has more logs than the limit of ${MAX_MEMBERS}`);
    file.ondata = (error, block, isLast): void => {
      if (error) throw error;
      total += block.length;
      if (Math.max(total, file.originalSize ?? 0) > MAX_UNPACKED_SIZE) {
        throw refusal(
          input,
          `it unpacks to more than the limit of ${MAX_UNPACKED_SIZE / MIB} MiB. If it is sound, unpack it first`,
        );
      }
      member.blocks.push(block);
      [member.size, member.crc, member.isWhole] = [member.size + block.length, crc32(block, member.crc), isLast];
    };
    file.start();
  };
  const unzip = new Unzip(take);
  unzip.register(UnzipInflate);
  try {
    for (const piece of byteChunks(input, PACKED_PIECE_SIZE)) unzip.push(piece);
  } catch (error) {
    if (faultCode(error) === undefined) throw error;
    throw refusal(input, `cannot unpack ${printable(members.at(-1)?.name ?? "this zip")}: ${(error as Error).message}`);
  }
  return members;
}

function soundMembers(input: Input, { salvage, notify }: ReadContext): Member[] {
  const [checksums, members] = [listedChecksums(input), unpackMembers(input)];
  if (!checksums) {
    const cause = `this zip is cut off at offset ${input.size}`;
    if (members.length === 0) throw refusal(input, `${cause}, before any ${MEMBER_NAMES} of a snapshot`);
    if (!salvage) throw refusal(input, `${cause}. --salvage reads what comes before`);
    notify(input, `${cause}: read what comes before, which has no checksums`);
    return members;
  }
  if (members.length === 0)
    throw refusal(input, `this zip is no snapshot: it has no ${MEMBER_NAMES}. Unpack it, and name the files to read`);
  const damaged = members.find(({ crc, isWhole }) => !isWhole || !checksums.has(crc));
  if (damaged) throw refusal(input, `this zip is damaged: the checksum of ${printable(damaged.name)} does not match`);
  return members;
}

/** The device cuts or leaves out a file that it cannot gather in time, and the others are still of use. */
function bootsOfMember(zip: Input, { name, size, blocks }: Member, context: ReadContext): readonly Boot[] {
  const input = inputOfBlocks(`${zip.name}/${name}`, size, () => blocks.values());
  const isLog = /\.txt$/i.test(name);
  if (size === 0 || !(isLog || inspectReader.recognises(headOf(input), input, context))) return [];
  try {
    const { boots = [] } = (isLog ? logReader : inspectReader).read(input, { ...context, salvage: true });
    for (const boot of boots) boot.era = /previous_boot\.\w+$/i.test(name) ? "previous" : "current";
    return boots;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.notify(zip, `skipped ${error.message.slice(printable(zip.name).length + 1)}`);
    return [];
  }
}

export const snapshotReader: Reader = {
  form: "a zip",
  isArchive: true,
  recognises: (_, input) => archiveKind(input) === "zip",
  read(input, context) {
    const files = soundMembers(input, context).map((member) => bootsOfMember(input, member, context));
    const lack =
      "this snapshot has no suspend in its logs, and no last_wake_report in its Inspect data. Take it after the device has suspended and resumed";
    return readingOf(matchBoots(files), lack);
  },
};
