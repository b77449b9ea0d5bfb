import { ZX_KOID_KERNEL } from "../../abi/constants";
import type { Clock } from "../time/clock";
import { Link, List } from "../list";
import type { Profile } from "../profile";
import type { SourceIdentity } from "./suspend-record";
import { WakeEntry } from "./wake-entry";
import { WakeSource } from "./wake-source";

export const DEADLINE: SourceIdentity = { koid: ZX_KOID_KERNEL, name: "suspend timeout" };

/** Every wake source, and the list of those with an entry to report. Each change to it takes O(1). */
export class WakeSources {
  /** The deadline included. */
  total = 1;
  readonly listed = new List<WakeSource>();
  readonly #quiet = new List<WakeSource>();
  readonly #deadline = new WakeSource(WakeEntry.of(DEADLINE.koid, DEADLINE.name));
  /** While a report walks the list: the places that sources have left. They stay linked, to keep its footing. */
  #vacated: Link<WakeSource>[] | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly profile: Profile,
    private readonly onSignal: (source: WakeSource) => void,
  ) {}

  get isWalked(): boolean {
    return this.#vacated !== undefined;
  }

  /** Holds only between reports. */
  get anySignaled(): boolean {
    return this.listed.size > this.#quiet.size;
  }

  /** Holds only between reports. */
  signaled(): SourceIdentity[] {
    return [...this.listed].filter(({ entry }) => entry.isSignaled).map(({ entry }) => entry.identity);
  }

  create(koid: bigint, name: string): WakeSource {
    this.total++;
    return new WakeSource(WakeEntry.of(koid, name));
  }

  destroy(source: WakeSource): void {
    this.total--;
    this.unlist(source);
  }

  signal(source: WakeSource, time: bigint): void {
    source.signal(time, this.profile);
    this.file(source);
    this.onSignal(source);
  }

  ack(source: WakeSource, triggerHeld: boolean): void {
    source.ack(this.clock.boot, triggerHeld);
    this.file(source);
  }

  fireDeadline(): void {
    this.signal(this.#deadline, this.clock.boot);
    this.ack(this.#deadline, false);
  }

  discardQuiet(): void {
    while (this.#quiet.first) {
      this.#quiet.first.item.entry.markReported();
      this.unlist(this.#quiet.first.item);
    }
  }

  unlist(source: WakeSource): void {
    source.place.remove();
    source.quietPlace.remove();
  }

  /** Brings the lists into line with the source's entry. */
  file(source: WakeSource): void {
    if (source.entry.isSpent && !this.profile.spentEntriesLinger) {
      if (this.#vacated) {
        this.#vacated.push(source.place);
        source.place = new Link(source);
      }
      this.unlist(source);
      return;
    }
    if (!source.place.isListed) {
      if (this.profile.newestFirst) this.listed.pushFront(source.place);
      else this.listed.pushBack(source.place);
    }
    if (source.entry.isSignaled) source.quietPlace.remove();
    else this.#quiet.pushBack(source.quietPlace);
  }

  beginWalk(): void {
    this.#vacated = [];
  }

  endWalk(): void {
    for (const place of this.#vacated as Link<WakeSource>[]) place.remove();
    this.#vacated = undefined;
  }
}
