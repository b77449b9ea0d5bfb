import { statusName } from "../../../abi/constant-groups";
import { ZX_OK } from "../../../abi/constants";
import { decodeReport, type Report } from "../../../abi/report-codec";
import type { Truth } from "../../reports/explain/suspend";
import type { Path } from "../../scenario/document";
import type { Outcome } from "../../scenario/expectation";
import { Logbook } from "../../scenario/logbook";
import type { Expectation } from "../../scenario/scenario";
import type { Call } from "./call";

function reportOf(call: Call, status: number): Report | undefined {
  const header = status === ZX_OK && call.written("out_header");
  return header ? decodeReport(Buffer.concat([header, call.written("out_entries") ?? new Uint8Array(0)])) : undefined;
}

/** How a call of `zx_system_suspend_enter` ended. */
export interface Result {
  readonly status: number;
  readonly truth: Truth | undefined;
}

interface Demand {
  readonly expected: Expectation | undefined;
  readonly path: Path;
}

/** Logs the program's reports. The size of its buffer is its own affair, so an expectation covers the drain too. */
export class Recorder {
  readonly logbook: Logbook;
  #open: (Demand & { subject: string; outcome: Outcome & { reports: Outcome["reports"][number][] } }) | undefined;

  constructor(document: ConstructorParameters<typeof Logbook>[0]) {
    this.logbook = new Logbook(document);
  }

  get awaitsDrain(): boolean {
    return this.#open !== undefined;
  }

  /** Takes a call of `zx_system_suspend_enter` that has returned. */
  record(call: Call, { status, truth }: Result, demand?: Demand): void {
    const { logbook } = this;
    const path = demand?.path ?? [];
    const reportOnly = !call.isSuspend;
    if (demand || !reportOnly) this.settle();
    const report = reportOf(call, status);
    const reports = report ? [logbook.addReport(path, report, { truth })] : [];
    if (!report && !reportOnly) {
      const because = status === ZX_OK ? "the program asked for none" : `the call failed (${statusName(status)})`;
      logbook.addSuspendWithoutReport(path, { because, truth });
    }
    const unreported = report?.header.unreported_wake_report_entries;
    if (demand) {
      const subject = reportOnly ? "the report" : logbook.lastSuspend;
      const finalTruth = status === ZX_OK ? truth : undefined;
      this.#open = { ...demand, subject, outcome: { status, reports, unreported, finalTruth } };
      if (!unreported) this.settle();
    } else {
      this.#open?.outcome.reports.push(...reports);
      if (unreported === 0) this.settle();
    }
  }

  /** Checks the latest expectation: no more reports count toward it. */
  settle(): void {
    if (this.#open) this.logbook.check(this.#open.path, this.#open.subject, this.#open.expected, this.#open.outcome);
    this.#open = undefined;
  }
}
