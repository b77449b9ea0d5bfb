// What a scenario arranges around a suspend: timed actions, lines and faults.
import { syscallTable } from "../../abi/syscall-table";
import type { Kernel } from "../../kernel/kernel";
import type { TracedCall } from "../../syscalls/trace";
import type { Action, ReportFault, ReportPart, Scenario, TimedAction } from "./scenario";

/** Calls `act` at each of the action's times, counted from `origin`. Only the next one is ever queued. */
export function schedule(kernel: Kernel, origin: bigint, { time, every, times }: TimedAction, act: () => void): void {
  const { scheduler } = kernel.machine;
  let left = times;
  const fire = (): void => {
    if (--left > 0) scheduler.at(kernel.now + every, fire);
    act();
  };
  scheduler.at(origin + time, fire);
}

/** The vector of the line that an action drives. Any other action takes a syscall. */
export function lineOf({ sources }: Scenario, { kind, value }: Action): number | undefined {
  const source = sources.get(value);
  return source && "irq" in source && kind !== "ack" && kind !== "destroy" ? source.irq : undefined;
}

/** Takes the action if it drives a line, and says whether it does. */
export function driveLine(kernel: Kernel, scenario: Scenario, action: Action): boolean {
  const vector = lineOf(scenario, action);
  if (vector === undefined) return false;
  if (action.kind === "trigger") kernel.raiseIrq(vector);
  else kernel.setIrqLevel(vector, action.kind === "assert");
  return true;
}

const POINTERS: Record<ReportPart, string> = { entries: "out_entries", actual: "actual_entries", header: "out_header" };

/** Arms `fault` for a call of `zx_system_suspend_enter` that is about to act. Returns a function that withdraws it. */
export function injectReportFault({ proc, args }: Pick<TracedCall, "proc" | "args">, fault: ReportFault): () => void {
  if ("copy" in fault) return proc.memory.injectFault(fault);
  const index = syscallTable.zx_system_suspend_enter.args.findIndex(({ name }) => name === POINTERS[fault.in]);
  return proc.memory.injectFault({ address: (args[index] as bigint) + BigInt(fault.byte) });
}
