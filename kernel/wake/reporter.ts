import { viewOf } from "../../abi/bytes";
import { ZX_OK } from "../../abi/constants";
import { ENTRY_SIZE, HEADER_SIZE, writeHeader } from "../../abi/report-codec";
import type { Link } from "../list";
import { Listeners } from "../listeners";
import type { Profile } from "../profile";
import type { Scheduler } from "../time/scheduler";
import { type Task, WaitQueue } from "../time/thread";
import type { WakeSource } from "./wake-source";
import type { WakeSources } from "./wake-sources";

/** Takes the bytes of a report, which are valid only during the call, and returns a status. */
type Deliver = (header: Uint8Array, entries: Uint8Array) => number;

/** Makes wake reports, one at a time, each in O(entries written). */
export class Reporter {
  readonly betweenEntries = new Listeners<() => void>();
  readonly #waiters = new WaitQueue();
  readonly #header = new Uint8Array(HEADER_SIZE);
  readonly #headerView = viewOf(this.#header);
  #slots = new Uint8Array(0);
  #slotsView = viewOf(this.#slots);

  constructor(
    private readonly sources: WakeSources,
    private readonly scheduler: Scheduler,
    private readonly profile: Profile,
  ) {}

  /** Blocks while a report is in progress. Sources may not be created, destroyed, discarded or reported meanwhile. */
  *untilIdle(): Task<void> {
    while (this.sources.isWalked) yield { reason: "the wake report in progress to end", queue: this.#waiters };
  }

  /** Runs `action` once no report is in progress, which is nearly always now. */
  whenIdle(action: () => number): number | Task<number> {
    return this.sources.isWalked ? this.#later(action) : action();
  }

  *#later(action: () => number): Task<number> {
    yield* this.untilIdle();
    return action();
  }

  /** Starts a report. Until `end`, all but signals and acks wait. */
  begin(): void {
    this.sources.beginWalk();
  }

  end(): void {
    this.sources.endWalk();
    this.#waiters.wakeAll();
  }

  /** Reads up to `capacity` entries. Unless `deliver` succeeds, it is as if none had been read. */
  report(suspendStart: bigint, capacity: number, deliver: Deliver): number {
    const read: WakeSource[] = [];
    let consumed = false;
    this.begin();
    try {
      const unreported = this.#walk(capacity, read);
      writeHeader(this.#headerView, 0, {
        report_time: this.scheduler.clock.boot,
        suspend_start_time: suspendStart,
        total_wake_sources: this.sources.total,
        unreported_wake_report_entries: unreported,
      });
      const size = read.length * ENTRY_SIZE;
      const status = deliver(this.#header, size === this.#slots.length ? this.#slots : this.#slots.subarray(0, size));
      consumed = status === ZX_OK || this.profile.faultLosesEntries === true;
      return status;
    } finally {
      if (consumed) for (const source of read) source.keepRead();
      else this.#putBack(read);
      this.end();
    }
  }

  /** Visits only the places listed at its start, so no source comes twice. Returns how many it did not reach. */
  #walk(capacity: number, read: WakeSource[]): number {
    const { sources } = this;
    let unreached = sources.listed.size;
    this.#reserve(Math.min(capacity, unreached) * ENTRY_SIZE);
    for (let next = sources.listed.first; unreached > 0 && read.length < capacity; unreached--) {
      const place = next as Link<WakeSource>;
      const source = place.item;
      next = place.next;
      if (place !== source.place) continue;
      if (source.entry.isSpent) {
        sources.unlist(source);
        continue;
      }
      source.entry.writeTo(this.#slotsView, read.length * ENTRY_SIZE);
      source.read();
      read.push(source);
      if (!source.entry.isSignaled) sources.unlist(source);
      else if (!this.profile.newestFirst) sources.listed.pushBack(place);
      for (const { listener } of this.betweenEntries.all) this.scheduler.interject(listener);
    }
    return unreached;
  }

  #putBack(read: WakeSource[]): void {
    for (const source of read.reverse()) {
      if (!source.undoRead()) continue;
      this.sources.listed.pushFront(source.place);
      this.sources.file(source);
    }
  }

  #reserve(size: number): void {
    if (this.#slots.length >= size) return;
    this.#slots = new Uint8Array(size);
    this.#slotsView = viewOf(this.#slots);
  }
}
