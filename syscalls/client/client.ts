// The typed client: the calls that wake handling needs, with results in place of pointers.
import { describeValue } from "../../abi/c-type";
import type { Report } from "../../abi/report-codec";
import { Kernel } from "../../kernel/kernel";
import type { Process } from "../../kernel/process";
import { callAndWait } from "../raw-api";
import { type Drained, Drainer, type DrainOptions } from "./drain";
import { Driver } from "./driver";
import { type ReportCall, ReportCalls, type ReportOptions, type SuspendOptions } from "./report-calls";
import { createInterrupt, type Source, sourceOf, type SourceOptions } from "./source";

/** The syscalls without pointers. It goes through the dispatcher and the user copy, and throws `ZxError`. */
export class Client {
  /** The process that suspends and receives the reports. Its only user copies are theirs: sources live in another. */
  readonly proc: Process;
  readonly #calls: ReportCalls;
  readonly #driver: Driver;
  readonly #drainer = new Drainer();

  constructor(
    /** The kernel that it calls: a new one unless given. */
    readonly kernel: Kernel = new Kernel(),
  ) {
    if (typeof (kernel as Partial<Kernel> | null)?.createProcess !== "function") {
      throw new TypeError(
        `a Client takes a Kernel, as in new Client(new Kernel(options)), not ${describeValue(kernel)}`,
      );
    }
    this.proc = kernel.createProcess();
    this.#calls = new ReportCalls(this.proc);
    this.#driver = new Driver(kernel.createProcess());
  }

  /** Creates a wake source, served through a port. */
  createSource(options: SourceOptions): Source {
    return sourceOf(this.kernel, this.#driver, createInterrupt(this.#driver, options));
  }

  /** Suspends, and returns the report of why the suspend ended. */
  suspend(options: SuspendOptions = {}): Report {
    return this.#make(this.#calls.suspend(options));
  }

  /** One report, without suspending. */
  report(options: ReportOptions = {}): Report {
    return this.#make(this.#calls.report(options));
  }

  /** Takes reports without suspending, until none is left out or one shows no new source. */
  drain(options: DrainOptions = {}): Drained {
    const drain = this.#drainer.begin(options);
    try {
      while (drain.add(this.report(drain.options)));
      return drain.result();
    } catch (error) {
      this.#drainer.keep(drain);
      throw error;
    }
  }

  #make(call: ReportCall): Report {
    try {
      return call.read(callAndWait(this.proc, "zx_system_suspend_enter", call.args) as number);
    } finally {
      call.release();
    }
  }
}
