// Gathers the reports of one suspend, and gives their entries roles.
import type { ReportHeader } from "../../../abi/structs";
import { isSignaled } from "../entry";
import type { ExactEntry } from "../exact-report";
import { type Case, trueCause, weigh } from "./cause";
import { type Evidence, evidenceOf, type Proof, roleOf, wasEntered, withEarlierSighting } from "./evidence";
import type { Cause, JudgedReport, Role, Step, Suspend, Truth } from "./suspend";

/** A suspend is followed through this many drains and their entries, counted together. */
const MAX_DRAINED = 40_000;

type Draft = { -readonly [Key in keyof Suspend]: Suspend[Key] };

const NONE: never[] = [];

/** Most lists here have one item, and `push` on an empty one would make room for 17. */
function appended<Item>(list: Item[], item: Item): Item[] {
  if (list.length === 0) return [item];
  list.push(item);
  return list;
}

const koidsOf = (sources: Truth["culprits"]): string => String(sources.map(({ koid }) => koid).sort());

const isProvedBy = (cause: Cause, truth: Truth): boolean =>
  cause.certain && cause.outcome === truth.outcome && koidsOf(cause.culprits) === koidsOf(truth.culprits);

const hasExactTotal = ({ context }: Pick<JudgedReport, "context">): boolean =>
  !context.estimated?.includes("total_wake_sources");

export class Inquiry {
  readonly suspend: Draft;
  readonly #entered: Proof;
  #evidence: Evidence[] = NONE;
  readonly #truth: Truth | undefined;
  readonly #blamed: Set<bigint> | undefined;
  /** The role of each source, by its first sighting, which is the closest to the suspend. Only drains need it. */
  readonly #roles: Map<bigint, Role> | undefined;
  #drained = 0;
  #sightings: Map<bigint, ExactEntry> | undefined;

  /** `before` is the step before this one on the same boot. */
  constructor(
    { number, boot, header, context }: Pick<Suspend, "number" | "boot" | "header" | "context">,
    truth: Truth | undefined,
    private readonly before: Step | undefined,
  ) {
    const unseen = header.unreported_wake_report_entries;
    const last = before?.reports[before.reports.length - 1];
    const isFewer = last !== undefined && header.total_wake_sources < last.header.total_wake_sources;
    let takenBy: Suspend["takenBy"];
    if (isFewer && hasExactTotal(last) && hasExactTotal({ context })) takenBy = "destruction";
    else if (last && last.header.report_time > header.suspend_start_time && !context.estimated) takenBy = "report";
    // prettier-ignore
    this.suspend = {
      kind: "suspend", number, boot, header, context, reports: NONE, unseen, gone: 0, takenBy, fromReports: undefined,
      outcome: "unknown", culprits: NONE, alsoFired: NONE, slept: 0n, certain: false, suspects: NONE,
    };
    this.#entered = wasEntered(this.suspend);
    this.#truth = truth;
    this.#blamed = truth && new Set(truth.culprits.map(({ koid }) => koid));
    this.#roles = unseen > 0 ? new Map() : undefined;
  }

  get isFull(): boolean {
    return this.#drained >= MAX_DRAINED;
  }

  /** The roles of the entries of the suspend's next report. */
  examine(header: ReportHeader, entries: ExactEntry[]): Role[] {
    const { suspend } = this;
    const isDrain = suspend.reports.length > 0;
    if (isDrain) {
      this.#drained += 1 + entries.length;
      const isFewer = header.total_wake_sources < suspend.header.total_wake_sources;
      if (isFewer && suspend.unseen > 0) suspend.takenBy = "destruction";
    }
    const roles = Array<Role>(entries.length);
    for (let index = 0; index < entries.length; index++) {
      roles[index] = this.#examineEntry(entries[index] as ExactEntry, isDrain, header.report_time);
    }
    return roles;
  }

  /** Takes the report whose entries were just examined. */
  add(report: JudgedReport): void {
    this.suspend.reports = appended(this.suspend.reports, report);
  }

