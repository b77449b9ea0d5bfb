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
  readonly label?: string;
  readonly now: Rates;
  readonly baseline: Rates;
}

export interface Comparison {
  /** Of all sources together, and of the time with no known cause. */
  readonly now: Rates;
  readonly baseline: Rates;
  /** The one whose time awake rose by most comes first. */
  readonly sources: Change[];
}

const HOUR = 3_600_000_000_000n;

function perHour({ awake, suspends }: Rates, night: Summary): Rates {
  const length = night.suspended + night.awake;
  return { awake: (awake * HOUR) / length, suspends: (suspends * Number(HOUR)) / Number(length) };
}

/** Each source with its label, or with the one that its name has elsewhere, since a log alone has none. */
function withLabels(sources: SourceSummary[], elsewhere: SourceSummary[]): SourceSummary[] {
  const known = [...elsewhere, ...sources].filter(({ label }) => label !== undefined);
  const labels = new Map(known.map(({ name, label }) => [name, label]));
  return sources.map((source) => ({ ...source, label: source.label ?? labels.get(source.name) }));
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
  const nights = {
    now: withLabels(now.sources, baseline.sources),
    baseline: withLabels(baseline.sources, now.sources),
  };
  const labelsOf = (sources: SourceSummary[]): Set<string | undefined> => new Set(sources.map(({ label }) => label));
  const [labelsNow, labelsBefore] = [labelsOf(nights.now), labelsOf(nights.baseline)];
  const changes = new Map<string, Change>();
  for (const night of ["now", "baseline"] as const) {
    for (const { name, label, awake, woke, blocked } of nights[night]) {
      const isShared = label !== undefined && labelsNow.has(label) && labelsBefore.has(label);
      const key = isShared ? `label ${label}` : `name ${name}`;
      let change = changes.get(key);
      if (!change) {
        const identity = label === undefined ? { name } : { name, label };
        changes.set(
          key,
          (change = { ...identity, now: { awake: 0n, suspends: 0 }, baseline: { awake: 0n, suspends: 0 } }),
        );
      }
      change[night].awake += awake;
      change[night].suspends += woke + blocked;
    }
  }
  const hourly = <Totals extends Pick<Change, "now" | "baseline">>(totals: Totals): Totals => ({
    ...totals,
    now: perHour(totals.now, now),
    baseline: perHour(totals.baseline, baseline),
  });
  return {
    ...hourly<Pick<Change, "now" | "baseline">>({ now, baseline }),
    sources: [...changes.values()].map(hourly).sort(worsenedMostFirst),
  };
}
