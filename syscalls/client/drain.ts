import { ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED as SIGNALED } from "../../abi/constants";
import type { Report } from "../../abi/report-codec";
import type { ReportEntry } from "../../abi/structs";

/** What a drain found. */
export interface Drained {
  /** Every report that it took. */
  reports: Report[];
  /** Each entry once, as last reported. */
  entries: ReportEntry[];
  /** How many entries it could not reach, because signaled sources kept filling the buffer. */
  unreached: number;
}

/** Signaled sources are listed again and again, so the unreported count may never reach 0: no news also ends it. */
export function drain(nextReport: () => Report): Drained {
  const reports: Report[] = [];
  const entries = new Map<string, ReportEntry>();
  const latest = new Map<bigint, ReportEntry>();
  for (;;) {
    const report = nextReport();
    const known = latest.size;
    reports.push(report);
    for (const entry of report.entries) {
      entries.set(`${entry.koid} ${entry.initial_signal_time}`, entry);
      latest.set(entry.koid, entry);
    }
    const unreported = report.header.unreported_wake_report_entries;
    if (unreported > 0 && latest.size > known) continue;

    for (const { koid } of report.entries) latest.delete(koid);
    const listedButSeen = [...latest.values()].filter(({ flags }) => flags & SIGNALED).length;
    return { reports, entries: [...entries.values()], unreached: Math.max(0, unreported - listedButSeen) };
  }
}
