import type { Visit } from "./injector";
import type { Placement } from "./placement";

/** A placement to run. */
export interface Candidate {
  readonly placement: Placement;
  /** Where its last event goes, as the run without that event saw it. */
  readonly visit?: Visit;
}

export interface Bounds {
  readonly signals: number;
  readonly faults: boolean;
}

/**
 * Lists every placement once, those with fewer events first. Each is an earlier one with an event added at or after its
 * last, at a point that the earlier run came to, so a suspend that happens only after a pulse is explored too.
 */
export class Search {
  /** For each run that can be extended, in order: the candidates that it has yet to give. */
  readonly #queue = new Set<Iterator<Candidate, undefined>>([[{ placement: [] }].values()]);

  constructor(private readonly bounds: Bounds) {}

  /** Nothing if the runs recorded so far lead to no more. */
  next(): Candidate | undefined {
    for (const candidates of this.#queue) {
      const candidate = candidates.next().value;
      if (candidate) return candidate;
      this.#queue.delete(candidates);
    }
    return undefined;
  }

  /** Takes the points that a run came to. Record runs in the order that `next` gave them. */
  record({ placement }: Candidate, visits: readonly Visit[]): void {
    const pulses = placement.filter(({ irq }) => irq !== undefined).length;
    const mayPulse = pulses < this.bounds.signals;
    const mayFault = this.bounds.faults && pulses === placement.length;
    if (!mayPulse && !mayFault) return;
    const last = placement.at(-1);
    const first = last ? visits.findIndex(({ point }) => point === last.point) : 0;
    const usable = first < 0 ? [] : visits.slice(first).filter(({ lines }) => (lines ? mayPulse : mayFault));
    this.#queue.add(extend(placement, usable));
  }
}

function* extend(placement: Placement, visits: readonly Visit[]): Generator<Candidate, undefined> {
  for (const visit of visits) {
    const { point, lines } = visit;
    if (!lines) yield { placement: [...placement, { point }], visit };
    for (const irq of lines ?? []) yield { placement: [...placement, { point, irq }], visit };
  }
}
