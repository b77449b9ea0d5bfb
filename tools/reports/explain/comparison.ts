// Compares two nights. Koids change between boots, so sources are matched by label or name, and nights differ in length,
// so the figures are per hour.
import { InputError } from "../../text/input-error";
import type { Summary } from "./summary";
import type { SourceSummary } from "./tally";

/** Figures per hour of recording. */
export interface Rates {
  /** Nanoseconds awake. */
  awake: bigint;
  /** Suspends ended or prevented. */
  suspends: number;
}

/** A source on both nights. It has zeros for a night on which it never fired. */
export interface Change {
  /** The kernel's name for it, on this night if it fired then. */
  readonly name: string;
  readonly label: string | undefined;
  now: Rates;
  baseline: Rates;
}

export interface Comparison {
  /** Of all sources together, and of the time with no known cause. */
  readonly now: Rates;
  readonly baseline: Rates;
  /** The one whose time awake rose by most comes first. */
  readonly sources: Change[];
}

const NIGHTS = ["now", "baseline"] as const;
type Night = (typeof NIGHTS)[number];

const HOUR = 3_600_000_000_000n;

const nothing = (): Rates => ({ awake: 0n, suspends: 0 });

function perHour({ awake, suspends }: Rates, night: Summary): Rates {
  const length = night.suspended + night.awake;
  return { awake: (awake * HOUR) / length, suspends: (suspends * Number(HOUR)) / Number(length) };
}

/** Gives a source of the night its label, or the one that its name has elsewhere, since a log alone has none. */
function labeller(night: Summary, elsewhere: Summary): (source: SourceSummary) => string | undefined {
  const known = [...elsewhere.sources, ...night.sources].filter(({ label }) => label !== undefined);
  const labels = new Map(known.map(({ name, label }) => [name, label]));
  return ({ name, label }) => label ?? labels.get(name);
}

/** One change for each label that both nights have, and for each other name. Its figures are totals. */
function matchSources(nights: Record<Night, Summary>): Change[] {
  const labelOf = { now: labeller(nights.now, nights.baseline), baseline: labeller(nights.baseline, nights.now) };
  const labelsNow = new Set(nights.now.sources.map(labelOf.now));
  const sharedLabels = new Set(nights.baseline.sources.map(labelOf.baseline).filter((label) => labelsNow.has(label)));
  const [byLabel, byName] = [new Map<string, Change>(), new Map<string, Change>()];
  for (const night of NIGHTS) {
    for (const source of nights[night].sources) {
      const [name, label] = [source.name, labelOf[night](source)];
      const [changes, key] = label !== undefined && sharedLabels.has(label) ? [byLabel, label] : [byName, name];
      const change = changes.get(key) ?? { name, label, now: nothing(), baseline: nothing() };
      changes.set(key, change);
      change[night].awake += source.awake;
      change[night].suspends += source.woke + source.blocked;
    }
  }
  return [...byLabel.values(), ...byName.values()];
}

function worsenedMostFirst(a: Change, b: Change): number {
  const rise = ({ now, baseline }: Change): bigint => now.awake - baseline.awake;
  return Number(rise(b) - rise(a)) || b.now.suspends - b.baseline.suspends - (a.now.suspends - a.baseline.suspends);
}

export function compare(now: Summary, baseline: Summary): Comparison {
  if (now.suspended + now.awake <= 0n)
    throw new InputError("the reports cover no time, so there is nothing to compare");
  if (baseline.suspended + baseline.awake <= 0n) {
    throw new InputError("the baseline covers no time, so there is nothing to compare with");
  }
  const nights = { now, baseline };
  const sources = matchSources(nights);
  for (const change of sources) for (const night of NIGHTS) change[night] = perHour(change[night], nights[night]);
  return { now: perHour(now, now), baseline: perHour(baseline, baseline), sources: sources.sort(worsenedMostFirst) };
}
