// This folder says why each suspend ended and what that cost. Reports go in, and one list of steps comes out, from
// which every output is made. These are the types of both ends.
import type { ReportHeader } from "../../../abi/structs";
import type { ExactEntry, ExactReport } from "../exact-report";

/** The part that an entry played: it kept the system awake, fired during the suspend, neither, or there was none. */
export type Role = "blocked" | "woke" | "earlier" | "pending";

/** Why a suspend ended. */
export interface Cause {
  /** `expired`: the deadline had passed before the call. `unknown`: no report shows the cause. */
  readonly outcome: "blocked" | "expired" | "woken" | "unknown";
  /** Every entry that blocked, or the one that woke the system. In doubt, the likeliest. */
  readonly culprits: ExactEntry[];
  /** The other entries that fired during the suspend, earliest first. */
  readonly alsoFired: ExactEntry[];
  /** Nanoseconds from the start to the wake, or to the report if the wake is unknown. 0 if it never slept. */
  readonly slept: bigint;
  /** Whether the reports prove `outcome` and `culprits`. */
  readonly certain: boolean;
  /** Each entry that may be the cause, the likeliest first. Empty when the answer is certain. */
  readonly suspects: ExactEntry[];
}

/** What tells one source from another, to a reader. */
export type Source = Pick<ExactEntry, "koid" | "name" | "label">;

/** What the kernel knows of a suspend, whatever its report shows. Its `SuspendRecord` is one. */
export interface Truth {
  /** Absent for a suspend that nothing ended. */
  readonly outcome?: Exclude<Cause["outcome"], "unknown"> | undefined;
  readonly culprits: readonly Source[];
  readonly wokenAt?: bigint | undefined;
  /** The times that its report has, or would have had. */
  readonly start?: bigint | undefined;
  readonly end?: bigint | undefined;
}

/** A report, with what only the program that made it can know. */
export interface AnnotatedReport extends ExactReport {
  /** Lines to print under the suspend's answer. */
  readonly notes?: readonly string[] | undefined;
  /** Only on the report that a suspend itself made. */
  readonly truth?: Truth | undefined;
}

/** The same as raw bytes, for a program that holds many. */
export interface PackedReport extends Pick<AnnotatedReport, "notes" | "truth"> {
  readonly bytes: Uint8Array;
}

/** A suspend that made no report. It keeps its place in the numbering. */
export interface MissingReport {
  /** Completes "no report, because …". */
  readonly because: string;
  readonly notes?: readonly string[] | undefined;
  readonly truth?: Truth | undefined;
}

/** A report in its place. Its entries have their labels. */
export interface JudgedReport {
  /** Counted from 1. */
  readonly number: number;
  /** Counted from 1. */
  readonly boot: number;
  readonly header: ReportHeader;
  readonly entries: ExactEntry[];
  /** The role of each entry, in order. */
  readonly roles: Role[];
  /** What its file or its maker tells beyond the header and the entries. */
  readonly context: Omit<AnnotatedReport, "header" | "entries">;
  /** The suspend that the report made or continues. */
  readonly suspend: Suspend | undefined;
  /** Whether the report drains what an earlier one left out. */
  readonly continues: boolean;
}

/** One attempt to suspend, and why it ended. */
export interface Suspend extends Cause {
  readonly kind: "suspend";
  /** Counted from 1. */
  readonly number: number;
  readonly boot: number;
  /** The header of the report that the suspend itself made. */
  readonly header: ReportHeader;
  /** The same report's context. */
  readonly context: JudgedReport["context"];
  /** That report, then those that drain what it left out. */
  readonly reports: JudgedReport[];
  /** How many of the entries that did not fit no later report has shown. */
  readonly unseen: number;
  /** How many of them were gone, acknowledged or discarded, by the time that a report had room for all. */
  readonly gone: number;
  /** What may have taken the cause's entry with it: a source destroyed, or another thread's report meanwhile. */
  readonly takenBy: "destruction" | "report" | undefined;
  /** What a reader of the reports would conclude, if the cause is the kernel's truth and they do not prove it. */
  readonly fromReports: Cause | undefined;
}

/** A report that belongs to no suspend. */
interface LoneReport {
  readonly kind: "report";
  readonly boot: number;
  readonly reports: [JudgedReport];
}

/** A suspend without a report. The culprits of its truth have their labels. */
export interface UnreportedSuspend extends MissingReport {
  readonly kind: "missing";
  readonly number: number;
  readonly boot: number;
  readonly reports: [];
}

/** An item of the list. */
export type Step = Suspend | LoneReport | UnreportedSuspend;
