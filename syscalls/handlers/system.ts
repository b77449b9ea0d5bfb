import * as zx from "../../abi/constants";
import { uint32_t } from "../../abi/integers";
import { ENTRY_SIZE } from "../../abi/report-codec";
import type { Process } from "../../kernel/process";
import { checkResource } from "../../kernel/objects/resource";
import type { Task } from "../../kernel/time/thread";
import { type Handlers, NULL } from "../handler";

const DISCARD = zx.ZX_SYSTEM_SUSPEND_OPTION_DISCARD;
const REPORT_ONLY = zx.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY;
const UNKNOWN_OPTIONS = ~(DISCARD | REPORT_ONLY);

/** Where the caller wants its report. */
interface Buffers {
  readonly header: bigint;
  readonly entries: bigint;
  readonly capacity: number;
  readonly actual: bigint;
}

function areConsistent({ header, entries, capacity, actual }: Buffers): boolean {
  if (capacity === 0) return entries === NULL && actual === NULL;
  return header !== NULL && entries !== NULL && actual !== NULL;
}

function copyOutReport({ machine, memory: { copy } }: Process, suspendStart: bigint, to: Buffers): number {
  return machine.reporter.report(suspendStart, to.capacity, (header, entries) => {
    if (to.capacity > 0) {
      const status =
        copy.toUser(to.entries, entries) || copy.integerToUser(to.actual, uint32_t, entries.length / ENTRY_SIZE);
      if (status !== zx.ZX_OK) return status;
    }
    return copy.toUser(to.header, header);
  });
}

function* suspendAndReport(proc: Process, deadline: bigint, discard: boolean, buffers: Buffers): Task<number> {
  const { clock, power, reporter, wakeSources } = proc.machine;
  yield* reporter.untilIdle();
  if (discard) wakeSources.discardQuiet();
  const start = clock.boot;
  yield* power.suspend(deadline);
  return buffers.header === NULL ? zx.ZX_OK : copyOutReport(proc, start, buffers);
}

function* suspendInTurn(proc: Process, deadline: bigint, discard: boolean, buffers: Buffers): Task<number> {
  const { power, profile, reporter, wakeSources } = proc.machine;
  if (discard && profile.discardsOutOfTurn) {
    yield* reporter.untilIdle();
    wakeSources.discardQuiet();
  }
  return yield* power.inTurn(suspendAndReport(proc, deadline, discard && !profile.discardsOutOfTurn, buffers));
}

export const systemHandlers: Handlers<"zx_system_suspend_enter"> = {
  zx_system_suspend_enter(proc, resource, deadline, options, header, entries, capacity, actual) {
    const { foreignSuspend, profile, reporter, wakeSources } = proc.machine;
    if (foreignSuspend) {
      const args = [resource, deadline, options, header, entries, capacity, actual];
      return foreignSuspend(proc.handles, proc.memory.copy, args);
    }
    const buffers = { header, entries, capacity, actual };

    const status = checkResource(proc.handles, resource, zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_SYSTEM_CPU_BASE);
    if (status !== zx.ZX_OK) return status;
    const isDeep = profile.acceptsDeep && options === zx.ZX_SYSTEM_SUSPEND_OPTION_DEEP;
    if ((options & UNKNOWN_OPTIONS) !== 0n && !isDeep) return zx.ZX_ERR_INVALID_ARGS;
    if (!areConsistent(buffers)) return zx.ZX_ERR_INVALID_ARGS;

    const discard = (options & DISCARD) !== 0n;
    if ((options & REPORT_ONLY) === 0n) return suspendInTurn(proc, deadline, discard, buffers);

    if (header === NULL && !(discard && profile.discardsBeforeRefusing)) return zx.ZX_ERR_INVALID_ARGS;
    return reporter.whenIdle(() => {
      if (discard) wakeSources.discardQuiet();
      return header === NULL ? zx.ZX_ERR_INVALID_ARGS : copyOutReport(proc, zx.ZX_TIME_INFINITE, buffers);
    });
  },
};
