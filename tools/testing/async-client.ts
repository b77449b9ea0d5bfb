import { ZX_TIME_INFINITE } from "../../abi/constants";
import type { Report } from "../../abi/report-codec";
import type { Kernel } from "../../kernel/kernel";
import type { Process } from "../../kernel/process";
import { type Drained, Drainer, type DrainOptions } from "../../syscalls/client/drain";
import { type BoundInterrupt, Driver } from "../../syscalls/client/driver";
import {
  type ReportCall,
  ReportCalls,
  type ReportOptions,
  type SuspendOptions,
} from "../../syscalls/client/report-calls";
import { createInterrupt, type Source, sourceOf, type SourceOptions } from "../../syscalls/client/source";
import { throwUnlessOk } from "../../syscalls/client/zx-error";
import type { EventLoop } from "./event-loop";

/** A wake source that a task can wait for. Its other methods act at once, and cost no time. */
export interface AsyncSource extends Source {
  /** Resolves at its next delivery, or at once if one is unread. There is no other until `ack` is called. */
  readonly wait: () => Promise<void>;
}

/** The typed client, for tasks. Its functions work when taken off it. */
export interface AsyncClient {
  /** The kernel that it calls. */
  readonly kernel: Kernel;
  /** The process that suspends and receives the reports. */
  readonly proc: Process;
  /** Creates a wake source, served through a port. */
  readonly createSource: (options: SourceOptions) => AsyncSource;
  /** Suspends, and gives the report of why the suspend ended. */
  readonly suspend: (options?: SuspendOptions) => Promise<Report>;
  /** One report, without suspending. */
  readonly report: (options?: ReportOptions) => Promise<Report>;
  /** Takes reports without suspending, until none is left out or one shows no new source. */
  readonly drain: (options?: DrainOptions) => Promise<Drained>;
}

/** Runs as a task is about to suspend. If it gives a promise, the call waits for that. */
export type BeforeSuspend = () => Promise<void> | undefined;

function withWait(loop: EventLoop, driver: Driver, source: Source, { irq, koid, port }: BoundInterrupt): AsyncSource {
  const who = `source.wait of ${irq === undefined ? "a virtual source" : `IRQ ${irq}`} (koid ${koid})`;
  const args = [port, ZX_TIME_INFINITE, driver.packetAddress];
  // Shared, or a wait that lost a `Promise.race` would take the delivery from the wait that follows it.
  let pending: Promise<void> | undefined;
  async function receive(): Promise<void> {
    const status = await loop.call(who, driver.proc, "zx_port_wait", args, 0n);
    pending = undefined;
    throwUnlessOk("zx_port_wait", status as number);
  }
  return { ...source, wait: () => (pending ??= receive()) };
}

export function createAsyncClient(kernel: Kernel, loop: EventLoop, beforeSuspend: BeforeSuspend): AsyncClient {
  const proc = kernel.createProcess();
  const calls = new ReportCalls(proc);
  const driver = new Driver(kernel.createProcess());
  const drainer = new Drainer();
  const { syscallLatency } = kernel.machine.latencies;

  async function make(who: string, call: ReportCall): Promise<Report> {
    try {
      return call.read((await loop.call(who, proc, "zx_system_suspend_enter", call.args, syscallLatency)) as number);
    } finally {
      call.release();
    }
  }

  return {
    kernel,
    proc,
    createSource(options) {
      const interrupt = createInterrupt(driver, options);
      return withWait(loop, driver, sourceOf(kernel, driver, interrupt), interrupt);
    },
    async suspend(options = {}) {
      const preempted = beforeSuspend();
      if (preempted) await preempted;
      return make("client.suspend", calls.suspend(options));
    },
    report: async (options = {}) => make("client.report", calls.report(options)),
    async drain(options = {}) {
      const drain = drainer.begin(options);
      try {
        while (drain.add(await make("client.drain", calls.report(drain.options))));
        return drain.result();
      } catch (error) {
        drainer.keep(drain);
        throw error;
      }
    },
  };
}
