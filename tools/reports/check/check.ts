import type { ReportEntry } from "../../../abi/structs";
import { type Activity, ActivityLog } from "../explain/activity";
import type { Recording } from "../explain/recording";
import type { JudgedReport } from "../explain/suspend";
import { ENTRY_RULES, type Field, HEADER_RULES, PREMISES, SEQUEL_RULES } from "./rules";

/** A broken invariant. */
export interface Finding {
  /** Counted from 1. */
  readonly report: number;
  /** Counted from 1. Absent for a field of the header, as is `koid`. */
  readonly entry?: number;
  readonly koid?: bigint;
  readonly field: Field;
  readonly rule: string;
  /** What is wrong, as words that follow the field's name. */
  readonly message: string;
}

const headerRules = Object.entries(HEADER_RULES);
const entryRules = Object.entries(ENTRY_RULES);
const sequelRules = Object.entries(SEQUEL_RULES);

const restsOnEstimate = (rule: string, { context }: JudgedReport): boolean =>
  context.estimated?.some((field) => PREMISES[rule]?.includes(field)) === true;

/** The last sighting of this very entry, where there is no doubt that it is the same one. */
function sighting(log: ActivityLog, { boot, header }: JudgedReport, entry: ReportEntry): Activity | undefined {
  const before = log.latest(entry.koid, boot);
  if (before?.entry.initial_signal_time !== entry.initial_signal_time) return undefined;
  // Within one instant an entry can go and another come. A report at the same time may be the same, or of a new boot.
  return entry.initial_signal_time < before.reportTime && before.reportTime < header.report_time ? before : undefined;
}

export function* findings(recording: Pick<Recording, "reports">): Generator<Finding> {
  const log = new ActivityLog();
  for (const report of recording.reports()) {
    for (const [rule, test] of headerRules) {
      const breach = test(report);
      if (breach && !restsOnEstimate(rule, report))
        yield { report: report.number, field: breach[0], rule, message: breach[1] };
    }
    const numbers = new Map<bigint, number>();
    for (const [index, entry] of report.entries.entries()) {
      const { koid } = entry;
      const found = (rule: string, [field, message]: readonly [Field, string]): Finding => ({
        ...{ report: report.number, entry: index + 1, koid },
        ...{ field, rule, message },
      });
      const twin = numbers.get(koid);
      numbers.set(koid, twin ?? index + 1);
      for (const [rule, test] of entryRules) {
        const breach = test(entry, report.header, twin);
        if (breach && !restsOnEstimate(rule, report)) yield found(rule, breach);
      }
      const before = sighting(log, report, entry);
      for (const [rule, test] of before ? sequelRules : []) {
        const breach = test(entry, before as Activity);
        if (breach) yield found(rule, breach);
      }
    }
    log.add(report);
  }
}
