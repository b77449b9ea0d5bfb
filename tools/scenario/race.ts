// A scenario's `placement`: pulses and a fault that are placed by the phases of a suspend, and not by time.
import { parseSchedule, type Placement } from "../testing/placement";
import type { Scenario } from "./scenario";

/** Pulses and a fault to add round the first `suspends` suspends. */
export interface Race {
  readonly placement: Placement;
  readonly suspends: number;
}

/** The scenario's race, if it has one. */
export function raceOf({ placement: schedule, document }: Scenario): Race | undefined {
  if (schedule === undefined) return undefined;
  try {
    const placement = parseSchedule(schedule);
    const suspends = placement.reduce((last, { point }) => Math.max(last, Number(/\d+/.exec(point)?.[0])), 0);
    return { placement, suspends };
  } catch (error) {
    throw error instanceof RangeError ? document.error(["placement"], `placement: ${error.message}`) : error;
  }
}
