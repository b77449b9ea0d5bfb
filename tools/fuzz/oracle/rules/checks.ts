// The rules that decide one call's status.
import { assumed, rfc, zircon } from "./rule";

export const CHECKS = {
  // Any call
  returns: assumed("A call must return its result, and never crash, exit, throw or hang"),
  "host-contract": assumed("A native target must call the host's functions as wake_target.h tells it to"),
  succeeds: zircon("A call that passes all of its checks must succeed"),
  "wrong-refusal": zircon("A call may be refused only by one of its own checks"),
  "unknown-options": zircon("Unknown option bits must be refused"),
  "options-first": zircon("Unknown option bits must be refused, before any handle is looked at"),
  "upper-half": zircon("The upper half of a 32-bit argument's register must be ignored"),
  "writes-outputs-only": zircon("A call must write its outputs and no other byte"),
  "refusal-writes-nothing": zircon("A call that its checks refuse must write nothing"),
  "takes-no-time": assumed("A call that does not block must take the syscall latency and no more"),

  // Handles
  "bad-handle": zircon("A value in `{argument}` that is no live handle must be refused, ahead of the later checks"),
  "wrong-type": zircon("A handle to another type of object in `{argument}` must be refused, ahead of the later checks"),
  "missing-right": zircon("A handle in `{argument}` that lacks {right} must be refused, ahead of the later checks"),
  "enough-rights": zircon("The handle in `{argument}` needs {right} and no other right"),
  "no-rights": zircon("The handle in `{argument}` needs no rights"),
  "new-handle": zircon("A new handle must have both of its fixed bits set"),
  "new-koid": zircon("Each new object must have a koid of its own, from ZX_KOID_FIRST up"),
  "close-invalid": zircon("Closing ZX_HANDLE_INVALID must succeed"),
  "gains-rights": zircon("A new handle must not have a right that its source lacks, and SAME_RIGHTS must stand alone"),

  // Pointers
  fault: zircon("A copy through `{argument}` that reaches memory which it may not use must fail the call"),
  "partial-copy": zircon(
    "Outputs are copied one by one from their first byte, entries before their count and header, and bytes before a fault stay written",
  ),
  unaligned: zircon("The pointer `{argument}` needs no alignment"),
  "may-be-null": zircon("The pointer `{argument}` may be null"),

  // Resources
  "resource-kind": zircon("A resource of another kind must be refused, before the options are looked at"),
  "resource-range": zircon("A resource whose range misses the value must be refused, before the options are looked at"),
  "range-wraps": zircon("A range that wraps must be refused, before the parent is looked at"),
  "unknown-kind": zircon("An unknown kind or flag must be refused"),
  "parent-kind": zircon("A resource must be of its parent's kind"),
  "outside-parent": zircon("A resource must lie within its parent's range"),
  "empty-slice": zircon("An empty range counts as outside any parent but the root"),
  "exclusive-slice": zircon("Under a parent that is no root, neither resource may be exclusive"),
  "long-name": zircon("No more than 31 bytes of a name may be read"),
  "empty-range": zircon("An empty range under the root must be refused"),
  "outside-kind": zircon("A range must lie within the span of its kind"),
  "exclusive-overlap": zircon("Two ranges must not overlap if either is exclusive"),

  // Object info
  "unknown-topic": assumed("A topic that this model does not have must be refused as not supported"),
  "small-buffer": zircon("A record that does not fit must be left out, with `actual` 0 and `avail` 1"),
  "handle-info": zircon("A handle's record must give its object's koid and type, and the handle's rights"),
  "interrupt-info": zircon("An interrupt's record must give the options that it was created with"),
  "resource-info": zircon("A resource's record must give the kind, flags, range and name that it was created with"),
  "granted-name": assumed("A resource that was granted, and not created, must have an empty name"),

  // Suspending
  "deep-alone": zircon("ZX_SYSTEM_SUSPEND_OPTION_DEEP must be accepted alone, and refused with any other option"),
  "deep-unknown": {
    ...assumed("RFC-0272 does not define ZX_SYSTEM_SUSPEND_OPTION_DEEP, so the rfc profile must refuse it"),
    caseOf: "unknown-options",
  },
  "entry-arguments": rfc("`out_entries`, `num_entries` and `actual_entries` must be all given or all absent"),
  "entries-need-header": rfc("A request for entries without a header must be refused"),
  "report-needs-header": rfc("REPORT_ONLY without a header must be refused"),
  "suspend-succeeds": rfc("A suspend with valid arguments must return ZX_OK, whatever blocks or ends it"),
  "unused-slots": zircon("Slots beyond the filled entries must not be touched, so they need not be mapped"),

  // Interrupts
  "wake-needs-resource": rfc("A virtual interrupt needs the IRQ resource if it is a wake source, and only then"),
  "interrupt-options": zircon("Options that do not suit the kind of interrupt must be refused"),
  "vector-in-use": zircon("A vector that another interrupt holds must be refused"),
  destroyed: zircon("An interrupt that has been destroyed must cancel the call"),
  "port-takes-interrupts": zircon("Only a port made with ZX_PORT_BIND_TO_INTERRUPT may take an interrupt"),
  "has-waiter": zircon("An interrupt on which a thread waits must refuse a bind and a second waiter"),
  "already-bound": zircon("An interrupt that is bound must refuse another bind"),
  "not-bound-here": zircon("An unbind from a port to which the interrupt is not bound must be refused"),
  "trigger-physical": zircon("Only a virtual interrupt may be triggered by a call"),
  "ack-unbound": zircon("Only an interrupt that is bound to a port may be acknowledged by zx_interrupt_ack"),
  "ack-unread": zircon("An ack must be refused while a trigger is held and the packet is still unread"),
  "wait-bound": zircon("A thread must not wait on an interrupt that is bound to a port"),
  "destroy-unacked": zircon("Destroying an interrupt whose packet was read and not acknowledged must say so"),

  // Ports, signals and timers
  "port-full": zircon("A port must refuse a user packet once it holds more than 4096 of them"),
  "only-user-packets-count": zircon("Only user packets count toward a port's limit"),
  "forbidden-signal": zircon("Only user signals may be set or cleared, and on an event ZX_EVENT_SIGNALED too"),
  "two-timestamps": zircon("A wait that asks for both timestamps must be refused, before any handle is looked at"),
  "nothing-to-cancel": zircon("A cancel that matches no wait and no packet must say so"),
  "something-to-cancel": zircon("A cancel must succeed if it matches a wait or an unread packet"),
  "unknown-clock": zircon("A clock other than the monotonic and the boot clock must be refused"),
  "unknown-slack": zircon("A slack mode other than CENTER, EARLY and LATE must be refused"),
  "negative-slack": zircon("A negative slack must be refused, before the handle is looked at"),
  "deadline-after": zircon("The deadline is the monotonic time plus the duration, and saturates"),
};

export type Check = keyof typeof CHECKS;
