import {
  ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED as REPORTED,
  ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED as SIGNALED,
  ZX_TIME_INFINITE,
} from "../../abi/constants";
import { writeName } from "../../abi/name";
import { readName } from "../../abi/read-name";
import { zx_wake_source_report_entry_t as entryType } from "../../abi/structs";
import type { Profile } from "../profile";
import type { SourceIdentity } from "./suspend-record";

const AT = entryType.offsets;
const SIZE = entryType.size;
const MAX_SIGNAL_COUNT = 2 ** 32 - 1;
const BLOCK_SIZE = 128 * SIZE;

// Entries are cut from shared blocks. A buffer for each would put two more cache misses on the way to its bytes.
// No slot is used twice, so the garbage collector frees a block with its last entry.
let block = new DataView(new ArrayBuffer(BLOCK_SIZE));
let blockUsed = 0;

/** What one source has done since it was last reported, kept as the bytes of its entry so that a report only copies. */
export class WakeEntry {
  readonly view: DataView;
  /** Where its bytes start in `view`. */
  readonly at: number;
  /** Apart from the bytes, since every step asks for it. A report writes it beside them. */
  flags: number = REPORTED;

  private constructor() {
    if (blockUsed === BLOCK_SIZE) {
      block = new DataView(new ArrayBuffer(BLOCK_SIZE));
      blockUsed = 0;
    }
    this.view = block;
    this.at = blockUsed;
    blockUsed += SIZE;
  }

  static of(koid: bigint, name: string): WakeEntry {
    const entry = new WakeEntry();
    entry.view.setBigUint64(entry.at + AT.koid, koid, true);
    writeName(entry.view, entry.at + AT.name, name);
    return entry;
  }

  get identity(): SourceIdentity {
    const { view, at } = this;
    return { koid: view.getBigUint64(at + AT.koid, true), name: readName(view, at + AT.name) };
  }

  get isSignaled(): boolean {
    return (this.flags & SIGNALED) !== 0;
  }

  /** Reported and acknowledged: there is nothing left to tell. */
  get isSpent(): boolean {
    return this.flags === REPORTED;
  }

  signal(time: bigint, profile: Profile): void {
    const { view, at } = this;
    if (this.isSpent) {
      view.setBigInt64(at + AT.initial_signal_time, time, true);
      view.setBigInt64(at + AT.last_ack_time, ZX_TIME_INFINITE, true);
      view.setUint32(at + AT.signal_count, 0, true);
      this.flags = 0;
    }
    const count = view.getUint32(at + AT.signal_count, true);
    if (count < MAX_SIGNAL_COUNT || profile.signalCountWraps) view.setUint32(at + AT.signal_count, count + 1, true);
    view.setBigInt64(at + AT.last_signal_time, time, true);
    this.flags |= SIGNALED;
  }

  ack(time: bigint, triggerHeld: boolean): void {
    this.view.setBigInt64(this.at + AT.last_ack_time, time, true);
    this.flags &= triggerHeld ? ~REPORTED : ~SIGNALED;
  }

  markReported(): void {
    this.flags |= REPORTED;
  }

  writeTo(target: DataView, targetAt: number): void {
    const { view, at } = this;
    for (let offset = 0; offset < SIZE; offset += 4) {
      target.setInt32(targetAt + offset, view.getInt32(at + offset, true), true);
    }
    target.setUint32(targetAt + AT.flags, this.flags, true);
  }

  copyWith(flags: number): WakeEntry {
    const copy = new WakeEntry();
    this.writeTo(copy.view, copy.at);
    copy.flags = flags;
    return copy;
  }
}
