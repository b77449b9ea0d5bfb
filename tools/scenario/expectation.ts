import { statusName } from "../../abi/constant-groups";
import { ZX_KOID_KERNEL } from "../../abi/constants";
import type { Report } from "../../abi/report-codec";
import type { Labels } from "../reports/explain/labels";
import type { Role, Truth } from "../reports/explain/suspend";
import { printable } from "../text/printable";
import { DEADLINE, type Expectation } from "./scenario";

const ROLES: readonly Role[] = ["woke", "blocked", "earlier", "pending"];

/** What a step came to. */
export interface Outcome {
  readonly status: number;
  /** Its reports, with the role of each entry. A suspend's own report has what truly ended it. */
  readonly reports: readonly {
    readonly report: Report;
    readonly roles: readonly Role[];
    readonly truth?: Truth | undefined;
  }[];
  /** The entries that it left out; nothing if it made no report. */
  readonly unreported?: number;
  /** Sources whose triggers only waited for the wake. `woke` may list them or not. */
  readonly blameless?: readonly bigint[];
  /** What truly ended the suspend, if no later step can show more. Then every culprit counts, reported or not. */
  readonly finalTruth?: Truth | undefined;
}

const listed = (names: Iterable<string>): string => printable(`[${[...names].sort().join(", ")}]`);

/** The sources that had the role. Those that are optional count only if the expectation lists them. */
function holdersOf(
  role: Role,
  { reports, blameless = [], finalTruth }: Outcome,
): { koid: bigint; isOptional: boolean }[] {
  const truth = finalTruth ?? reports[0]?.truth;
  const culprits = role === (truth?.outcome === "woken" ? "woke" : truth?.outcome) ? (truth?.culprits ?? []) : [];
  // A culprit that did not fit is for the drain to find, and one that is gone is named here or nowhere.
  const awaitsDrain = !finalTruth && reports.at(-1)?.report.header.unreported_wake_report_entries !== 0;
  const shown = reports.flatMap(({ report, roles }) => report.entries.filter((_, index) => roles[index] === role));
  return [
    ...culprits.map(({ koid }) => ({ koid, isOptional: awaitsDrain })),
    ...shown.map(({ koid }) => ({ koid, isOptional: role === "woke" && blameless.includes(koid) })),
  ];
}

/** A line for each way in which the outcome is not the expected one. */
export function differences(expected: Expectation, outcome: Outcome, labels: Labels): string[] {
  const nameOf = (koid: bigint): string => (koid === ZX_KOID_KERNEL ? DEADLINE : (labels.get(koid) ?? `koid ${koid}`));
  const status = statusName(outcome.status);
  const found = (value: string): string => (outcome.reports.length > 0 ? value : `no report (${status})`);
  const rows: [key: string, expected: string, actual: string][] = [];
  if (expected.status) rows.push(["status", expected.status, status]);
  for (const role of ROLES) {
    if (!expected[role]) continue;
    const wanted = new Set(expected[role]);
    const actual = holdersOf(role, outcome).filter(({ koid, isOptional }) => !isOptional || wanted.has(nameOf(koid)));
    const names = listed(new Set(actual.map(({ koid }) => nameOf(koid))));
    const needsNoReport = outcome.finalTruth && (role === "woke" || role === "blocked");
    rows.push([role, listed(wanted), needsNoReport ? names : found(names)]);
  }
  if (expected.unreported !== undefined) {
    rows.push(["unreported", String(expected.unreported), found(String(outcome.unreported))]);
  }
  return rows
    .filter(([, want, got]) => want !== got)
    .map(([key, want, got]) => `${key}: expected ${want}, actual ${got}`);
}
