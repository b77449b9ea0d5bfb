// This folder draws timelines, for the SVG and for the viewer alike. A history becomes marks, an axis places them, and
// a painter turns those in view into shapes. These are the marks: plain data, which a page can carry as JSON.

/**
 * `refused` is a suspend that never slept. `signaled` runs from a signal to its ack, `unacknowledged` from a signal to
 * the last report of it, and `signal` is one of which only the time is known.
 */
export type MarkKind =
  ("awake" | "asleep" | "refused") | ("signal" | "signaled" | "unacknowledged") | ("woke" | "blocked" | "suspect");

/** Times are nanoseconds, and exact for the first 104 days of a boot. */
export interface Mark {
  readonly kind: MarkKind;
  /** The index of its boot among those shown. */
  readonly boot: number;
  readonly time: number;
  readonly length: number;
  /** The rank of its source, from 0 for the worst. Absent for the system as a whole, and for an unknown cause. */
  readonly rank?: number | undefined;
  /** The number of the suspend that it belongs to. */
  readonly suspend?: number | undefined;
}

/** The part of a boot that is shown. */
export interface Boot {
  readonly from: number;
  readonly to: number;
}

export const isAttempt = ({ kind }: Mark): boolean => kind === "asleep" || kind === "refused";
export const isCause = ({ kind }: Mark): boolean => kind === "woke" || kind === "blocked" || kind === "suspect";
