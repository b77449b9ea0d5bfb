// A trace has each report in full: one event for its header, and then one for each entry.
import type { ReportHeader } from "../../../../abi/structs";
import { plural } from "../../../text/printable";
import type { ExactEntry, ExactReport } from "../../exact-report";
import { FXT_MAGIC } from "../../layout";
import { splitIntoBoots } from "../boots";
import { type Input, MAX_ENTRIES, MIB, noRoomForEntries, refusal, startsWith } from "../input";
import { CutOffError, ITEM, kindOfJson, type Path, splitJson } from "../json-splitter";
import {
  type Fields,
  firstLine,
  integerOf,
  LabelPool,
  parsePiece,
  refusing,
  toEntry,
  toHeader,
  toReport,
} from "../json-values";
import { type ReadContext, type Reader, type Reading, readingOf } from "../reader";
import { eventsOfFxt, type TraceEvent } from "./fxt";
import { Notices } from "./notices";

const EVENT_PREFIX = "generic-suspend:wake-";
const REPORT_EVENT = `${EVENT_PREFIX}report`;
const SOURCE_EVENT = `${EVENT_PREFIX}source`;
/** A JSON trace need not be in order. One with more text in our events is sorted only in runs of this length. */
const MAX_SORTED_LENGTH = 3 * MIB;

const NO_REPORTS =
  'this trace has no wake reports. Record the category "power", as with `ffx trace start --categories power`, ' +
  "while the device suspends and resumes";

interface OpenReport {
  readonly event: TraceEvent;
  readonly header: ReportHeader;
  readonly count: number;
  readonly entries: ExactEntry[];
}

function openReport(event: TraceEvent): OpenReport {
  const count = Number(integerOf(event.args.entry_count) ?? NaN);
  if (!(count >= 0 && count <= MAX_ENTRIES)) throw new RangeError("args.entry_count is missing, or no count");
  return { event, header: toHeader(event.args, "args"), count, entries: [] };
}

/** Entries that the trace lost count as unreported, so that no answer is sure of itself without them. */
function closeReport({ event: { args }, header, count, entries }: OpenReport): ExactReport {
  const estimated = typeof args.estimated === "string" ? args.estimated.split(",").filter(Boolean) : [];
  if (entries.length < count) {
    header.unreported_wake_report_entries += count - entries.length;
    estimated.push("unreported_wake_report_entries");
  }
  return toReport(header, entries, { ...args, estimated });
}

function* reportsOf(input: Input, events: Iterable<TraceEvent>, context: ReadContext): Generator<ExactReport> {
  let open: OpenReport | undefined;
  const labels = new LabelPool();
  const notices = new Notices((message) => context.notify(input, message));
  const notify = ({ place }: TraceEvent, message: string): void => notices.add(`${place}: ${message}`);
  function* close(): Generator<ExactReport> {
    const report = open;
    open = undefined;
    if (!report) return;
    const { event, entries, count } = report;
    if (entries.length < count)
      notify(event, `the trace has only ${entries.length} of this report's ${plural(count, "entry", "entries")}`);
    yield refusing(input, event.place, () => closeReport(report));
  }
  try {
    for (const event of events) {
      const start = integerOf(event.args.suspend_start_time);
      if (event.name === REPORT_EVENT) {
        yield* close();
        open = refusing(input, event.place, () => openReport(event));
      } else if (open && (start ?? open.header.suspend_start_time) === open.header.suspend_start_time) {
        if (open.entries.length === context.entryRoom) throw refusal(input, noRoomForEntries(context.entryRoom));
        open.entries.push(refusing(input, event.place, () => toEntry(event.args, "args", labels)));
      } else {
        // A bare time that some tool has rounded is a fault of the file, and no lost event.
        refusing(input, event.place, () => toEntry(event.args, "args"));
        notify(event, "skipped an entry whose report is not in the trace");
      }
      if (open?.entries.length === open?.count) yield* close();
    }
  } catch (error) {
    if (!(error instanceof CutOffError)) throw error;
    if (!context.salvage) throw new CutOffError(`${error.message}. --salvage takes the whole reports before that`);
    context.notify(input, `cut off at offset ${input.size}: took the whole reports before that, and left the rest`);
    open = undefined;
  }
  yield* close();
  notices.end();
}

const isOurs = (name: unknown): name is string => name === REPORT_EVENT || name === SOURCE_EVENT;

/** A trace is an object with a list of events, or that list alone. */
const isEvent = (path: Path): boolean =>
  path.at(-1) === ITEM && (path.length === 1 || (path.length === 2 && path[0] === "traceEvents"));

/** Fuchsia's converter writes an argument of the type koid as "#1026", and a pointer as "0x402". */
function withPlainKoid(args: Fields): Fields {
  const { koid } = args;
  const isSpelled = typeof koid === "string" && /^(#\d{1,20}|0x[\da-f]{1,16})$/i.test(koid);
  return isSpelled ? { ...args, koid: BigInt(koid.replace("#", "")) } : args;
}

/** An event, with the process and the time by which it is put in order. Our own traces have a process for each boot. */
type TimedEvent = TraceEvent & { readonly process: unknown; readonly time: number };

function inOrder(events: TimedEvent[]): TimedEvent[] {
  const processes = new Map([...new Set(events.map(({ process }) => process))].map((process, at) => [process, at]));
  const rank = ({ process }: TimedEvent): number => processes.get(process) as number;
  return events.sort((a, b) => rank(a) - rank(b) || a.time - b.time || 0);
}

function* eventsOfJson(input: Input): Generator<TraceEvent> {
  const events: TimedEvent[] = [];
  let [number, length] = [0, 0];
  try {
    for (const piece of splitJson(input, isEvent)) {
      number++;
      if (!piece.text.includes(EVENT_PREFIX)) continue;
      const { name, args, pid, ts } = parsePiece(input, piece) as Fields;
      if (!isOurs(name)) continue;
      const place = `line ${firstLine(piece)}, event ${number}`;
      length += piece.text.length;
      events.push({ name, args: withPlainKoid(Object(args) as Fields), place, process: pid, time: Number(ts) });
      if (length < MAX_SORTED_LENGTH) continue;
      length = 0;
      yield* inOrder(events.splice(0));
    }
  } catch (error) {
    if (error instanceof CutOffError) yield* inOrder(events);
    throw error;
  }
  yield* inOrder(events);
}

const readEvents = (input: Input, events: Iterable<TraceEvent>, context: ReadContext): Reading =>
  readingOf(splitIntoBoots(reportsOf(input, events, context)), NO_REPORTS);

export const jsonTraceReader: Reader = {
  form: "a JSON trace",
  recognises: ({ text }, input) => text !== undefined && kindOfJson(input) === "trace",
  read: (input, context) => readEvents(input, eventsOfJson(input), context),
};

export const fxtReader: Reader = {
  form: "an FXT trace",
  recognises: ({ bytes }) => startsWith(bytes, FXT_MAGIC),
  read(input, context) {
    const onFull = (): void =>
      context.notify(input, "a buffer filled while this trace was recorded, so reports may be missing");
    return readEvents(input, eventsOfFxt(input, isOurs, onFull), context);
  },
};
