// Which rules can lie behind a wrong output. Each list has the most particular rule first, and the plainest last.
// In a shrunk program every step is needed for the failure, so the first rule that some step has used is to blame.
import type { SyscallName } from "../../../../abi/syscall-table";
import type { Effect } from "./effects";

type Suspects = readonly [...Effect[], Effect];

export const HELD = ["zero-trigger-kept", "zero-trigger-lost", "refused-ack-keeps", "refused-ack-drops"] as const;
const DESTROY = ["destroy-removes-source", "source-outlives-destroy"] as const;
const LIST = [
  "discard-before-turn",
  "discards-then-refuses",
  "refusal-has-no-effect",
  "fault-keeps-entries",
  "fault-loses-entries",
  ...DESTROY,
  "discard",
  "signal-during-report",
] as const;
const TIMER = ["slack-unused", "timer-in-sleep", "timer-cancel", "timer-past", "timer-fires"] as const;

const SUSPEND: Suspects = [
  ...HELD,
  ...DESTROY,
  "timer-does-not-wake",
  "report-only",
  "past-deadline",
  "signal-blocks",
  "signal-wakes",
  "acked-does-not-block",
  "suspend-lasts",
];

const ENTRIES: Suspects = [...LIST, "reported-and-acked", "reports-acked", "reports-deadline", "reports-every-signal"];

/** These decide which packets there are, and which comes first. */
const QUEUE = [
  "fault-keeps-packet",
  "fault-loses-packet",
  ...HELD,
  "port-close-drops",
  "cancel-removes",
  "close-drops-waits",
  "signal-changes",
  "any-rise-fires",
  "edge-waits",
  "brief-untriggered",
  "newest-wait-first",
  "interrupts-first",
  "unbind-takes-packet",
  "level-fires-again",
  "holds-trigger",
] as const;

const PACKETS: Suspects = [
  ...QUEUE,
  "one-packet-each",
  ...TIMER,
  "fires-at-once",
  "async-wait-fires",
  "delivers-trigger",
  "packets-in-order",
];

/** For whether and when a call returns, and for its outputs that have no list of their own. */
export const SUSPECTS_OF_CALL: Partial<Record<SyscallName, Suspects>> = {
  zx_system_suspend_enter: SUSPEND,
  zx_port_wait: PACKETS,
  zx_interrupt_wait: [...HELD, "fault-keeps-trigger", "level-fires-again", "holds-trigger", "delivers-trigger"],
  zx_object_wait_one: [
    "close-cancels-wait",
    ...HELD,
    "brief-untriggered",
    ...TIMER,
    "signal-changes",
    "untriggered",
    "wait-one",
  ],
  zx_nanosleep: ["sleep"],
  zx_clock_get_boot: ["clocks"],
  zx_clock_get_monotonic: ["clocks"],
};

const TRIGGER_TIME = ["boot-time-of-trigger", "monotonic-time-of-trigger"] as const;

/** By the end of a field's place. A wrong entry or packet makes its other fields wrong too, so those come later. */
export const SUSPECTS_OF_FIELD: [ending: string, Suspects][] = [
  [".suspend_start_time", ["report-only", "start-time"]],
  ["actual_entries", ENTRIES],
  [".koid", ENTRIES],
  [".signal_count", [...LIST, "held-signal-counts", "signal-count"]],
  [".initial_signal_time", [...TRIGGER_TIME, "initial-signal-time"]],
  [".last_signal_time", [...TRIGGER_TIME, "last-signal-time"]],
  [".flags", [...HELD, "fault-keeps-entries", "fault-loses-entries", "held-ack", "flags"]],
  [".last_ack_time", ["last-ack-time"]],
  [".name", ["source-name"]],
  [".unreported_wake_report_entries", [...LIST, "spent-entry-lingers", "reported-and-acked", "unreported"]],
  [".total_wake_sources", [...DESTROY, "counts-physical", "total-sources"]],
  [".report_time", ["report-time"]],
  ["packet.type", PACKETS],
  ["packet.key", [...QUEUE, "packet-key", "packets-in-order"]],
  [".signal.trigger", [...QUEUE, "signal-packet"]],
  [".signal.observed", [...QUEUE, "signal-packet"]],
  [".signal.timestamp", ["newest-wait-first", "slack-unused", "timer-in-sleep", "packet-timestamp"]],
  [".signal.count", ["signal-packet"]],
  [".reserved0", ["reserved-zero"]],
  [".reserved1", ["reserved-zero"]],
  [".reserved2", ["reserved-zero"]],
];
