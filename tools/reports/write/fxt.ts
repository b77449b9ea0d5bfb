// Writes a trace: the reports on one track, and what each source did on a track of its own.
import { ZX_TIME_INFINITE } from "../../../abi/constants";
import { laterOf } from "../../text/time";
import { type Activity, ActivityLog, spansOf } from "../explain/activity";
import { fullName } from "../explain/names";
import type { Recording } from "../explain/recording";
import { keyOfKoid, type KoidKey } from "../int64";
import { type EventKind, type Track, TraceWriter } from "./fxt-records";
import { isOnTimeline, writeReport } from "./fxt-report";
import { CHUNK_SIZE } from "./text-buffer";

/** Open spans nest, each inside the last, so a track can show only a few. */
const MAX_OPEN_SPANS = 16;
/** Counting them takes a walk of its own, so a trace of more reports and entries than this has none. */
const MAX_COUNTED = 20_000;
/** Past this many sources the oldest tracks are forgotten, and a source that comes back gets a new one. */
const MAX_TRACKS = 50_000;

const sourceEvent = (name: string): EventKind => ({ name, keys: ["koid", "signal_count"] });
const FIRST_SIGNAL = sourceEvent("first signal");
const SIGNAL = sourceEvent("signal");
const ANSWERED = sourceEvent("signaled");
const UNANSWERED = sourceEvent("signaled, ack not reported");

const keyOf = ({ boot, entry }: Activity): string => `${boot} ${entry.koid}`;

/** Tells whether a source has too many unacknowledged entries for their spans to be left open. */
function crowding(recording: Recording): (activity: Activity) => boolean {
  const openSpans = new Map<string, number>();
  const log = new ActivityLog((activity) => {
    if (spansOf(activity.entry).at(-1)?.to !== undefined) return;
    openSpans.set(keyOf(activity), (openSpans.get(keyOf(activity)) ?? 0) + 1);
  });
  let count = 0;
  for (const report of recording.reports()) {
    count += 1 + report.entries.length;
    if (count > MAX_COUNTED) return () => true;
    log.add(report);
  }
  log.flush();
  return (activity) => (openSpans.get(keyOf(activity)) ?? 0) > MAX_OPEN_SPANS;
}

/** A source's track, and the time up to which it is drawn. */
interface SourceTrack extends Track {
  readonly isCrowded: boolean;
  busyUntil: bigint;
}

function writeActivity(trace: TraceWriter, track: SourceTrack, { entry, reportTime }: Activity): void {
  const { koid, signal_count: count, initial_signal_time: first } = entry;
  const spans = spansOf(entry);
  if (spans[0]?.from !== first && isOnTimeline(first))
    trace.begin(track, FIRST_SIGNAL, first).koid(koid).uint32(count).end();
  for (const { from, to } of spans) {
    if (!isOnTimeline(from)) continue;
    const end = to ?? (track.isCrowded ? laterOf(from, reportTime) : undefined);
    if (from < track.busyUntil || end === ZX_TIME_INFINITE) {
      // Spans on a track must not overlap, and only wrong timestamps make them.
      trace.begin(track, SIGNAL, from).koid(koid).uint32(count).end();
      continue;
    }
    trace.begin(track, to === undefined ? UNANSWERED : ANSWERED, from);
    trace.koid(koid).uint32(count);
    trace.end(end ?? "open");
    track.busyUntil = end ?? from;
  }
}

/** A process for each boot, with a track for the suspends and one for each source. */
export function* writeFxt(recording: Recording): Generator<Uint8Array> {
  const isCrowded = crowding(recording);
  const trace = new TraceWriter("power");
  const tracks = new Map<KoidKey, SourceTrack>();
  let lastId = 0;
  let suspends: Track | undefined;
  let boot = 0;
  const log = new ActivityLog((activity) => {
    const key = keyOfKoid(activity.entry.koid);
    let track = tracks.get(key);
    if (!track) {
      if (tracks.size === MAX_TRACKS) tracks.clear();
      track = { process: (suspends as Track).process, thread: ++lastId, isCrowded: isCrowded(activity), busyUntil: 0n };
      tracks.set(key, track);
      trace.nameTrack(track, fullName(activity.entry));
    }
    writeActivity(trace, track, activity);
  });
  for (const { reports } of recording) {
    for (const report of reports) {
      if (!suspends || report.boot !== boot) {
        log.flush();
        tracks.clear();
        boot = report.boot;
        suspends = { process: ++lastId, thread: lastId };
        trace.nameProcess(suspends.process, `boot ${boot}`);
        trace.nameTrack(suspends, "suspends");
      }
      writeReport(trace, suspends, report);
      log.add(report);
      if (trace.size >= CHUNK_SIZE) yield trace.take();
    }
  }
  log.flush();
  yield trace.take();
}
