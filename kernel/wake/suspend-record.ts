/** Names a wake source as its entries do. It stays valid after the source is destroyed. */
export interface SourceIdentity {
  readonly koid: bigint;
  readonly name: string;
}

/** What truly happened in one suspend, which its report may not show. Each field is set as its moment passes. */
export interface SuspendRecord {
  /** The boot time that the report gives as `suspend_start_time`. */
  readonly start: bigint;
  readonly deadline: bigint;
  /** `expired`: the deadline had passed at the start. An abandoned suspend, which nothing woke, has no outcome. */
  outcome?: "blocked" | "expired" | "woken";
  /** The sources that were signaled at the start and blocked it, or the one that ended it, which may be the deadline. */
  culprits: readonly SourceIdentity[];
  /** Absent if the system never slept: it was refused, or woken while it entered. */
  asleepAt?: bigint;
  /** When the waking signal truly came, whatever its timestamp says. Only for `woken`. */
  wokenAt?: bigint;
  /** The boot time that the report gives as `report_time`. */
  end?: bigint;
}

/**
 * - `start`: after any discard, and before the kernel looks at the deadline and the sources.
 * - `asleep`: entering is over.
 * - `wake`: a signal or the deadline has ended the entering or the sleep, and resuming begins.
 * - `report`: the record is complete, and the report, if the caller wants one, is made next.
 */
export type SuspendPhase = "start" | "asleep" | "wake" | "report";

/** At `wake` a signal is half delivered, so a listener that wants to act then must schedule it with `Kernel.at`. */
export type SuspendListener = (phase: SuspendPhase, record: SuspendRecord) => void;
