import { ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED as SIGNALED } from "../../abi/constants";
import type { Report } from "../../abi/report-codec";
import type { ReportEntry } from "../../abi/structs";
import { checkOptions } from "../../kernel/options";
import type { ReportOptions } from "./report-calls";

/** What each report of a drain asks for. */
export type DrainOptions = Pick<ReportOptions, "capacity">;

/** What a drain found. */
export interface Drained {
  /** Every report that it took, after those of a drain that failed before it. */
  reports: Report[];
  /** Each entry once, as last reported. */
  entries: ReportEntry[];
  /** How many entries it could not reach, because signaled sources kept filling the buffer. */
  unreached: number;
}

/** One drain in progress. */
class Drain {
  readonly #latest = new Map<bigint, ReportEntry>();

  constructor(
    readonly options: DrainOptions,
    readonly reports: Report[],
  ) {}

  /** Says whether to take another. Signaled sources are listed again and again, so no news also ends a drain. */
  add(report: Report): boolean {
    const known = this.#latest.size;
    this.reports.push(report);
    for (const entry of report.entries) this.#latest.set(entry.koid, entry);
    return report.header.unreported_wake_report_entries > 0 && this.#latest.size > known;
  }

  result(): Drained {
    const { reports } = this;
    const entries = new Map<string, ReportEntry>();
    for (const report of reports) {
      for (const entry of report.entries) entries.set(`${entry.koid} ${entry.initial_signal_time}`, entry);
    }
    const last = reports.at(-1) as Report;
    for (const { koid } of last.entries) this.#latest.delete(koid);
    const listedButSeen = [...this.#latest.values()].filter(({ flags }) => flags & SIGNALED).length;
    const unreached = Math.max(0, last.header.unreported_wake_report_entries - listedButSeen);
    return { reports, entries: [...entries.values()], unreached };
  }
}

/** The kernel has let go of what a failed drain took, so the next drain starts with those reports. */
export class Drainer {
  #undelivered: Report[] = [];

  begin(options: DrainOptions): Drain {
    checkOptions(options, ["capacity"], "drain");
    return new Drain({ capacity: options.capacity }, this.#undelivered.splice(0));
  }

  keep({ reports }: Drain): void {
    this.#undelivered = [...reports, ...this.#undelivered];
  }
}
