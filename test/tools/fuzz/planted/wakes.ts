// Bugs in suspends and their reports.
import * as zx from "../../../../index";
import { withCalls } from "../wrappers";
import { afterward, misjudge, misread, plant, plantTarget, SUSPEND } from "./plant";

const { ZX_SYSTEM_SUSPEND_OPTION_DISCARD: DISCARD, ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY: REPORT_ONLY } = zx;
const { zx_wake_source_report_entry_t: ENTRY, zx_wake_source_report_header_t: HEADER } = zx;

misread(SUSPEND, "ignores DISCARD", "discard", (a) => ({ options: a.options & ~DISCARD }));
misread(SUSPEND, "always discards", "reports-acked", (a) => a.options === 0n && { options: DISCARD });
misread(SUSPEND, "ignores REPORT_ONLY", "report-only", (a) => a.out_header && { options: a.options & ~REPORT_ONLY });
misread(SUSPEND, "wakes late", "suspend-lasts", (a, { kernel }) => {
  const sleeps = a.resume_deadline > kernel.now + 1_000_000n && a.resume_deadline < zx.ZX_TIME_INFINITE;
  return sleeps && { resume_deadline: a.resume_deadline + 1n };
});
misjudge(
  SUSPEND,
  "times out, as it did before the RFC",
  "suspend-succeeds",
  zx.ZX_OK,
  (a) => a.options === 0n && a.resume_deadline <= 0n,
  zx.ZX_ERR_TIMED_OUT,
);

/** Lets `spoil` at the entries of each report that succeeds. */
const spoilReport = (what, rules, spoil) =>
  afterward(SUSPEND, what, rules, (a, context) => {
    if (a.actual_entries)
      spoil(context.view(a.actual_entries).getUint32(0, true), context.at(a.out_entries), a, context);
  });
spoilReport("writes a byte past the entries", "unused-slots", (count, entries) =>
  entries.fill(0, 72 * count, 72 * count + 1),
);
spoilReport("leaves out the deadline's entry", "reports-deadline", (count, entries, a, { view }) => {
  if (count === 1 && entries[0] === 1 && entries[1] === 0) view(a.actual_entries).setUint32(0, 0, true);
});
for (const [field, rule] of Object.entries({
  initial_signal_time: "initial-signal-time",
  last_signal_time: "last-signal-time",
  last_ack_time: "last-ack-time",
  signal_count: "signal-count",
  flags: "flags",
})) {
  spoilReport(`gives a wrong ${field}`, rule, (count, entries) => count > 0 && (entries[ENTRY.offsets[field]] ^= 2));
}
for (const [field, rule] of Object.entries({
  report_time: "report-time",
  suspend_start_time: ["start-time", "report-only"],
  total_wake_sources: "total-sources",
  unreported_wake_report_entries: "unreported",
})) {
  afterward(SUSPEND, `gives a wrong ${field}`, rule, (a, { at }) => (at(a.out_header)[HEADER.offsets[field]] ^= 2));
}
plant(SUSPEND, "clears the header before its checks", "refusal-writes-nothing", (a, real, { writableAt }) => {
  if (a.options > 3n) writableAt(a.out_header).fill(0, 0, HEADER.size);
  return real();
});

/** Loses a pulse of a line when `loses` says so. */
function loseWake(what, rules, loses) {
  const target = withCalls({});
  class Deaf extends target.Kernel {
    reporting = false;
    /** When the suspend that is under way will have entered. */
    enteredAt;

    constructor(options) {
      super(options);
      zx.traceSyscalls(this, {
        onCall: ({ name, time }) => name === SUSPEND && (this.enteredAt = time + options.enterLatency),
        onReturn: ({ name }) => name === SUSPEND && (this.enteredAt = undefined),
      });
    }

    raiseIrq(vector) {
      if (!loses(this)) super.raiseIrq(vector);
    }

    betweenEntries(callback) {
      return super.betweenEntries(() => {
        this.reporting = true;
        callback();
        this.reporting = false;
      });
    }
  }
  plantTarget(`a wake is lost ${what}`, rules, { ...target, Kernel: Deaf });
}
loseWake("while the system sleeps", ["signal-wakes", "reports-every-signal"], (kernel) => kernel.machine.clock.asleep);
loseWake("between two entries", ["signal-during-report", "delivers-trigger"], (kernel) => kernel.reporting);
loseWake(
  "while it enters",
  ["signal-wakes", "reports-every-signal"],
  (kernel) => !kernel.reporting && kernel.now < kernel.enteredAt,
);
loseWake(
  "while it resumes",
  ["reports-every-signal", "held-signal-counts"],
  (kernel) => !kernel.reporting && !kernel.machine.clock.asleep && kernel.now > kernel.enteredAt,
);
