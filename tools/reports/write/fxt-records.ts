// The records of the Fuchsia trace format: little-endian 64-bit words, each record led by its type and size.
import { viewOf } from "../../../abi/bytes";
import { ZX_OBJ_TYPE_PROCESS, ZX_OBJ_TYPE_THREAD } from "../../../abi/constants";
import { FXT_MAGIC } from "../layout";

const RECORD = { initialization: 1, string: 2, event: 4, kernelObject: 7 };
const EVENT = { instant: 0, begin: 2, complete: 4 };
const ARGUMENT = { uint32: 2, int64: 3, uint64: 4, string: 6, koid: 8, bool: 9 };
const INLINE_STRING = 0x8000;
const WORD = 8;
/** Keeps a record well inside its 12-bit size, whatever a label holds. */
const MAX_TEXT_SIZE = 1024;

/** A thread, which viewers show as a track. */
export interface Track {
  readonly process: number;
  readonly thread: number;
}

/** A number is a uint32. A bigint is an int64, or a uint64 if it is too large for that. */
type Arguments = Readonly<Record<string, number | bigint | string | boolean>>;

const encoder = new TextEncoder();

/** Collects records. Names and categories go into the string table when first used. */
export class TraceWriter {
  readonly #strings = new Map<string, number>();
  #bytes = new Uint8Array(1 << 17);
  #view = viewOf(this.#bytes);
  #size = 0;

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

  /** `end` makes it a span: one that is `"open"` has a beginning only. */
  event(track: Track, name: string, time: bigint, values: Arguments, end?: bigint | "open"): void {
    const names = this.#intern(this.category) | (this.#intern(name) << 16);
    const keys = Object.keys(values);
    const references = keys.map((key) => this.#intern(key));
    const start = this.#open();
    this.#wide(time);
    this.#wide(BigInt(track.process));
    this.#wide(BigInt(track.thread));
    keys.forEach((key, at) => this.#argument(references[at] as number, values[key] as Arguments[string]));
    if (typeof end === "bigint") this.#wide(end);
    const kind = end === undefined ? EVENT.instant : end === "open" ? EVENT.begin : EVENT.complete;
    this.#close(start, RECORD.event, kind | (keys.length << 4), names);
  }

  #argument(key: number, value: Arguments[string]): void {
    const start = this.#open();
    if (typeof value === "bigint") {
      this.#wide(value);
      this.#close(start, value >= 1n << 63n ? ARGUMENT.uint64 : ARGUMENT.int64, key, 0);
    } else if (typeof value === "string") {
      this.#close(start, ARGUMENT.string, key, inline(this.#text(value)));
    } else {
      this.#close(start, typeof value === "number" ? ARGUMENT.uint32 : ARGUMENT.bool, key, Number(value));
    }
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

  #wide(value: bigint): void {
    this.#view.setBigUint64(this.#size, value, true);
    this.#size += WORD;
  }

  /** Writes zero-padded text, and returns its length in bytes. */
  #text(text: string): number {
    const { written } = encoder.encodeInto(text, this.#bytes.subarray(this.#size, this.#size + MAX_TEXT_SIZE));
    const end = this.#size + Math.ceil(written / WORD) * WORD;
    this.#bytes.fill(0, this.#size + written, end);
    this.#size = end;
    return written;
  }
}

const inline = (length: number): number => (length === 0 ? 0 : INLINE_STRING | length);
