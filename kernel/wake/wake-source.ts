import { Link } from "../list";
import type { Profile } from "../profile";
import type { WakeEntry } from "./wake-entry";

/** One wake source. Until the report that has read its entry is delivered, the reading can be undone. */
export class WakeSource {
  /** Its place in the order of reporting. */
  place: Link<WakeSource> = new Link(this);
  /** Its place among the listed sources that are not signaled. */
  readonly quietPlace: Link<WakeSource> = new Link(this);
  /** All that a reading changes, and so all that it takes to undo one that nothing has raced with. */
  #flagsBeforeRead: number | undefined;
  /** After a race: what the entry would be had it not been read. */
  #unread: WakeEntry | undefined;

  constructor(public entry: WakeEntry) {}

  signal(time: bigint, profile: Profile): void {
    this.#unreadEntry()?.signal(time, profile);
    this.entry.signal(time, profile);
  }

  ack(time: bigint, triggerHeld: boolean): void {
    this.#unreadEntry()?.ack(time, triggerHeld);
    this.entry.ack(time, triggerHeld);
    if (this.#unread?.isSpent) this.keepRead();
  }

  read(): void {
    this.#flagsBeforeRead = this.entry.flags;
    this.entry.markReported();
  }

  /** False if the entry that was read has gone since, as it would have anyway. */
  undoRead(): boolean {
    const unread = this.#unreadEntry();
    this.entry = unread ?? this.entry;
    this.keepRead();
    return unread !== undefined;
  }

  keepRead(): void {
    this.#flagsBeforeRead = this.#unread = undefined;
  }

  #unreadEntry(): WakeEntry | undefined {
    if (this.#flagsBeforeRead !== undefined) this.#unread ??= this.entry.copyWith(this.#flagsBeforeRead);
    return this.#unread;
  }
}
