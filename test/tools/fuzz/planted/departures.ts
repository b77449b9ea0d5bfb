// A kernel that claims one profile, and follows the other in a single point.
import { profiles } from "../../../../kernel/profile";
import { departing } from "../wrappers";
import { plantTarget, SUSPEND } from "./plant";

/** The call that departs, the rule that this breaks on the rfc profile, and the rule that asks for it on the other. */
export const DEPARTURES = {
  faultLosesEntries: [SUSPEND, "fault-keeps-entries", "fault-loses-entries"],
  spentEntriesLinger: ["zx_interrupt_ack", "reported-and-acked", "spent-entry-lingers"],
  newestFirst: [SUSPEND, "oldest-first", "newest-first"],
  discardsBeforeRefusing: [SUSPEND, "refusal-has-no-effect", "discards-then-refuses"],
  sourceOutlivesDestroy: ["zx_interrupt_destroy", "destroy-removes-source", "source-outlives-destroy"],
  countsEveryPhysicalInterrupt: ["zx_interrupt_create", "total-sources", "counts-physical"],
  acceptsDeep: [SUSPEND, "unknown-options", "deep-alone"],
  reportsMonotonicTimestamp: ["zx_interrupt_trigger", "boot-time-of-trigger", "monotonic-time-of-trigger"],
  holdsTriggerAsTimestamp: ["zx_interrupt_trigger", "zero-trigger-kept", "zero-trigger-lost"],
  refusedAckDropsTrigger: ["zx_interrupt_ack", "refused-ack-keeps", "refused-ack-drops"],
  faultLosesPacket: ["zx_port_wait", "fault-keeps-packet", "fault-loses-packet"],
  discardsOutOfTurn: [SUSPEND, undefined, "discard-before-turn"],
};

for (const [name, [call, onRfc, onZircon]] of Object.entries(DEPARTURES)) {
  // The RFC does not say how two suspends take turns, so on its profile no program makes them meet.
  if (onRfc) plantTarget(`${call}: rfc with ${name}`, onRfc, departing({ [name]: true }));
  plantTarget(`${call}: zircon without ${name}`, onZircon, departing({ ...profiles.zircon, [name]: false }), "zircon");
}
