import { viewOf } from "../../abi/bytes";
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
const MAX_SIGNAL_COUNT = 2 ** 32 - 1;

/** What one source has done since it was last reported, kept as the bytes of its entry so that a report only copies. */
export class WakeEntry {
  readonly bytes = new Uint8Array(entryType.size);
  readonly #view = viewOf(this.bytes);
  /** Apart from `bytes`, since every step asks for it. A report writes it beside them. */
  flags: number = REPORTED;

  static of(koid: bigint, name: string): WakeEntry {
    const entry = new WakeEntry();
    entry.#view.setBigUint64(AT.koid, koid, true);
    writeName(entry.#view, AT.name, name);
    return entry;
  }

  get identity(): SourceIdentity {
    return { koid: this.#view.getBigUint64(AT.koid, true), name: readName(this.#view, AT.name) };
  }

  get isSignaled(): boolean {
    return (this.flags & SIGNALED) !== 0;
  }

  /** Reported and acknowledged: there is nothing left to tell. */
  get isSpent(): boolean {
    return this.flags === REPORTED;
  }

  signal(time: bigint, profile: Profile): void {
    const view = this.#view;
    if (this.isSpent) {
      view.setBigInt64(AT.initial_signal_time, time, true);
      view.setBigInt64(AT.last_ack_time, ZX_TIME_INFINITE, true);
      view.setUint32(AT.signal_count, 0, true);
      this.flags = 0;
    }
    const count = view.getUint32(AT.signal_count, true);
    if (count < MAX_SIGNAL_COUNT || profile.signalCountWraps) view.setUint32(AT.signal_count, count + 1, true);
    view.setBigInt64(AT.last_signal_time, time, true);
    this.flags |= SIGNALED;
  }

  ack(time: bigint, triggerHeld: boolean): void {
    this.#view.setBigInt64(AT.last_ack_time, time, true);
    this.flags &= triggerHeld ? ~REPORTED : ~SIGNALED;
  }

  markReported(): void {
    this.flags |= REPORTED;
  }

  /** `bytes` and `view` are the same memory. */
  writeTo(bytes: Uint8Array, view: DataView, at: number): void {
    bytes.set(this.bytes, at);
    view.setUint32(at + AT.flags, this.flags, true);
  }

  copyWith(flags: number): WakeEntry {
    const copy = new WakeEntry();
    copy.bytes.set(this.bytes);
    copy.flags = flags;
    return copy;
  }
}
