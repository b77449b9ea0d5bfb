// Weighs the evidence of all of a suspend's entries.
import { ZX_SYSTEM_WAKE_REPORT_ENTRY_FLAG_SIGNALED as SIGNALED, ZX_TIME_INFINITE } from "../../../abi/constants";
import type { ReportHeader } from "../../../abi/structs";
import { isDeadline, isVirtual } from "../entry";
import type { ExactEntry } from "../exact-report";
import { earlierOf } from "../../text/time";
import type { Evidence, Proof } from "./evidence";
import type { Cause, Suspend, Truth } from "./suspend";

/** All that is known of one suspend. */
export interface Case {
  readonly header: ReportHeader;
  readonly entered: Proof;
  /** Of each entry that may have played a part. */
  readonly evidence: Evidence[];
  /** Whether a source that blocked, or one that fired, may be in no report. */
  readonly mayLackBlocker: boolean;
  readonly mayLackWaker: boolean;
}

/** When the entry first fired in this suspend. Where the entry hides that, the latest that it can have been. */
export function firedAt(entry: ExactEntry, { header }: Pick<Suspend, "header">): bigint {
  const time =
    entry.initial_signal_time >= header.suspend_start_time ? entry.initial_signal_time : entry.last_signal_time;
  return earlierOf(time, header.report_time);
}

// A wake cancels the deadline timer, so a deadline that fired came first. No thread can trigger during the sleep.
function rankInTie(entry: ExactEntry): number {
  if (isDeadline(entry)) return 0;
  return isVirtual(entry) ? 2 : 1;
}

function likeliestFirst(a: Evidence, b: Evidence): number {
  if (a.fired !== b.fired) return a.fired === "yes" ? -1 : 1;
  if (a.latest !== b.latest) return a.latest < b.latest ? -1 : 1;
  return rankInTie(a.entry) - rankInTie(b.entry);
}

const entriesOf = (list: Evidence[]): ExactEntry[] => list.map(({ entry }) => entry);

/** The entries that surely fired, but for the culprits. */
function bystanders(fired: Evidence[], culprits: Evidence[]): ExactEntry[] {
  const blamed = new Set(culprits);
  return entriesOf(fired.filter((one) => one.fired === "yes" && !blamed.has(one)));
}

function verdict(
  outcome: Cause["outcome"],
  culprits: Evidence[],
  fired: Evidence[],
  slept: bigint,
  suspects: Evidence[] | undefined,
): Cause {
  return {
    outcome,
    culprits: entriesOf(culprits),
    alsoFired: fired.length > (culprits[0] === fired[0] ? 1 : 0) ? bystanders(fired, culprits) : [],
    slept,
    certain: suspects === undefined,
    suspects: suspects ? entriesOf([...new Set([...culprits, ...suspects])]) : [],
  };
}

/** Those that may have fired before any other surely had. */
function firstToFire(fired: Evidence[]): Evidence[] {
  const [first] = fired;
  if (fired.length < 2 || first?.fired !== "yes") return fired;
  if (isDeadline(first.entry)) return [first];
  return fired.filter(({ earliest }) => earliest <= first.latest);
}

const sleptUntil = ({ suspend_start_time: start, report_time: end }: ReportHeader, wake: bigint): bigint =>
  wake > start && end > start ? earlierOf(wake, end) - start : 0n;

/** The cause is whatever blocked, or else the earliest that fired. */
export function weigh(facts: Case): Cause {
  const { header, entered, evidence } = facts;
  const only = evidence.length === 1 && !facts.mayLackWaker ? evidence[0] : undefined;
  // Most suspends are this plain, and a long night has many.
  if (entered === "yes" && only?.blocked === "no" && only.fired === "yes" && only.latest > header.suspend_start_time) {
    const slept = sleptUntil(header, only.latest);
    return { outcome: "woken", culprits: [only.entry], alsoFired: [], slept, certain: true, suspects: [] };
  }
  return weighAll(facts);
}

function weighAll({ header, entered, evidence, mayLackBlocker, mayLackWaker }: Case): Cause {
  const { suspend_start_time: start, report_time: end } = header;
  const [blockers, doubtful, fired]: [Evidence[], Evidence[], Evidence[]] = [[], [], []];
  for (const one of evidence) {
    if (one.blocked === "yes") blockers.push(one);
    else if (one.blocked === "maybe") doubtful.push(one);
    if (one.blocked !== "yes" && one.fired !== "no") fired.push(one);
  }
  if (fired.length > 1) fired.sort(likeliestFirst);
  if (blockers.length > 0) {
    return verdict("blocked", blockers, fired, 0n, doubtful.length > 0 || mayLackBlocker ? doubtful : undefined);
  }

  const expired = fired.find(({ entry, latest }) => isDeadline(entry) && latest === start);
  if (expired) {
    const isProved = end === start && doubtful.length === 0 && !mayLackBlocker;
    return verdict(
      "expired",
      [expired],
      fired,
      0n,
      isProved ? undefined : [...doubtful, ...(end > start ? fired : [])],
    );
  }
  const wakers = entered === "no" ? [] : firstToFire(fired);
  const [waker] = wakers;
  if (doubtful.length > 0 && waker?.fired !== "yes") {
    // Something kept it awake, so a lone suspect did.
    const isProved = entered === "no" && doubtful.length === 1 && !mayLackBlocker;
    return verdict("blocked", doubtful, fired, 0n, isProved ? undefined : wakers);
  }
  if (!waker) return verdict("unknown", [], fired, entered === "no" ? 0n : sleptUntil(header, end), []);

  const isWhole = (isDeadline(waker.entry) || !mayLackWaker) && (entered === "yes" || !mayLackBlocker);
  const isProved = wakers.length === 1 && doubtful.length === 0 && isWhole;
  const slept = sleptUntil(header, waker.latest);
  return verdict("woken", [waker], fired, slept, isProved ? undefined : [...wakers, ...doubtful]);
}

/** Stands for a culprit that no report shows. */
function standIn(source: Truth["culprits"][number], time: bigint): ExactEntry {
  const times = { initial_signal_time: time, last_signal_time: time, last_ack_time: ZX_TIME_INFINITE };
  return { ...source, ...times, signal_count: 1, flags: SIGNALED };
}

/** The cause as the kernel saw it. */
export function trueCause(truth: Truth, { header, evidence }: Case): Cause {
  const start = header.suspend_start_time;
  const wake = truth.wokenAt ?? start;
  const shown = new Map(evidence.map(({ entry }) => [entry.koid, entry]));
  const culprits = truth.culprits.map((source) => shown.get(source.koid) ?? standIn(source, wake));
  const blamed = new Set(culprits);
  const fired = evidence.filter(({ entry, fired }) => fired === "yes" && !blamed.has(entry)).sort(likeliestFirst);
  return {
    outcome: truth.outcome ?? "unknown",
    culprits,
    alsoFired: entriesOf(fired),
    slept: wake - start,
    certain: true,
    suspects: [],
  };
}
