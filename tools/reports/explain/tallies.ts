// Keeps a tally for each source, in bounded memory.
import { sourceKey } from "../entry";
import type { ExactEntry } from "../exact-report";
import { keyOfKoid, type KoidKey } from "../int64";
import { SignalHistory } from "./burst";
import type { Source } from "./suspend";
import { costliestFirst, Tally } from "./tally";

const MAX_SOURCES = 50_000;
/** Bursts are looked for in this many sources of a boot: the first to have a second entry. */
const MAX_HISTORIES = 2000;

export class Tallies {
  /** Stands for an unknown cause, and for the sources that are not listed. */
  readonly nobody = new Tally(0n, "");
  unlistedEntries = 0;
  readonly #all = new Map<string, Tally>();
  /** The source that last had each koid, which spares most entries the making of a key. */
  readonly #byKoid = new Map<KoidKey, Tally>();
  /** Since the last search for bursts. */
  readonly #histories = new Map<Tally, SignalHistory>();
  readonly #firstEntries = new Map<Tally, { time: bigint; signals: number }>();

  of(source: Source): Tally {
    const { koid, name, label } = source;
    let tally = this.#byKoid.get(keyOfKoid(koid));
    if (tally?.name !== name) {
      const key = sourceKey(source);
      tally = this.#all.get(key);
      if (!tally && this.#all.size === MAX_SOURCES) return this.nobody;
      if (!tally) this.#all.set(key, (tally = new Tally(koid, name)));
      this.#byKoid.set(keyOfKoid(koid), tally);
    }
    if (label !== undefined) tally.label = label;
    return tally;
  }

  /** Call it once for an entry, however often that was reported. */
  addEntry(entry: ExactEntry): void {
    const tally = this.of(entry);
    if (tally === this.nobody) {
      this.unlistedEntries++;
      return;
    }
    tally.addEntry(entry);
    (this.#histories.get(tally) ?? this.#newHistory(tally, entry))?.add(entry.initial_signal_time, entry.signal_count);
  }

  /** Looks in the entries since the last call, which came between these times. */
  findBursts(boot: number, start: bigint, end: bigint): void {
    for (const [tally, history] of this.#histories) {
      const burst = history.burst(boot, start, end);
      if (burst && burst.signals > (tally.burst?.signals ?? 0)) tally.burst = burst;
    }
    this.#histories.clear();
    this.#firstEntries.clear();
  }

  ranked(): Tally[] {
    return [...this.#all.values()].sort(costliestFirst);
  }

  #newHistory(tally: Tally, entry: ExactEntry): SignalHistory | undefined {
    if (this.#histories.size === MAX_HISTORIES) return undefined;
    const first = this.#firstEntries.get(tally);
    if (!first) {
      this.#firstEntries.set(tally, { time: entry.initial_signal_time, signals: entry.signal_count });
      return undefined;
    }
    const history = new SignalHistory();
    history.add(first.time, first.signals);
    this.#histories.set(tally, history);
    return history;
  }
}
