// The records of the Fuchsia trace format: little-endian 64-bit words, each record led by its type and size.
import { viewOf } from "../../../abi/bytes";
import { ZX_OBJ_TYPE_PROCESS, ZX_OBJ_TYPE_THREAD } from "../../../abi/constants";
import { FXT_MAGIC } from "../layout";

const RECORD = { initialization: 1, string: 2, event: 4, kernelObject: 7 };
const EVENT = { instant: 0, begin: 2, complete: 4 };
const ARGUMENT = { uint32: 2, int64: 3, uint64: 4, string: 6, koid: 8, bool: 9 };
const INLINE_STRING = 0x8000;
const WORD = 8;
const INT64_MAX = 2n ** 63n - 1n;
/** Keeps a record well inside its 12-bit size, whatever a label holds. */
const MAX_TEXT_SIZE = 1024;

/** A thread, which viewers show as a track. */
export interface Track {
  readonly process: number;
  readonly thread: number;
}

/** A name for events, and the keys of their arguments. */
export interface EventKind {
  readonly name: string;
  readonly keys: readonly string[];
}

const encoder = new TextEncoder();

/** Collects records. Names and categories go into the string table when first used. */
export class TraceWriter {
  readonly #strings = new Map<string, number>();
  #bytes = new Uint8Array(1 << 18);
  #view = viewOf(this.#bytes);
  #size = 0;
  /** The string indices of the category, the name and the keys. */
  readonly #kinds = new Map<EventKind, number[]>();
  #references: number[] = [];
  #eventStart = 0;
  #arguments = 0;

  constructor(private readonly category: string) {
    this.#bytes.set(FXT_MAGIC);
    this.#size = FXT_MAGIC.length;
    const start = this.#open();
    this.#wide(1_000_000_000n); // ticks per second
    this.#close(start, RECORD.initialization, 0, 0);
  }

  get size(): number {
    return this.#size;
  }

  /** The records since the last call. */
  take(): Uint8Array {
    const bytes = this.#bytes.slice(0, this.#size);
    this.#size = 0;
    return bytes;
  }

  nameProcess(process: number, name: string): void {
    const start = this.#open();
    this.#wide(BigInt(process));
    this.#closeObject(start, ZX_OBJ_TYPE_PROCESS, this.#text(name), 0);
  }

  nameTrack({ process, thread }: Track, name: string): void {
    const key = this.#intern("process");
    const start = this.#open();
    this.#wide(BigInt(thread));
    const length = this.#text(name);
    const argument = this.#open();
    this.#wide(BigInt(process));
    this.#close(argument, ARGUMENT.koid, key, 0);
    this.#closeObject(start, ZX_OBJ_TYPE_THREAD, length, 1);
  }

  /** Begins an event. Values for the kind's keys follow in order, as far as it has any, and then `end`. */
  begin(track: Track, kind: EventKind, time: bigint): this {
    let references = this.#kinds.get(kind);
    if (!references) {
      references = [this.category, kind.name, ...kind.keys].map((text) => this.#intern(text));
      this.#kinds.set(kind, references);
    }
    this.#references = references;
    this.#arguments = 0;
    this.#eventStart = this.#open();
    this.#wide(time);
    this.#word(track.process, 0);
    this.#word(track.thread, 0);
    return this;
  }

  uint32(value: number): this {
    this.#word(this.#argumentHeader(ARGUMENT.uint32, 1), value);
    return this;
  }

  bool(value: boolean): this {
    this.#word(this.#argumentHeader(ARGUMENT.bool, 1), value ? 1 : 0);
    return this;
  }

  int64(value: bigint): this {
    this.#word(this.#argumentHeader(ARGUMENT.int64, 2), 0);
    this.#wide(value);
    return this;
  }

  /** An int64, or a uint64 if it is too large for that. */
  koid(value: bigint): this {
    this.#word(this.#argumentHeader(value > INT64_MAX ? ARGUMENT.uint64 : ARGUMENT.int64, 2), 0);
    this.#wide(value);
    return this;
  }

  string(value: string): this {
    const start = this.#open();
    const length = this.#text(value);
    this.#close(start, ARGUMENT.string, this.#nextKey(), inline(length));
    return this;
  }

  /** A time makes the event a span, and `"open"` one that has a beginning only. */
  end(time?: bigint | "open"): void {
    let type = time === undefined ? EVENT.instant : EVENT.begin;
    if (typeof time === "bigint") {
      type = EVENT.complete;
      this.#wide(time);
    }
    const names = (this.#references[0] as number) | ((this.#references[1] as number) << 16);
    this.#close(this.#eventStart, RECORD.event, type | (this.#arguments << 4), names);
  }

  #nextKey(): number {
    return this.#references[2 + this.#arguments++] as number;
  }

  #argumentHeader(type: number, words: number): number {
    return type | (words << 4) | (this.#nextKey() << 16);
  }

  #intern(text: string): number {
    let index = this.#strings.get(text);
    if (index === undefined) {
      this.#strings.set(text, (index = this.#strings.size + 1));
      const start = this.#open();
      this.#close(start, RECORD.string, index, this.#text(text));
    }
    return index;
  }

  /** Leaves room for a header word, which `#close` fills in once the size is known. */
  #open(): number {
    if (this.#size + 2 * MAX_TEXT_SIZE > this.#bytes.length) {
      const larger = new Uint8Array(2 * this.#bytes.length);
      larger.set(this.#bytes);
      [this.#bytes, this.#view] = [larger, viewOf(larger)];
    }
    return (this.#size += WORD) - WORD;
  }

  /** `middle` is bits 16 to 31 of the header, and `high` bits 32 to 63. */
  #close(start: number, type: number, middle: number, high: number): void {
    this.#view.setUint32(start, type | (((this.#size - start) / WORD) << 4) | (middle << 16), true);
    this.#view.setUint32(start + 4, high, true);
  }

  #closeObject(start: number, type: number, nameLength: number, argumentCount: number): void {
    const name = inline(nameLength);
    this.#close(start, RECORD.kernelObject, type | ((name & 0xff) << 8), (name >> 8) | (argumentCount << 8));
  }

  #word(low: number, high: number): void {
    this.#view.setUint32(this.#size, low, true);
    this.#view.setUint32(this.#size + 4, high, true);
    this.#size += WORD;
  }

  #wide(value: bigint): void {
    this.#view.setBigUint64(this.#size, value, true);
    this.#size += WORD;
  }

  /** Writes zero-padded text, and returns its length in bytes. */
  #text(text: string): number {
    const [bytes, start] = [this.#bytes, this.#size];
    let length = 0;
    // `encodeInto` is slow on the short ASCII that most names are.
    for (let code; length < Math.min(text.length, 32) && (code = text.charCodeAt(length)) < 0x80; length++) {
      bytes[start + length] = code;
    }
    if (length < text.length) length = encoder.encodeInto(text, bytes.subarray(start, start + MAX_TEXT_SIZE)).written;
    this.#size += Math.ceil(length / WORD) * WORD;
    for (let at = start + length; at < this.#size; at++) bytes[at] = 0;
    return length;
  }
}

const inline = (length: number): number => (length === 0 ? 0 : INLINE_STRING | length);
