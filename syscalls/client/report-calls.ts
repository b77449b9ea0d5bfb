// From the client's options to the arguments of `zx_system_suspend_enter`, and from its buffers to a report.
import * as zx from "../../abi/constants";
import { uint32_t } from "../../abi/integers";
import { decodeReport, ENTRY_SIZE, HEADER_SIZE, type Report } from "../../abi/report-codec";
import { viewOf } from "../../abi/bytes";
import { atLeast, type Integer, toBigInt } from "../../kernel/arguments";
import { checkOptions } from "../../kernel/options";
import type { Process } from "../../kernel/process";
import { addTime } from "../../kernel/time/clock";
import type { ArgumentsOf } from "../signatures";
import { BufferPool } from "./buffers";
import { throwUnlessOk } from "./zx-error";

/** What a report asks for. */
export interface ReportOptions {
  /** Room for this many entries: for every source unless given. With 0 only the header is asked for. */
  readonly capacity?: number;
  /** First drop the entries of sources that are not signaled. */
  readonly discard?: boolean;
}

/** When a suspend ends if nothing wakes it: the earlier of these, and never if neither is given. */
export interface SuspendOptions extends ReportOptions {
  /** Nanoseconds from the start of the suspend. */
  readonly timeout?: Integer;
  /** A boot time. */
  readonly deadline?: Integer;
}

/** A call that is ready to be made. */
export interface ReportCall {
  readonly args: ArgumentsOf<"zx_system_suspend_enter">;
  /** The report, if the call returned `ZX_OK`. Any other status is thrown. */
  read(status: number): Report;
  /** Gives its buffers back. */
  release(): void;
}

const REPORT_OPTIONS = ["capacity", "discard"];
const SUSPEND_OPTIONS = ["timeout", "deadline", ...REPORT_OPTIONS];
/** Slots that are not filled need no memory, so a huge capacity gets no more than this. */
const MAX_SLOTS = 2 ** 20;

export class ReportCalls {
  readonly #cpu: number;
  readonly #reports: BufferPool;
  readonly #counts: BufferPool;

  constructor(private readonly proc: Process) {
    this.#cpu = proc.grantResource(zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_SYSTEM_CPU_BASE);
    this.#reports = new BufferPool(proc.memory);
    this.#counts = new BufferPool(proc.memory);
  }

  suspend(options: SuspendOptions): ReportCall {
    checkOptions(options, SUSPEND_OPTIONS, "suspend");
    const { clock, latencies } = this.proc.machine;
    const start = clock.boot + latencies.syscallLatency;
    const timeout = addTime(start, atLeast(0n, options.timeout ?? zx.ZX_TIME_INFINITE, "timeout"));
    const deadline = toBigInt(options.deadline ?? timeout, "deadline");
    return this.#prepare(deadline < timeout ? deadline : timeout, 0n, options);
  }

  report(options: ReportOptions): ReportCall {
    checkOptions(options, REPORT_OPTIONS, "report");
    return this.#prepare(0n, zx.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY, options);
  }

  #prepare(deadline: bigint, mode: bigint, options: ReportOptions): ReportCall {
    const { capacity = Math.max(100, this.proc.machine.wakeSources.total), discard } = options;
    uint32_t.check(capacity, "capacity");
    const count = this.#counts.take(uint32_t.size);
    const report = this.#reports.take(HEADER_SIZE + ENTRY_SIZE * Math.min(capacity, MAX_SLOTS));
    const [entries, actual] = capacity > 0 ? [report.address + BigInt(HEADER_SIZE), count.address] : [0n, 0n];
    const flags = discard ? mode | zx.ZX_SYSTEM_SUSPEND_OPTION_DISCARD : mode;
    return {
      args: [this.#cpu, deadline, flags, report.address, entries, capacity, actual],
      read(status) {
        throwUnlessOk("zx_system_suspend_enter", status);
        const filled = capacity > 0 ? viewOf(count.bytes).getUint32(0, true) : 0;
        return decodeReport(report.bytes.subarray(0, HEADER_SIZE + ENTRY_SIZE * filled));
      },
      release: () => {
        this.#counts.release(count);
        this.#reports.release(report);
      },
    };
  }
}
