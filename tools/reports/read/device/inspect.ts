// Inspect has the last report, the times of the suspends before it, and the names of the drivers.
import { checkObject } from "../../../../abi/aggregates";
import type { ReportHeader } from "../../../../abi/structs";
import { plural } from "../../../text/printable";
import { isDeadline } from "../../entry";
import type { ExactReport } from "../../exact-report";
import { type Input, MAX_ENTRIES, refusal } from "../input";
import { CutOffError, kindOfJson, type Path, splitJson } from "../json-splitter";
import { type Fields, firstLine, integerOf, parsePiece, refusing, toEntry, toHeader, toReport } from "../json-values";
import { type ReadContext, type Reader, type Reading, readingOf } from "../reader";
import { ReportStore } from "../report-store";
import { openingText } from "../text-chunks";
import { parseWakeReason } from "./driver-name";
import { type InspectNode, isInspectText, nodesOfText } from "./inspect-text";

const LAST_REPORT = "last_wake_report";
const EVENTS = "suspend_events";
/** The driver records no more of a report's entries than this. */
const RECORDED_ENTRIES = 16;
const MAX_EVENTS = 100_000;

const NO_REPORT =
  `this Inspect data has no "${LAST_REPORT}" node: the device has not suspended since it booted, its suspend driver ` +
  "is older, or that component was not selected. Give the kernel's log as well, which has every suspend";

/** Monikers vary by board, so the nodes are known by their own names. */
const isWanted = (path: Path): boolean => path.at(-1) === LAST_REPORT || path.at(-2) === EVENTS;

/** Inspect's names for times end in `_ns`. */
function withoutUnits(node: unknown, place: string): Fields {
  return Object.fromEntries(
    Object.entries(checkObject(node, place)).map(([key, value]) => [key.replace(/_ns$/, ""), value]),
  );
}

/** `totals` has `total_wake_sources` by report time, since only the driver's events hold that. */
function lastReport(node: Fields, totals: ReadonlyMap<bigint | undefined, unknown>): ExactReport {
  const fields = withoutUnits(node, LAST_REPORT);
  const count = Number(integerOf(fields.entry_count) ?? NaN);
  if (!(count >= 0 && count <= MAX_ENTRIES)) throw new RangeError(`${LAST_REPORT}.entry_count is missing, or no count`);
  const sources = checkObject(fields.wake_sources ?? {}, "wake_sources");
  const recorded = Math.max(Object.keys(sources).length, Math.min(count, RECORDED_ENTRIES));
  if (recorded > count) throw new RangeError(`wake_sources has ${recorded} entries, but entry_count is ${count}`);
  const entries = Array.from({ length: recorded }, (_, index) => {
    const place = `wake_sources.${index}`;
    if (sources[index] === undefined) throw new TypeError(`${place} is missing`);
    return toEntry(withoutUnits(sources[index], place), place);
  });
  const total = totals.get(integerOf(fields.report_time));
  const header = toHeader({ ...fields, total_wake_sources: total ?? 0 }, LAST_REPORT);
  const estimated: (keyof ReportHeader)[] = [];
  if (total === undefined) {
    header.total_wake_sources = count + header.unreported_wake_report_entries + (entries.some(isDeadline) ? 0 : 1);
    estimated.push("total_wake_sources");
  }
  if (count > recorded) {
    header.unreported_wake_report_entries += count - recorded;
    estimated.push("unreported_wake_report_entries");
  }
  return toReport(header, entries, { estimated });
}

function readNodes(input: Input, nodes: Iterable<InspectNode>, { notify }: ReadContext): Reading {
  const names = new Map<bigint, string>();
  const totals = new Map<bigint | undefined, unknown>();
  // The driver's times are the closer to the report's, so the governor's serve only for want of them.
  const [resumed, reasoned]: [bigint[], bigint[]] = [[], []];
  let last: InspectNode | undefined;
  for (const node of nodes) {
    const { fields } = node;
    if (node.name === LAST_REPORT) {
      if (last && integerOf(last.fields.report_time_ns) !== integerOf(fields.report_time_ns)) {
        throw refusal(input, `line ${node.line}: there is a second ${LAST_REPORT}. Give each as a file of its own`);
      }
      last = node;
      continue;
    }
    const [resumedAt, reasonedAt] = [integerOf(fields.resumed_at_ns), integerOf(fields.wake_reason_reported_at_ns)];
    const reportTime = integerOf(fields.wake_reason_last_report_time_ns);
    if (resumedAt !== undefined) resumed.push(resumedAt);
    if (reasonedAt !== undefined) reasoned.push(reasonedAt);
    if (reportTime !== undefined) totals.set(reportTime, fields.wake_reason_last_wake_sources_count);
    for (const reason of [fields.wake_reason].flat()) {
      const driver = typeof reason === "string" ? parseWakeReason(reason) : undefined;
      if (driver) names.set(...driver);
    }
    if (Math.max(resumed.length, reasoned.length, totals.size, names.size) > MAX_EVENTS) {
      throw refusal(input, `line ${node.line}: there are more ${EVENTS} than the limit of ${MAX_EVENTS}`);
    }
  }
  const store = new ReportStore();
  if (last) {
    const report = refusing(input, `line ${last.line}`, () => lastReport(last.fields, totals));
    store.push(report);
    if (report.estimated?.includes("unreported_wake_report_entries")) {
      const count = plural(Number(last.fields.entry_count), "entry", "entries");
      notify(input, `Inspect holds ${report.entries.length} of the last report's ${count}; a trace has them all`);
    }
  }
  const resumes = (resumed.length > 0 ? resumed : reasoned).sort((a, b) => Number(a - b));
  return readingOf([{ store, start: 0, end: store.length, names, resumes, isUnbroken: true }], NO_REPORT);
}

function* nodesOfJson(input: Input, { salvage, notify }: ReadContext): Generator<InspectNode> {
  try {
    for (const piece of splitJson(input, isWanted)) {
      yield { name: piece.path.at(-1) as string, line: firstLine(piece), fields: parsePiece(input, piece) as Fields };
    }
  } catch (error) {
    if (!(error instanceof CutOffError)) throw error;
    if (!salvage) throw new CutOffError(`${error.message}. --salvage takes what is whole before that`);
    notify(input, `cut off at offset ${input.size}: took what is whole before that`);
  }
}

export const inspectReader: Reader = {
  form: "Inspect",
  recognises: ({ text }, input) => text !== undefined && (kindOfJson(input) === "inspect" || isInspectText(input)),
  read(input, context) {
    if (/"data_source"\s*:\s*"Logs"/.test(openingText(input))) {
      throw refusal(input, "this is a log in JSON. Record it as text, with `ffx log` and no --machine");
    }
    const nodes = kindOfJson(input) === "inspect" ? nodesOfJson(input, context) : nodesOfText(input, isWanted);
    return readNodes(input, nodes, context);
  },
};