  #examineEntry(entry: ExactEntry, isDrain: boolean, reportTime: bigint): Role {
    const { suspend } = this;
    const end = suspend.header.report_time;
    if (isDrain && entry.initial_signal_time > end) return "pending";
    const known = this.#roles?.get(entry.koid);
    if (known) return known;
    if (isDrain && suspend.unseen > 0) {
      // An entry that began at the instant of the report may have come too late to be counted in it, unless that
      // instant is also the start and the clock moves from call to call.
      const isTimely =
        entry.initial_signal_time < end || (end === suspend.header.suspend_start_time && reportTime > end);
      if (isTimely) suspend.unseen--;
    }
    let evidence = evidenceOf(suspend, this.#entered, entry, isDrain);
    const isInDoubt = evidence.blocked === "maybe" || evidence.earliest !== evidence.latest;
    const old = isInDoubt && !suspend.context.logged ? this.#lastSightings.get(entry.koid) : undefined;
    if (old) evidence = withEarlierSighting(evidence, old, suspend.header.suspend_start_time);
    if (evidence.blocked !== "no" || evidence.fired !== "no" || this.#blamed?.has(entry.koid)) {
      this.#evidence = appended(this.#evidence, evidence);
    }
    const role = this.#trueRole(evidence) ?? roleOf(evidence, this.#entered);
    this.#roles?.set(entry.koid, role);
    return role;
  }

  #trueRole({ entry, fired }: Evidence): Role | undefined {
    // The kernel looks at the deadline first, so its record of an expired one does not say what else blocked.
    if (!this.#truth || this.#truth.outcome === "expired") return undefined;
    if (this.#blamed?.has(entry.koid)) return this.#truth.outcome === "blocked" ? "blocked" : "woke";
    return fired === "yes" ? "woke" : "earlier";
  }

  /** Settles the cause, once no more reports can add to it. */
  close(): Suspend {
    const { suspend } = this;
    const missing = suspend.unseen;
    if (missing > 0 && suspend.reports.at(-1)?.header.unreported_wake_report_entries === 0) {
      [suspend.unseen, suspend.gone] = [0, missing];
    }
    const absent = missing > 0 ? this.#absentSinceSignaled() : NONE;
    const facts: Case = {
      header: suspend.header,
      entered: this.#entered,
      evidence: this.#evidence,
      mayLackBlocker: missing > 0,
      // Zircon counts as unreported, and then drops, an entry that was reported while signaled and acknowledged since.
      mayLackWaker: suspend.takenBy !== undefined || suspend.unseen > 0 || missing > absent.length,
    };
    let cause = weigh(facts);
    if (absent.length > 0 && !cause.certain && this.#entered !== "yes") {
      cause = { ...cause, suspects: [...cause.suspects, ...absent] };
    }
    const truth = this.#truth;
    if (!truth) {
      this.#alignRoles(cause);
    } else if (!isProvedBy(cause, truth) && !(truth.outcome === "expired" && cause.outcome === "blocked")) {
      suspend.fromReports = cause;
      cause = trueCause(truth, facts);
    } else if (truth.wokenAt !== undefined) {
      cause = trueCause(truth, facts);
    }
    suspend.outcome = cause.outcome;
    suspend.culprits = cause.culprits;
    suspend.alsoFired = cause.alsoFired;
    suspend.slept = cause.slept;
    suspend.certain = cause.certain;
    suspend.suspects = cause.suspects;
    return suspend;
  }

  /** Each source's last entry in the step before. */
  get #lastSightings(): Map<bigint, ExactEntry> {
    if (this.#sightings) return this.#sightings;
    const entries = this.before?.reports.flatMap((report) => report.entries) ?? NONE;
    return (this.#sightings = new Map(entries.map((entry) => [entry.koid, entry])));
  }

  /** The entries that the step before left signaled, and that no report of this suspend holds. */
  #absentSinceSignaled(): ExactEntry[] {
    return [...this.#lastSightings.values()].filter((entry) => isSignaled(entry) && !this.#roles?.has(entry.koid));
  }

  /** An entry that proves nothing by itself may still be the cause, for want of another. */
  #alignRoles({ outcome, culprits }: Cause): void {
    if (this.#evidence.every(({ blocked, fired }) => blocked !== "maybe" && fired !== "maybe")) return;
    const blamed = new Set(culprits.map(({ koid }) => koid));
    const doubted = new Map(this.#evidence.map(({ entry, fired }) => [entry.koid, fired]));
    for (const { entries, roles } of this.suspend.reports) {
      entries.forEach(({ koid }, index) => {
        if (roles[index] === "pending") return;
        if (blamed.has(koid)) roles[index] = outcome === "blocked" ? "blocked" : "woke";
        else if (roles[index] === "blocked") roles[index] = doubted.get(koid) === "yes" ? "woke" : "earlier";
      });
    }
  }
}
