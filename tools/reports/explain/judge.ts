// Turns reports, one at a time, into the steps of the list.
import { ZX_TIME_INFINITE, ZX_TIME_INFINITE_PAST } from "../../../abi/constants";
import { Inquiry } from "./inquiry";
import { labelled, type Labels } from "./labels";
import type { AnnotatedReport, JudgedReport, MissingReport, Role, Step, Truth } from "./suspend";

/** Show it every report in order, since one may continue the one before. */
export class Judge {
  #reports = 0;
  #suspends = 0;
  #boot = 1;
  #lastTime = ZX_TIME_INFINITE_PAST;
  #lastResume = ZX_TIME_INFINITE_PAST;
  #lastStep: Step | undefined;
  /** The suspend that the next report may continue. */
  #open: Inquiry | undefined;

  /** `emit` gets each step as soon as no later report can add to it. */
  constructor(
    private readonly emit: (step: Step) => void = () => undefined,
    private readonly labels: Labels = new Map(),
  ) {}

  /** How many suspends there have been, with or without a report. */
  get suspends(): number {
    return this.#suspends;
  }

  /** The roles are final at once if the suspend has its `truth`, and otherwise when its step is emitted. */
  add(report: AnnotatedReport): JudgedReport {
    const { header } = report;
    const entries = this.labels.size > 0 ? report.entries.map((entry) => labelled(entry, this.labels)) : report.entries;
    if (this.#followsReboot(report)) {
      this.end();
      this.#boot++;
      this.#lastResume = ZX_TIME_INFINITE_PAST;
      this.#lastStep = undefined;
    }
    this.#lastTime = header.report_time;
    const boot = this.#boot;
    const isOwn = header.suspend_start_time !== ZX_TIME_INFINITE;
    if (isOwn) {
      this.end();
      this.#lastResume = header.report_time;
      const attempt = { number: ++this.#suspends, boot, header, context: report };
      this.#open = new Inquiry(attempt, this.#labelledTruth(report.truth), this.#lastStep);
    }
    const open = this.#open;
    const roles = open ? open.examine(header, entries) : entries.map((): Role => "pending");
    const [suspend, continues] = [open?.suspend, open !== undefined && !isOwn];
    const judged = { number: ++this.#reports, boot, header, entries, roles, context: report, suspend, continues };
    if (!open) {
      this.#finish({ kind: "report", boot, reports: [judged] });
    } else {
      open.add(judged);
      if (header.unreported_wake_report_entries === 0 || open.isFull) this.end();
    }
    return judged;
  }

  addMissing(missing: MissingReport): void {
    this.end();
    const truth = this.#labelledTruth(missing.truth);
    this.#finish({ ...missing, truth, kind: "missing", number: ++this.#suspends, boot: this.#boot, reports: [] });
  }

  /** Emits the suspend that still waits for a drain, if there is one. */
  end(): void {
    const open = this.#open;
    this.#open = undefined;
    if (open) this.#finish(open.close());
  }

  #finish(step: Step): void {
    this.#lastStep = step;
    this.emit(step);
  }

  #followsReboot({ header, rebooted, estimated }: AnnotatedReport): boolean {
    if (header.report_time < this.#lastTime) return true;
    if (rebooted) return this.#reports > 0;
    // Suspends take turns, but another thread may ask for a report while one is under way.
    return header.suspend_start_time < this.#lastResume && !estimated?.includes("suspend_start_time");
  }

  #labelledTruth(truth: Truth | undefined): Truth | undefined {
    if (!truth?.outcome) return undefined;
    return { ...truth, culprits: truth.culprits.map(({ koid, name }) => labelled({ koid, name }, this.labels)) };
  }
}
