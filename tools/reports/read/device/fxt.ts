// Finds events by name in the Fuchsia trace format. Every record and argument has its size, so the rest is skipped.
import { viewOf } from "../../../../abi/bytes";
import { cutOff, type Input, isZero, MIB, refusal } from "../input";
import { CutOffError } from "../json-splitter";
import type { Fields } from "../json-values";
import { byteChunks } from "../text-chunks";

export interface TraceEvent {
  readonly name: string;
  readonly args: Fields;
  /** Where it is, for a message. */
  readonly place: string;
}

const WORD = 8;
const RECORD = { metadata: 0, string: 2, event: 4, large: 15 };
const METADATA = { providerInfo: 1, providerSection: 2, providerEvent: 3 };
const ARGUMENT = { int32: 1, uint32: 2, int64: 3, uint64: 4, string: 6, pointer: 7, koid: 8, bool: 9 };
const BUFFER_FILLED = 0;
const INLINE = 0x8000;

const WINDOW_SIZE = MIB;
/** No name that we look for is longer, and no value that we keep. A longer string is held as if it were not defined. */
const MAX_STRING_SIZE = 512;
/** The tables of all providers together, counting 64 bytes more for each string. */
const MAX_TABLE_SIZE = 48 * MIB;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

const bits = (word: number, from: number, count: number): number => (word >>> from) & (2 ** count - 1);

/** Reads through one record. Going past its end is a `RangeError`. */
class RecordCursor {
  at = WORD;
  readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly strings: ReadonlyMap<number, string>,
  ) {
    this.view = viewOf(bytes);
  }

  /** The string that a reference stands for, which may be the next thing in the record. */
  string(reference: number): string | undefined {
    if (reference < INLINE) return reference === 0 ? "" : this.strings.get(reference);
    const [start, length] = [this.at, reference - INLINE];
    this.at += WORD * Math.ceil(length / WORD);
    if (this.at > this.bytes.length) throw new RangeError("a string runs past the end of its record");
    return decoder.decode(this.bytes.subarray(start, start + length));
  }

  argument(): [name: string | undefined, value: unknown] {
    const [start, low, high] = [this.at, this.view.getUint32(this.at, true), this.view.getUint32(this.at + 4, true)];
    const end = start + WORD * bits(low, 4, 12);
    this.at += WORD;
    const name = this.string(bits(low, 16, 16));
    const value = this.#value(bits(low, 0, 4), high);
    if (this.at > end || end > this.bytes.length) throw new RangeError("an argument does not fit its size");
    this.at = end;
    return [name, value];
  }

  #value(type: number, high: number): unknown {
    switch (type) {
      case ARGUMENT.int32:
        return high | 0;
      case ARGUMENT.uint32:
        return high;
      case ARGUMENT.int64:
        return this.view.getBigInt64((this.at += WORD) - WORD, true);
      case ARGUMENT.uint64:
      case ARGUMENT.pointer:
      case ARGUMENT.koid:
        return this.view.getBigUint64((this.at += WORD) - WORD, true);
      case ARGUMENT.string:
        return this.string(bits(high, 0, 16));
      case ARGUMENT.bool:
        return bits(high, 0, 1) === 1;
      default:
        return undefined;
    }
  }
}

function readEvent(cursor: RecordCursor, isWanted: (name: unknown) => boolean): Omit<TraceEvent, "place"> | undefined {
  const [low, high] = [cursor.view.getUint32(0, true), cursor.view.getUint32(4, true)];
  // The timestamp, and the process and thread if they are not in the table.
  cursor.at += bits(low, 24, 8) === 0 ? 3 * WORD : WORD;
  cursor.string(bits(high, 0, 16));
  const name = cursor.string(bits(high, 16, 16));
  if (!isWanted(name)) return undefined;
  const args = Object.create(null) as Fields;
  for (let count = bits(low, 20, 4); count > 0; count--) {
    const [key, value] = cursor.argument();
    if (key !== undefined && value !== undefined) args[key] = value;
  }
  return { name: name as string, args };
}

