import * as zx from "../../../abi/constants";
import { uint32_t } from "../../../abi/integers";
import { zx_wake_source_report_entry_t, zx_wake_source_report_header_t } from "../../../abi/structs";
import type { Fields } from "../../programs/program";
import type { Handler, Invocation, Wait } from "./invocation";
import type { State } from "./state";
import { demandResource } from "./resources";
import { unspecifiedIf } from "./verdicts";

const DISCARD = zx.ZX_SYSTEM_SUSPEND_OPTION_DISCARD;
const DEEP = zx.ZX_SYSTEM_SUSPEND_OPTION_DEEP;
const REPORT_ONLY = zx.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY;
const DEADLINE_SOURCE = { koid: zx.ZX_KOID_KERNEL, name: "suspend timeout" };

function fireDeadline(model: State): void {
  const { list, time } = model;
  model.cite("reports-deadline");
  list.signal(DEADLINE_SOURCE, time.now);
  list.ack(DEADLINE_SOURCE, time.now, false);
  time.wake();
}

function countSources(model: State): bigint {
  const counted = model.handles
    .objects("interrupt")
    .filter(({ source, vector }) => source ?? (model.settings.profile === "zircon" && vector !== undefined));
  if (counted.some(({ source }) => !source)) model.cite("counts-physical");
  return BigInt(counted.length + 1);
}

function report(call: Invocation, model: State, start: bigint): number {
  if (call.isZero("out_header")) return zx.ZX_OK;
  const { list, suppressed, current } = model;
  // A step's races cannot tell its report from one that another thread makes meanwhile.
  unspecifiedIf(call.onThread && current?.kind === "call" && current.between);
  const capacity = call.narrow("num_entries");
  const waiting = list.peek();
  const anyOrder = capacity > 0 && list.length > 1 && (list.orderIsUnspecified || suppressed.includes("order"));
  if (anyOrder) {
    unspecifiedIf(call.step.between ?? (call.overlaps || (waiting.length >= capacity && waiting.length < list.length)));
    // There is no telling which entries are left.
    if (waiting.length > capacity) model.over = true;
  }

  const total_wake_sources = countSources(model);
  const afterReport: (() => void)[] = (model.afterReport = []);
  const reading = list.read(capacity, (count) => {
    const due = call.step.between?.filter(({ entry }) => entry === count) ?? [];
    for (const { action } of due) model.act(action);
    return due.length > 0;
  });
  model.afterReport = undefined;

  const shown = (entry: Fields): Fields => (suppressed.includes("names") ? { ...entry, name: undefined } : entry);
  const entries = reading.entries.map(shown);
  call.order = { anyOrder, spare: waiting.slice(capacity).map(shown) };
  const fault = call.orRefusal(() => {
    // Whether the pointer of a copy of no entries is checked is unspecified.
    if (entries.length === 0) {
      unspecifiedIf(call.isWild("out_entries"));
      call.needsNoAlignment("out_entries");
    } else {
      call.copyOut("out_entries", entries.length * zx_wake_source_report_entry_t.size, entries);
    }
    call.copyOutUnlessNull("actual_entries", uint32_t.size, BigInt(entries.length));
    call.copyOut("out_header", zx_wake_source_report_header_t.size, {
      report_time: model.time.now,
      suspend_start_time: start,
      total_wake_sources,
      unreported_wake_report_entries: reading.unreported,
    });
  });
  unspecifiedIf(fault && anyOrder);
  const keeps = model.settings.profile === "rfc";
  if (fault && entries.length > 0) model.cite(keeps ? "fault-keeps-entries" : "fault-loses-entries");
  if (fault && keeps) reading.undo();
  if (call.room("out_entries", "out") < capacity * zx_wake_source_report_entry_t.size) {
    call.mustNotGive(zx.ZX_ERR_INVALID_ARGS, "unused-slots");
  }
  for (const deferred of afterReport) deferred();
  return fault ?? zx.ZX_OK;
}

