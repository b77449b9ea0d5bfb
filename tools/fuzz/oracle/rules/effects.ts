// The rules about what a step does to the kernel's state. A break of one shows only in a later call.
import { assumed, rfc, zircon } from "./rule";

export const EFFECTS = {
  // Suspending
  "suspend-lasts": rfc("A suspend must last until a wake source is signaled or its deadline comes"),
  "signal-wakes": rfc("A wake source that is signaled during a suspend must end it"),
  "signal-blocks": rfc("A wake source that is signaled and not acknowledged must keep the system from suspending"),
  "acked-does-not-block": rfc("An entry whose source has been acknowledged must not keep the system from suspending"),
  "past-deadline": rfc("A deadline in the past must end the suspend at once, and signal the deadline's source"),
  "report-only": rfc("REPORT_ONLY must make no attempt to suspend, and give ZX_TIME_INFINITE as its start"),
  "timer-does-not-wake": rfc("A timer is no wake source, and must not end a suspend"),
  "refusal-has-no-effect": rfc("A suspend whose arguments are refused must have no effect"),
  "discards-then-refuses": zircon("DISCARD with REPORT_ONLY and no header must discard before it is refused"),
  discard: rfc("DISCARD must drop the entries of acknowledged sources, and no others"),
  "discard-before-turn": zircon("DISCARD must act at once, even while another thread's suspend is in progress"),

  // Reports
  "reports-every-signal": rfc(
    "A report must hold each source that is signaled or has an unreported signal, and no other",
  ),
  "reports-acked": rfc("A source that was signaled must be reported, even if it has been acknowledged since"),
  "reports-deadline": rfc("A deadline that comes must be reported, as an acknowledged entry with ZX_KOID_KERNEL"),
  "signal-during-report": rfc("A signal or an ack that comes during a report must be neither lost nor counted twice"),
  "joins-next-report": zircon(
    "A source that gets its entry during a report belongs in the next report, not in this one",
  ),
  "reported-and-acked": rfc("An entry must leave once it has been both reported and acknowledged"),
  "spent-entry-lingers": zircon("An entry that is reported, then acknowledged, counts until a report walks past it"),
  "destroy-removes-source": rfc("Destroying a wake source must remove it and its entry at once"),
  "source-outlives-destroy": zircon("A destroyed interrupt stays a wake source until its last handle is closed"),
  "fault-keeps-entries": rfc("Every signal must reach a caller, so a report whose copy faults must consume no entry"),
  "fault-loses-entries": zircon("A report whose copy faults must consume the entries that it read"),
  "oldest-first": assumed("On this profile, entries come oldest first, and a signaled one moves to the back when read"),
  "newest-first": zircon("Entries come newest first, and keep their places when read"),
  "source-name": zircon("A source is named `IRQ <vector>`, `VirtIRQ <koid>` or `suspend timeout`, padded with zeros"),
  "initial-signal-time": rfc("`initial_signal_time` must be the boot time of the entry's first signal"),
  "last-signal-time": rfc("`last_signal_time` must be the boot time of the source's latest signal"),
  "boot-time-of-trigger": rfc("A source's times must be boot times, even if its interrupt has monotonic timestamps"),
  "monotonic-time-of-trigger": zircon("A virtual source is signaled at the caller's timestamp, even a monotonic one"),
  "last-ack-time": rfc("`last_ack_time` must be the time of the latest ack, or ZX_TIME_INFINITE if there was none"),
  "signal-count": rfc("`signal_count` must count the signals from the entry's first to its last"),
  "held-signal-counts": zircon(
    "Each trigger must count as one signal when it comes, even while its source is signaled already",
  ),
  flags: rfc("An entry is SIGNALED until its ack, and PREVIOUSLY_REPORTED once an earlier report has held it"),
  "held-ack": zircon("An ack with a trigger held must leave the entry SIGNALED, and clear PREVIOUSLY_REPORTED"),
  "report-time": rfc("`report_time` must be the boot time at which the report is made"),
  "start-time": rfc("`suspend_start_time` must be the boot time at which the call commits to the suspend"),
  "total-sources": rfc("`total_wake_sources` must count the wake sources that exist, the deadline's among them"),
  "counts-physical": zircon("`total_wake_sources` must also count physical interrupts that are no wake vectors"),
  unreported: rfc("`unreported_wake_report_entries` must count the entries that were waiting and did not fit"),

  // Interrupts
  "delivers-trigger": zircon("An interrupt must deliver one trigger at a time, with its timestamp"),
  "holds-trigger": zircon("Triggers that come before the ack must be held as one, and delivered after it"),
  "level-fires-again": zircon("A level-triggered line that is still asserted must fire again at the ack"),
  "unbind-takes-packet": zircon("An unbind or a destroy must take back the interrupt's unread packet"),
  "zero-trigger-kept": assumed("On this profile, a trigger with timestamp 0 must be kept like any other"),
  "zero-trigger-lost": zircon("A trigger is kept as its timestamp, so one stamped 0 counts as none"),
  "refused-ack-keeps": assumed("On this profile, an ack that is refused must keep the held trigger"),
  "refused-ack-drops": zircon("An ack that is refused because the packet is unread must drop the held trigger"),
  "fault-keeps-trigger": assumed("A zx_interrupt_wait whose copy faults must leave the trigger for the next wait"),
  untriggered: zircon("A virtual interrupt must be UNTRIGGERED just when it has no trigger outstanding"),
  "brief-untriggered": zircon("An ack with a trigger held must show UNTRIGGERED for an instant, to those who wait"),

  // Ports
  "packets-in-order": zircon("A port must give each packet once and unchanged, in order of arrival, or else time out"),
  "one-packet-each": zircon(
    "Each wait, trigger and zx_port_queue must give a packet of its own, which is read just once",
  ),
  "packet-key": zircon("A packet must bear all 64 bits of the key that was given for it"),
  "reserved-zero": zircon("The reserved fields of a packet must be 0"),
  "interrupts-first": zircon("Interrupt packets must be read before all others"),
  "fault-keeps-packet": assumed("On this profile, a zx_port_wait whose copy faults must leave the packet in the port"),
  "fault-loses-packet": zircon("A zx_port_wait whose copy faults must consume the packet"),
  "cancel-removes": zircon("A cancel must remove the port's waits and unread packets that match it, and no others"),
  "port-close-drops": zircon("Closing a port's last handle must drop its waits, and its signal and user packets"),

  // Signals and waits
  "wait-one": zircon(
    "A wait must end at a wanted signal, or else at its deadline, and give the signals of that instant",
  ),
  "signal-changes": zircon("zx_object_signal must clear and then set, as one change"),
  "close-cancels-wait": zircon("Closing or replacing a handle must cancel the threads that wait through it"),
  "async-wait-fires": zircon("An async wait must queue one packet when a wanted signal is set, and then end"),
  "fires-at-once": zircon("An async wait without EDGE must fire at once if a wanted signal is set"),
  "edge-waits": zircon("An async wait with EDGE must not fire at once, even if a wanted signal is set"),
  "any-rise-fires": assumed("A change that raises any signal must fire each wait whose wanted signal is then set"),
  "newest-wait-first": zircon("Waits that one change fires must be queued newest first"),
  "close-drops-waits": zircon(
    "Closing or replacing a handle must drop its async waits, and not those of its duplicates",
  ),
  "signal-packet": zircon("A signal packet must give the mask asked for, all signals at its instant, and a count of 1"),
  "packet-timestamp": zircon("A signal packet must bear its instant on the clock asked for, or else 0"),
  "replace-closes": zircon("zx_handle_replace must close the old handle, even if it fails"),

  // Time
  "timer-fires": assumed("A timer must signal exactly at its deadline, on its own clock"),
  "slack-unused": assumed("A timer must signal exactly at its deadline, even if its slack would allow another time"),
  "timer-past": zircon("A timer whose deadline has come must signal within zx_timer_set"),
  "timer-cancel": zircon("Setting or cancelling a timer must clear its signal and forget its deadline"),
  "timer-in-sleep": assumed("Boot timers that fall due in sleep must signal at the instant of the wake, by deadline"),
  clocks: zircon("The boot clock always runs, and the monotonic clock stands still while the system sleeps"),
  sleep: zircon("A sleep must end at its deadline on the monotonic clock"),
};

export type Effect = keyof typeof EFFECTS;