function hasOnlyZerosFrom(input: Input, offset: number): boolean {
  const rest = {
    ...input,
    size: input.size - offset,
    read: (at: number, length: number) => input.read(offset + at, length),
  };
  for (const bytes of byteChunks(rest)) if (!isZero(bytes)) return false;
  return true;
}

/** `onFull` is called once, if a provider's buffer filled. */
export function* eventsOfFxt(
  input: Input,
  isWanted: (name: unknown) => boolean,
  onFull: () => void,
): Generator<TraceEvent> {
  const tables = new Map<number, Map<number, string>>();
  let strings = new Map<number, string>();
  let [tableSize, hasFilled] = [0, false];
  let [window, windowStart]: [Uint8Array, number] = [new Uint8Array(0), 0];
  let view = viewOf(window);
  const damaged = (offset: number, cause: string): Error =>
    refusal(input, `offset ${offset}: the trace is damaged: ${cause}`);
  const need = (offset: number, size: number): void => {
    if (offset + size > input.size)
      throw new CutOffError(refusal(input, cutOff(input.size, "a record", offset, size)).message);
  };
  const load = (offset: number, size: number): number => {
    if (offset + size > windowStart + window.length) {
      [window, windowStart] = [input.read(offset, WINDOW_SIZE), offset];
      view = viewOf(window);
    }
    return offset - windowStart;
  };

  for (let offset = 0, size: number; offset < input.size; offset += size) {
    need(offset, WORD);
    let at = load(offset, WORD);
    const [low, high] = [view.getUint32(at, true), view.getUint32(at + 4, true)];
    const type = bits(low, 0, 4);
    size = WORD * (type === RECORD.large ? (low >>> 4) + bits(high, 0, 4) * 2 ** 28 : bits(low, 4, 12));
    if (size === 0 && hasOnlyZerosFrom(input, offset)) return;
    if (size === 0) throw damaged(offset, "a record has a size of 0");
    need(offset, size);
    if (type === RECORD.metadata) {
      const [kind, provider] = [bits(low, 16, 4), bits(low, 20, 12) + bits(high, 0, 20) * 2 ** 12];
      if (kind === METADATA.providerInfo || kind === METADATA.providerSection) {
        if (!tables.has(provider)) tableSize += 256;
        tables.set(provider, (strings = tables.get(provider) ?? new Map<number, string>()));
      } else if (kind === METADATA.providerEvent && bits(high, 20, 4) === BUFFER_FILLED && !hasFilled) {
        hasFilled = true;
        onFull();
      }
    } else if (type === RECORD.string) {
      const [index, length] = [bits(low, 16, 15), bits(high, 0, 15)];
      if (WORD + length > size) throw damaged(offset, "a string runs past the end of its record");
      at = load(offset, size) + WORD;
      const old = strings.get(index);
      if (old !== undefined) tableSize -= 64 + old.length;
      strings.delete(index);
      if (length > MAX_STRING_SIZE) continue;
      const text = decoder.decode(window.subarray(at, at + length));
      strings.set(index, text);
      tableSize += 64 + text.length;
    } else if (type === RECORD.event) {
      const name = bits(high, 16, 16);
      if (name < INLINE && !isWanted(strings.get(name))) continue;
      at = load(offset, size);
      let event: ReturnType<typeof readEvent>;
      try {
        event = readEvent(new RecordCursor(window.subarray(at, at + size), strings), isWanted);
      } catch (error) {
        throw error instanceof RangeError ? damaged(offset, "an event does not fit its record") : error;
      }
      if (event) yield { ...event, place: `offset ${offset}` };
    }
    if (tableSize > MAX_TABLE_SIZE)
      throw refusal(input, `its strings take more than the limit of ${MAX_TABLE_SIZE / MIB} MiB`);
  }
}