function checkArguments(call: Invocation, model: State): bigint {
  const zircon = model.settings.profile === "zircon";
  const invalid = zx.ZX_ERR_INVALID_ARGS;
  const options = call.wide("options");
  if (zircon && options & DEEP) {
    call.refuseIf(options !== DEEP, invalid, "deep-alone");
    call.mustNotGive(invalid, "deep-alone");
  } else {
    const unknown = options & ~(DISCARD | REPORT_ONLY);
    call.refuseIf(unknown, invalid, unknown === DEEP ? "deep-unknown" : "unknown-options");
  }

  const headless = call.isZero("out_header");
  const given = [!call.isZero("out_entries"), call.narrow("num_entries") !== 0, !call.isZero("actual_entries")];
  const inconsistent = given.includes(true) && given.includes(false);
  if (!inconsistent && !(headless && (given.includes(true) || options & REPORT_ONLY))) return options;
  // Whether a refusal waits for another thread's call is unspecified.
  unspecifiedIf(model.time.phase !== "awake" || model.afterReport);
  if (zircon && headless && options === (DISCARD | REPORT_ONLY)) {
    unspecifiedIf(given.includes(true));
    model.cite("discards-then-refuses");
    model.list.discard();
  } else if (options & DISCARD) model.cite("refusal-has-no-effect");
  if (inconsistent) return call.refuse(invalid, "entry-arguments");
  return call.refuse(invalid, given.includes(true) ? "entries-need-header" : "report-needs-header");
}

/**
 * A suspend that is called during another. How two take turns is unspecified, but for this: Zircon discards before it
 * waits. So the second call asks for no report, and a signaled source keeps it from sleeping whenever its turn comes.
 */
function discardOutOfTurn(call: Invocation, model: State, options: bigint): Wait {
  const { list, time, current } = model;
  const isBlocked = (): boolean => list.anySignaled && call.wide("resume_deadline") > time.now;
  const ownThreadSuspends = current?.kind === "call" && current.name === call.step.name && !current.between;
  unspecifiedIf(model.settings.profile !== "zircon" || time.phase !== "resuming" || !ownThreadSuspends);
  // Only a first call on the program's own thread is sure to end, and the second with it, before the next step.
  unspecifiedIf(!model.ownThreadIsBlocked);
  unspecifiedIf(options !== DISCARD || !call.isZero("out_header") || !isBlocked());
  model.cite("discard-before-turn");
  list.discard();
  call.untimed = true;
  return {
    attempt() {
      unspecifiedIf(!isBlocked());
      if (time.phase !== "awake" || model.afterReport) return undefined;
      model.busyAt = time.now;
      return zx.ZX_OK;
    },
  };
}

export const suspendHandlers = {
  zx_system_suspend_enter(call, model) {
    const { list, time, settings } = model;
    for (const status of [zx.ZX_ERR_TIMED_OUT, zx.ZX_ERR_BAD_STATE]) call.mustNotGive(status, "suspend-succeeds");
    demandResource(call, zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_SYSTEM_CPU_BASE);
    const options = checkArguments(call, model);
    unspecifiedIf(model.afterReport);
    if (time.phase !== "awake") return discardOutOfTurn(call, model, options);

    model.forget("report-only", "past-deadline", "signal-blocks", "signal-wakes", "acked-does-not-block");
    if (options & DISCARD) list.discard();
    if (options & REPORT_ONLY) {
      model.cite("report-only");
      return report(call, model, zx.ZX_TIME_INFINITE);
    }
    const start = time.now;
    const deadline = call.wide("resume_deadline");
    if (deadline < start) fireDeadline(model);
    if (deadline < start || list.anySignaled) {
      model.cite(deadline < start ? "past-deadline" : "signal-blocks");
      return report(call, model, start);
    }
    if (list.length > 0) model.cite("acked-does-not-block");
    if (model.handles.objects("timer").some(({ alarm }) => alarm)) model.cite("timer-does-not-wake");

    unspecifiedIf(deadline === start || (call.onThread && settings.resumeLatency === 0n));
    // A thread that is ready, and has not run, might be parked with the rest.
    unspecifiedIf(settings.enterLatency === 0n && model.handles.live.some(({ object }) => object.readiedAt === start));
    time.suspend(deadline, () => fireDeadline(model));
    return {
      attempt() {
        if (time.phase !== "awake" || model.afterReport) return undefined;
        const status = report(call, model, start);
        if (call.onThread) model.busyAt = time.now;
        return status;
      },
    };
  },
} satisfies Record<string, Handler>;
