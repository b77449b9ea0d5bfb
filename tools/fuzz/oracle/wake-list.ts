import * as zx from "../../../abi/constants";
import type { Fields, Profile } from "../../programs/program";
import type { Effect } from "./rules/effects";
import { unspecifiedIf } from "./verdicts";

export interface Source {
  koid: bigint | string;
  name: string;
}

interface Entry {
  source: Source;
  first: bigint;
  last: bigint;
  acked: bigint;
  count: bigint;
  signaled: boolean;
  reported: boolean;
}

interface Reading {
  entries: Fields[];
  /** `null` if an entry left during the walk, before its turn. */
  unreported: bigint | null;
  /** Puts the list as it would be had nothing been read. */
  undo(): void;
}

/** Reported and acknowledged. Only the zircon profile keeps such an entry listed. */
const isSpent = (entry: Entry): boolean => entry.reported && !entry.signaled;

function fieldsOf(entry: Entry): Fields {
  const signaled = entry.signaled ? zx.ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED : 0;
  const reported = entry.reported ? zx.ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_PREVIOUSLY_REPORTED : 0;
  return {
    koid: entry.source.koid,
    name: entry.source.name,
    initial_signal_time: entry.first,
    last_signal_time: entry.last,
    last_ack_time: entry.acked,
    signal_count: entry.count,
    flags: BigInt(signaled | reported),
  };
}

/** The entries that wait for a report, in the order in which it reads them. */
export class WakeList {
  private entries: Entry[] = [];
  /** The signals and acks during the current report. */
  private journal?: (() => void)[];
  /** An entry was listed while a report moved others, and their order is unspecified. */
  private shuffled = false;

  constructor(
    private readonly profile: Profile,
    private readonly cite: (rule: Effect) => void,
  ) {}

  get length(): number {
    return this.entries.length;
  }

  get orderIsUnspecified(): boolean {
    return this.shuffled;
  }

  get anySignaled(): boolean {
    return this.entries.some((entry) => entry.signaled);
  }

  /** What a report with room for everything would hold. */
  peek(): Fields[] {
    return this.entries.filter((entry) => !isSpent(entry)).map(fieldsOf);
  }

  signal(source: Source, time: bigint): void {
    this.journal?.push(() => this.signal(source, time));
    const entry = this.entries.find((listed) => listed.source === source);
    if (this.journal) this.cite("signal-during-report");
    if (entry && !isSpent(entry)) {
      if (entry.signaled) this.cite("held-signal-counts");
      Object.assign(entry, { last: time, count: entry.count + 1n, signaled: true });
      return;
    }
    const acked = zx.ZX_TIME_INFINITE;
    const fresh = { source, first: time, last: time, acked, count: 1n, signaled: true, reported: false };
    if (entry) Object.assign(entry, fresh);
    else if (this.profile === "zircon") this.entries.unshift(fresh);
    else this.entries.push(fresh);
  }

  ack(source: Source, time: bigint, anotherIsHeld: boolean): void {
    this.journal?.push(() => this.ack(source, time, anotherIsHeld));
    const entry = this.entries.find((listed) => listed.source === source) as Entry;
    if (this.journal) this.cite("signal-during-report");
    if (anotherIsHeld) this.cite("held-ack");
    entry.acked = time;
    if (anotherIsHeld) entry.reported = false;
    else entry.signaled = false;
    if (!isSpent(entry)) return;
    this.cite(this.profile === "rfc" ? "reported-and-acked" : "spent-entry-lingers");
    if (this.profile === "rfc") this.remove(source);
  }

  remove(source: Source): void {
    this.keep((entry) => entry.source !== source);
  }

  discard(): void {
    if (this.length > 0) this.cite("discard");
    this.keep((entry) => entry.signaled);
  }

  /** Reads up to `capacity` entries. `afterEntry` gets the number read so far, and says whether it did anything. */
  read(capacity: number, afterEntry: (count: number) => boolean): Reading {
    const listed = [...this.entries];
    const before = listed.map((entry) => ({ ...entry }));
    const wasShuffled = this.shuffled;
    const journal: (() => void)[] = (this.journal = []);
    const entries: Fields[] = [];
    let reached = 0;
    let raced = false;
    for (const [index, entry] of listed.entries()) {
      if (entries.length === capacity) break;
      reached++;
      if (!this.entries.includes(entry)) continue;
      // A spent entry that is signaled before its turn may be read now, or in the next report.
      unspecifiedIf(
        !isSpent(entry) && !entry.reported && before[index]?.reported && entry.acked === zx.ZX_TIME_INFINITE,
      );
      const spent = isSpent(entry);
      if (!spent) entries.push(fieldsOf(entry));
      if (!spent && !entry.signaled && entry.source.koid !== zx.ZX_KOID_KERNEL) this.cite("reports-acked");
      entry.reported = true;
      if (!entry.signaled || this.profile === "rfc") this.entries.splice(this.entries.indexOf(entry), 1);
      if (entry.signaled && this.profile === "rfc") this.entries.push(entry);
      if (!spent && afterEntry(entries.length)) raced = true;
    }
    this.journal = undefined;
    unspecifiedIf(raced && before.some(isSpent));
    const joined = this.entries.some((entry) => !listed.includes(entry));
    const left = reached > entries.length || listed.slice(reached).some((entry) => !this.entries.includes(entry));
    this.shuffled = this.length > 1 && (wasShuffled || (joined && this.profile === "rfc"));
    return {
      entries,
      unreported: raced && left ? null : BigInt(listed.length - reached),
      undo: () => {
        this.entries = before;
        for (const event of journal) event();
        this.shuffled = this.length > 1 && (wasShuffled || raced);
      },
    };
  }

  private keep(wanted: (entry: Entry) => boolean): void {
    this.entries = this.entries.filter(wanted);
    if (this.length < 2 && !this.journal) this.shuffled = false;
  }
}
