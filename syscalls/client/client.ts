import { viewOf } from "../../abi/bytes";
import * as zx from "../../abi/constants";
import { uint32_t } from "../../abi/integers";
import { decodeReport, ENTRY_SIZE, HEADER_SIZE, type Report } from "../../abi/report-codec";
import { atLeast, type Integer, toBigInt } from "../../kernel/arguments";
import { addTime } from "../../kernel/time/clock";
import { Kernel } from "../../kernel/kernel";
import type { Process } from "../../kernel/process";
import { bindSyscalls } from "../raw-api";
import type { Syscalls } from "../signatures";
import { drain, type Drained } from "./drain";
import { Driver } from "./driver";
import { createSource, type Source, type SourceOptions } from "./source";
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

/** Slots that are not filled need no memory, so a huge capacity gets no more than this. */
const MAX_SLOTS = 2 ** 20;

/** The syscalls without pointers. It goes through the dispatcher and the user copy, and throws `ZxError`. */
export class Client {
  /** The process that suspends and receives the reports. Its only user copies are theirs: sources live in another. */
  readonly proc: Process;
  readonly #zx: Syscalls;
  readonly #cpu: number;
  readonly #driver: Driver;
  readonly #actual = new Uint8Array(uint32_t.size);
  readonly #actualAt: bigint;
  #report = new Uint8Array(HEADER_SIZE);
  #reportAt: bigint;

  constructor(
    /** The kernel that it calls: a new one unless given. */
    readonly kernel: Kernel = new Kernel(),
  ) {
    this.proc = kernel.createProcess();
    this.#zx = bindSyscalls(this.proc);
    this.#cpu = this.proc.grantResource(zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_SYSTEM_CPU_BASE);
    this.#actualAt = this.proc.memory.map(this.#actual);
    this.#reportAt = this.proc.memory.map(this.#report);
    this.#driver = new Driver(kernel.createProcess());
  }

  /** Creates a wake source, served through a port. */
  createSource(options: SourceOptions): Source {
    return createSource(this.kernel, this.#driver, options);
  }

  /** Suspends, and returns the report of why the suspend ended. */
  suspend(options: SuspendOptions = {}): Report {
    const start = this.kernel.now + this.kernel.machine.latencies.syscallLatency;
    const timeout = addTime(start, atLeast(0n, options.timeout ?? zx.ZX_TIME_INFINITE, "timeout"));
    const deadline = toBigInt(options.deadline ?? timeout, "deadline");
    return this.#enter(deadline < timeout ? deadline : timeout, 0n, options);
  }

  /** One report, without suspending. */
  report(options: ReportOptions = {}): Report {
    return this.#enter(0n, zx.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY, options);
  }

  /** Takes reports without suspending, until none is left out or one shows no new source. */
  drain({ capacity }: Pick<ReportOptions, "capacity"> = {}): Drained {
    return drain(() => this.report({ capacity }));
  }

  #enter(deadline: bigint, mode: bigint, options: ReportOptions): Report {
    const { capacity = Math.max(100, this.kernel.machine.wakeSources.total), discard } = options;
    uint32_t.check(capacity, "capacity");
    this.#reserve(HEADER_SIZE + ENTRY_SIZE * Math.min(capacity, MAX_SLOTS));
    const [entries, actual] = capacity > 0 ? [this.#reportAt + BigInt(HEADER_SIZE), this.#actualAt] : [0n, 0n];
    const flags = discard ? mode | zx.ZX_SYSTEM_SUSPEND_OPTION_DISCARD : mode;
    const status = this.#zx.zx_system_suspend_enter(
      this.#cpu,
      deadline,
      flags,
      this.#reportAt,
      entries,
      capacity,
      actual,
    );
    throwUnlessOk("zx_system_suspend_enter", status);
    const count = capacity > 0 ? viewOf(this.#actual).getUint32(0, true) : 0;
    return decodeReport(this.#report.subarray(0, HEADER_SIZE + ENTRY_SIZE * count));
  }

  #reserve(size: number): void {
    if (this.#report.length >= size) return;
    this.proc.memory.unmap(this.#reportAt);
    this.#report = new Uint8Array(size);
    this.#reportAt = this.proc.memory.map(this.#report);
  }
}
