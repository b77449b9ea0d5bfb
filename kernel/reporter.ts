import { viewOf } from "../abi/bytes";
import { ZX_OK } from "../abi/constants";
import { ENTRY_SIZE, HEADER_SIZE, writeEntry, writeHeader } from "../abi/report-codec";
import type { Link } from "./list";
import { Listeners } from "./listeners";
import type { Profile } from "./profile";
import type { Scheduler } from "./scheduler";
import { type Wait, WaitQueue } from "./thread";
import type { WakeSource } from "./wake-source";
import type { WakeSources } from "./wake-sources";

/** Takes the bytes of a report, which are valid only during the call, and returns a status. */
type Deliver = (header: Uint8Array, entries: Uint8Array) => number;

/** Makes wake reports, one at a time, each in O(entries written). */
export class Reporter {
  readonly betweenEntries = new Listeners<() => void>();
  readonly #waiters = new WaitQueue();
  /** What a thread yields while `isBusy`, if it would create, destroy, discard or report sources. */
  readonly untilDone: Wait = { reason: "the wake report in progress to end", queue: this.#waiters };
  readonly #header = new Uint8Array(HEADER_SIZE);
  readonly #headerView = viewOf(this.#header);
  #entries = new Uint8Array(0);
  #entriesView = viewOf(this.#entries);

  constructor(
    private readonly sources: WakeSources,
    private readonly scheduler: Scheduler,
    private readonly profile: Profile,
  ) {}

  get isBusy(): boolean {
    return this.sources.isWalked;
  }

  /** Reads up to `capacity` entries. Unless `deliver` succeeds, it is as if none had been read. */
  report(suspendStart: bigint, capacity: number, deliver: Deliver): number {
    const read: WakeSource[] = [];
    let consumed = false;
    this.sources.beginWalk();
    try {
      const unreported = this.#walk(capacity, read);
      writeHeader(this.#headerView, 0, {
        report_time: this.scheduler.clock.boot,
        suspend_start_time: suspendStart,
        total_wake_sources: this.sources.total,
        unreported_wake_report_entries: unreported,
      });
      const status = deliver(this.#header, this.#entries.subarray(0, read.length * ENTRY_SIZE));
      consumed = status === ZX_OK || this.profile.faultLosesEntries === true;
      return status;
    } finally {
      if (!consumed) this.#putBack(read);
      for (const source of read) source.unread = undefined;
      this.sources.endWalk();
      this.#waiters.wakeAll();
    }
  }

  /** Visits only the places listed at its start, so no source comes twice. Returns how many it did not reach. */
  #walk(capacity: number, read: WakeSource[]): number {
    let unreached = this.sources.listed.size;
    this.#reserve(Math.min(capacity, unreached));
    for (let next = this.sources.listed.first; unreached > 0 && read.length < capacity; unreached--) {
      const place = next as Link<WakeSource>;
      const source = place.item;
      next = place.next;
      if (place !== source.place) continue;
      if (source.isSpent) {
        this.sources.unlist(source);
        continue;
      }
      writeEntry(this.#entriesView, read.length * ENTRY_SIZE, source.entry);
      read.push(source);
      this.#consume(source);
      for (const { listener } of this.betweenEntries.all) this.scheduler.interject(listener);
    }
    return unreached;
  }

  #consume(source: WakeSource): void {
    source.unread = { ...source.entry };
    source.markReported();
    if (source.isSpent) this.sources.unlist(source);
    else if (!this.profile.newestFirst) this.sources.listed.pushBack(source.place);
  }

  #putBack(read: WakeSource[]): void {
    for (const source of read.toReversed()) {
      if (!source.unread) continue;
      source.entry = source.unread;
      this.sources.listed.pushFront(source.place);
      this.sources.file(source);
    }
  }

  #reserve(entries: number): void {
    if (this.#entries.length >= entries * ENTRY_SIZE) return;
    this.#entries = new Uint8Array(entries * ENTRY_SIZE);
    this.#entriesView = viewOf(this.#entries);
  }
}
