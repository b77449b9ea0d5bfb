/** `rfc` keeps the promises of RFC-0272; `zircon` does what Zircon's source does. */
export type ProfileName = "rfc" | "zircon";

/** Every way in which Zircon's source departs from the RFC. The rest of the kernel asks these, never the name. */
const departures = {
  /** A copy-out that faults consumes the entries that were read. */
  faultLosesEntries: true,
  /** An entry reported and then acknowledged stays listed until a report walks past it. */
  spentEntriesLinger: true,
  /** New entries go to the front and none moves, so signaled sources can starve the others. */
  newestFirst: true,
  /** `DISCARD | REPORT_ONLY` without a header discards before it is refused. */
  discardsBeforeRefusing: true,
  /** A destroyed interrupt stays a wake source until its last handle closes. */
  sourceOutlivesDestroy: true,
  /** `total_wake_sources` includes physical interrupts that are not wake vectors. */
  countsEveryPhysicalInterrupt: true,
  /** `signal_count` wraps to 0 rather than staying at its largest value. */
  signalCountWraps: true,
  /** `ZX_SYSTEM_SUSPEND_OPTION_DEEP` is accepted, alone. */
  acceptsDeep: true,
  /** A virtual trigger's monotonic timestamp is reported as if it were boot time. */
  reportsMonotonicTimestamp: true,
  /** A held trigger is kept only as its timestamp, so one stamped 0 is lost. */
  holdsTriggerAsTimestamp: true,
  /** An ack that is refused because the packet is still unread drops the held trigger. */
  refusedAckDropsTrigger: true,
  /** A `zx_port_wait` whose copy-out faults consumes the packet. */
  faultLosesPacket: true,
  /** `DISCARD` acts before the call waits its turn, and so can take entries from a suspend in progress. */
  discardsOutOfTurn: true,
};

export type Profile = Readonly<Partial<typeof departures>>;

export const profiles: Readonly<Record<ProfileName, Profile>> = { rfc: {}, zircon: departures };
