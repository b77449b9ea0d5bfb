// What a scenario arranges around a suspend: timed actions and faults.
import { syscallTable } from "../../abi/syscall-table";
import type { Kernel } from "../../kernel/kernel";
import type { TracedCall } from "../../syscalls/trace";
import type { ReportFault, ReportPart, TimedAction } from "./scenario";

/** Calls `act` at each of the action's times, counted from `origin`. Only the next one is ever queued. */
export function schedule(kernel: Kernel, origin: bigint, { time, every, times }: TimedAction, act: () => void): void {
  let left = times;
  const fire = (): void => {
    if (--left > 0) kernel.at(kernel.now + every, fire);
    act();
  };
  kernel.at(origin + time, fire);
}

const POINTERS: Record<ReportPart, string> = { entries: "out_entries", actual: "actual_entries", header: "out_header" };

/** Arms `fault` for a call of `zx_system_suspend_enter` that is about to act. Returns a function that withdraws it. */
export function injectReportFault({ proc, args }: TracedCall, fault: ReportFault): () => void {
  if ("copy" in fault) return proc.memory.injectFault(fault);
  const index = syscallTable.zx_system_suspend_enter.args.findIndex(({ name }) => name === POINTERS[fault.in]);
  return proc.memory.injectFault({ address: (args[index] as bigint) + BigInt(fault.byte) });
}
