import * as zx from "../../../abi/constants";
import { uint32_t } from "../../../abi/integers";
import { zx_wake_source_report_entry_t, zx_wake_source_report_header_t } from "../../../abi/structs";
import type { Fields } from "../../programs/program";
import type { Invocation, Handler } from "./invocation";
import type { State } from "./state";
import { demandResource } from "./resources";
import { unspecifiedIf, refusalOf, refuseIf } from "./verdicts";

const DISCARD = zx.ZX_SYSTEM_SUSPEND_OPTION_DISCARD;
const REPORT_ONLY = zx.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY;
const DEADLINE_SOURCE = { koid: zx.ZX_KOID_KERNEL, name: "suspend timeout" };

function fireDeadline({ list, time }: State): void {
  list.signal(DEADLINE_SOURCE, time.now);
  list.ack(DEADLINE_SOURCE, time.now, false);
  time.wake();
}

function countSources({ handles, settings }: State): bigint {
  const counted = handles
    .objects("interrupt")
    .filter(({ source, vector }) => source ?? (settings.profile === "zircon" && vector !== undefined));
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
  const fault = refusalOf(() => {
    // Whether the pointer of a copy of no entries is checked is unspecified.
    if (entries.length === 0) unspecifiedIf(call.isWild("out_entries"));
    else call.copyOut("out_entries", entries.length * zx_wake_source_report_entry_t.size, entries);
    call.copyOutUnlessNull("actual_entries", uint32_t.size, BigInt(entries.length));
    call.copyOut("out_header", zx_wake_source_report_header_t.size, {
      report_time: model.time.now,
      suspend_start_time: start,
      total_wake_sources,
      unreported_wake_report_entries: reading.unreported,
    });
  });
  unspecifiedIf(fault && anyOrder);
  if (fault && model.settings.profile === "rfc") reading.undo();
  for (const deferred of afterReport) deferred();
  return fault ?? zx.ZX_OK;
}

export const suspendHandlers = {
  zx_system_suspend_enter(call, model) {
    const { list, time, settings } = model;
    const zircon = settings.profile === "zircon";
    demandResource(call, zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_SYSTEM_CPU_BASE);

    const options = call.wide("options");
    const deep = zircon && options === zx.ZX_SYSTEM_SUSPEND_OPTION_DEEP;
    refuseIf(!deep && options & ~(DISCARD | REPORT_ONLY), zx.ZX_ERR_INVALID_ARGS);
    const headless = call.isZero("out_header");
    const given = [!call.isZero("out_entries"), call.narrow("num_entries") !== 0, !call.isZero("actual_entries")];
    // Unspecified: how calls from several threads take turns.
    unspecifiedIf(time.phase !== "awake" || model.afterReport);
    if (zircon && headless && options === (DISCARD | REPORT_ONLY)) {
      unspecifiedIf(given.includes(true));
      list.discard();
    }
    refuseIf(given.includes(true) && (given.includes(false) || headless), zx.ZX_ERR_INVALID_ARGS);
    refuseIf(options & REPORT_ONLY && headless, zx.ZX_ERR_INVALID_ARGS);

    if (options & DISCARD) list.discard();
    if (options & REPORT_ONLY) return report(call, model, zx.ZX_TIME_INFINITE);
    const start = time.now;
    const deadline = call.wide("resume_deadline");
    if (deadline < start) fireDeadline(model);
    if (deadline < start || list.anySignaled) return report(call, model, start);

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
