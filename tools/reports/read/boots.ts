// Koids and times hold for one boot, so a device's files are read, and joined, boot by boot.
import { ZX_TIME_INFINITE, ZX_TIME_INFINITE_PAST } from "../../../abi/constants";
import type { ExactReport } from "../exact-report";
import { ReportStore } from "./report-store";

/** What one file tells of one boot. */
export interface Boot {
  /** Its reports are those of the store from `start` up to `end`. There may be none. */
  readonly store: ReportStore;
  readonly start: number;
  end: number;
  /** The driver of each koid. */
  names?: Map<bigint, string> | undefined;
  /** Times at or just after the end of a suspend, in order, by which the boot is known where it has no report. */
  resumes?: bigint[] | undefined;
  /** How far from the truth its estimated times may be, if further than a log's own stamps allow. */
  slack?: bigint | undefined;
  /** Whether the file has every suspend between its first and its last. */
  readonly isUnbroken?: boolean;
  /** A snapshot says of each file whether it is from the boot before. */
  era?: "previous" | "current";
}

/** Says of each report, shown in order, whether its times prove a reboot since the one before. */
function rebootTest(): (report: ExactReport) => boolean {
  let [lastTime, lastResume] = [ZX_TIME_INFINITE_PAST, ZX_TIME_INFINITE_PAST];
  return ({ header: { report_time: time, suspend_start_time: start }, estimated }) => {
    const isReboot = time < lastTime || (start < lastResume && !estimated?.includes("suspend_start_time"));
    lastTime = time;
    if (start !== ZX_TIME_INFINITE) lastResume = time;
    else if (isReboot) lastResume = ZX_TIME_INFINITE_PAST;
    return isReboot;
  };
}

/** Stores reports, and parts them at each reboot. */
export function splitIntoBoots(reports: Iterable<ExactReport>): Boot[] {
  const store = new ReportStore();
  const boots: Boot[] = [];
  const provesReboot = rebootTest();
  for (const report of reports) {
    if (provesReboot(report) || report.rebooted || boots.length === 0)
      boots.push({ store, start: store.length, end: 0 });
    const boot = boots.at(-1) as Boot;
    store.push(report);
    boot.end = store.length;
    for (const { koid, label } of report.entries) if (label !== undefined) (boot.names ??= new Map()).set(koid, label);
  }
  return boots;
}

export function* reportsOf({ store, start, end }: Boot): Generator<ExactReport> {
  for (let position = start; position < end; position++) yield store.at(position);
}

export function addLabels({ entries }: ExactReport, names: Boot["names"]): void {
  for (const entry of names ? entries : []) {
    const label = names?.get(entry.koid);
    if (label !== undefined) entry.label = label;
  }
}

/** The reports of one boot after another, with their labels, and marked where only we know of the reboot. */
export function* joinBoots(boots: readonly Boot[]): Generator<ExactReport> {
  const provesReboot = rebootTest();
  let isFirstOfAll = true;
  for (const boot of boots) {
    let isFirst = true;
    for (const report of reportsOf(boot)) {
      addLabels(report, boot.names);
      if (!provesReboot(report) && isFirst && !isFirstOfAll) report.rebooted = true;
      isFirst = isFirstOfAll = false;
      yield report;
    }
  }
}
