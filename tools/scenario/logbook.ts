import { encodeReport, type Report } from "../../abi/report-codec";
import type { Kernel } from "../../kernel/kernel";
import type { SuspendRecord } from "../../kernel/wake/suspend-record";
import { Judge } from "../reports/explain/judge";
import type { Recorded } from "../reports/explain/recording";
import type { MissingReport, PackedReport } from "../reports/explain/suspend";
import type { Path, ScenarioDocument } from "./document";
import { differences, type Outcome } from "./expectation";
import type { Expectation } from "./scenario";

const MAX_FINDINGS_SHOWN = 20;
const MAX_KEPT_BYTES = 2 ** 30;
/** About what a report costs in memory beyond its bytes. */
const REPORT_OVERHEAD = 300;
/** Several threads' suspends may end before the first of their reports is logged. */
const MAX_TRUTHS = 64;

/** What a run has come to so far: its reports, and where it departed from the scenario. */
export class Logbook {
  readonly records: Recorded[] = [];
  readonly labels = new Map<bigint, string>();
  readonly #findings: string[] = [];
  readonly #judge = new Judge();
  readonly #truths: SuspendRecord[] = [];
  #findingCount = 0;
  #keptBytes = 0;
  #suspends = 0;

  constructor(private readonly document: Pick<ScenarioDocument, "place" | "error">) {}

  /** "suspend 3", for the latest. */
  get lastSuspend(): string {
    return `suspend ${this.#suspends}`;
  }

  get findings(): string[] {
    const hidden = this.#findingCount - this.#findings.length;
    return hidden > 0 ? [...this.#findings, `and ${hidden} more`] : this.#findings;
  }

  /** What truly ended the latest suspend of the kernel that is watched. */
  get lastTruth(): SuspendRecord | undefined {
    return this.#truths.at(-1);
  }

  /** From now on, the report of each suspend on this kernel is logged with what truly ended it. */
  watch(kernel: Kernel): void {
    kernel.machine.power.listeners.add((phase, record) => {
      if (phase === "report" && this.#truths.push(record) > MAX_TRUTHS) this.#truths.shift();
    });
  }

  addReport(path: Path, report: Report, context: Omit<PackedReport, "bytes"> = {}): Outcome["reports"][number] {
    const { suspend_start_time: start, report_time: end } = report.header;
    const { notes, truth = this.#truths.findLast((record) => record.start === start && record.end === end) } = context;
    const bytes = encodeReport(report);
    this.#keep(path, notes?.length || truth ? { bytes, notes, truth } : bytes, bytes.length);
    const { roles, suspend } = this.#judge.add({ ...report, truth });
    this.#suspends = suspend?.number ?? this.#suspends;
    return { report, roles, truth };
  }

  addSuspendWithoutReport(path: Path, missing: MissingReport): void {
    this.#keep(path, missing, 0);
    this.#judge.addMissing(missing);
    this.#suspends = this.#judge.suspends;
  }

  /** `subject` is what the finding calls the step. */
  check(path: Path, subject: string, expected: Expectation | undefined, outcome: Outcome): void {
    const lines = expected ? differences(expected, outcome, this.labels) : [];
    if (lines.length > 0)
      this.addFinding([...path, "expect"], [`${subject} did not go as expected`, ...lines].join("\n  "));
  }

  addFinding(path: Path, finding: string): void {
    if (++this.#findingCount <= MAX_FINDINGS_SHOWN) this.#findings.push(`${this.document.place(path)}: ${finding}`);
  }

  #keep(path: Path, record: Recorded, size: number): void {
    this.#keptBytes += size + REPORT_OVERHEAD;
    if (this.#keptBytes > MAX_KEPT_BYTES)
      throw this.document.error(path, "too large: the reports need more than 1 GiB");
    this.records.push(record);
  }
}
