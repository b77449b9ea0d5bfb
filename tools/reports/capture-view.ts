import { asUint8Array, type Bytes, viewOf } from "../../abi/bytes";
import { ZX_MAX_NAME_LEN } from "../../abi/constants";
import { decodeName } from "../../abi/name";
import { ENTRY_SIZE } from "../../abi/report-codec";
import { type ReportEntry, zx_wake_source_report_entry_t as entryType } from "../../abi/structs";
import { COUNTED_HEADER_SIZE } from "./layout";
import { CaptureCursor } from "./read/capture";
import { inputOf } from "./read/input";

const { koid, name, initial_signal_time, last_signal_time, last_ack_time, signal_count, flags } = entryType.offsets;

/**
 * Walks the entries of a capture in place, and builds no objects: each field is read when it is asked for.
 *
 * ```js
 * for (const entry = new CaptureView(bytes); entry.next(); ) signals += entry.signal_count;
 * ```
 */
export class CaptureView implements Readonly<ReportEntry> {
  readonly #cursor: CaptureCursor;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #at: number;
  #left = 0;
  #report = 0;

  /** Throws an `InputError` unless the bytes start as a capture does. */
  constructor(capture: Bytes) {
    this.#bytes = asUint8Array(capture);
    this.#view = viewOf(this.#bytes);
    this.#cursor = new CaptureCursor(inputOf("the capture", this.#bytes));
    // Outside the bytes, so that a field of no entry is a RangeError.
    this.#at = this.#bytes.length;
  }

  /** Moves to the next entry, or the first. False at the end; an `InputError` where the capture is damaged. */
  next(): boolean {
    if (this.#left > 0) {
      this.#left--;
      this.#at += ENTRY_SIZE;
      return true;
    }
    const cursor = this.#cursor;
    while (cursor.advance()) {
      this.#report++;
      if (cursor.count === 0) continue;
      this.#left = cursor.count - 1;
      this.#at = cursor.offset + COUNTED_HEADER_SIZE;
      return true;
    }
    this.#at = this.#bytes.length;
    return false;
  }

  /** The number of the report that holds the entry, counted from 1. */
  get report(): number {
    return this.#report;
  }

  get koid(): bigint {
    return this.#view.getBigUint64(this.#at + koid, true);
  }

  get name(): string {
    return decodeName(this.#bytes.subarray(this.#at + name, this.#at + name + ZX_MAX_NAME_LEN));
  }

  get initial_signal_time(): bigint {
    return this.#view.getBigInt64(this.#at + initial_signal_time, true);
  }

  get last_signal_time(): bigint {
    return this.#view.getBigInt64(this.#at + last_signal_time, true);
  }

  get last_ack_time(): bigint {
    return this.#view.getBigInt64(this.#at + last_ack_time, true);
  }

  get signal_count(): number {
    return this.#view.getUint32(this.#at + signal_count, true);
  }

  get flags(): number {
    return this.#view.getUint32(this.#at + flags, true);
  }
}
