import { ZX_TIME_INFINITE } from "../../../abi/constants";
import { type Activity, ActivityLog, spansOf } from "../explain/activity";
import { fullName } from "../explain/names";
import type { Recording } from "../explain/recording";
import type { JudgedReport } from "../explain/suspend";
import { laterOf } from "../../text/time";
import { type Track, TraceWriter } from "./fxt-records";

/** Open spans nest, each inside the last, so a track can show only a few. */
const MAX_OPEN_SPANS = 16;
/** Past this many sources the oldest tracks are forgotten, and a source that comes back gets a new one. */
const MAX_TRACKS = 50_000;
const CHUNK_SIZE = 1 << 16;

/** A trace has no place for a time before boot, or for an infinite one. */
const isOnTimeline = (time: bigint): boolean => time >= 0n && time !== ZX_TIME_INFINITE;

const keyOf = ({ boot, entry }: Activity): string => `${boot} ${entry.koid}`;

/** The sources that have too many unacknowledged entries for all their spans to be left open. */
function crowdedSources(recording: Recording): Set<string> {
  const openSpans = new Map<string, number>();
  const crowded = new Set<string>();
  const log = new ActivityLog((activity) => {
    if (spansOf(activity.entry).at(-1)?.to !== undefined) return;
    if (openSpans.size === MAX_TRACKS) openSpans.clear();
    const key = keyOf(activity);
    const count = (openSpans.get(key) ?? 0) + 1;
    openSpans.set(key, count);
    if (count > MAX_OPEN_SPANS) crowded.add(key);
  });
  for (const report of recording.reports()) log.add(report);
  log.flush();
  return crowded;
}

/** The events of Fuchsia's suspend driver. */
function writeReport(trace: TraceWriter, track: Track, { header, entries, roles, suspend }: JudgedReport): void {
  const { report_time: end, suspend_start_time: start } = header;
  const time = isOnTimeline(end) ? end : 0n;
  if (isOnTimeline(start) && start <= time) trace.event(track, "generic-suspend:suspend", start, {}, time);
  trace.event(track, "generic-suspend:wake-report", time, { ...header, entry_count: entries.length });
  for (const [index, entry] of entries.entries()) {
    const during =
      roles[index] !== "pending" && entry.last_signal_time >= (suspend?.header ?? header).suspend_start_time;
    const { koid, name, initial_signal_time, last_signal_time, last_ack_time, signal_count, flags } = entry;
    const fields = { koid, name, initial_signal_time, last_signal_time, last_ack_time, signal_count, flags };
    const values = { ...fields, suspend_start_time: start, signaled_during_suspend: during };
    trace.event(track, "generic-suspend:wake-source", time, values);
  }
}

/** A source's track, and the time up to which it is drawn. */
interface SourceTrack extends Track {
  busyUntil: bigint;
}

function writeActivity(trace: TraceWriter, track: SourceTrack, activity: Activity, isCrowded: boolean): void {
  const { entry, reportTime } = activity;
  const values = { koid: entry.koid, signal_count: entry.signal_count };
  const spans = spansOf(entry);
  if (spans[0]?.from !== entry.initial_signal_time && isOnTimeline(entry.initial_signal_time)) {
    trace.event(track, "first signal", entry.initial_signal_time, values);
  }
  for (const { from, to } of spans) {
    if (!isOnTimeline(from)) continue;
    const end = to ?? (isCrowded ? laterOf(from, reportTime) : "open");
    if (from < track.busyUntil || end === ZX_TIME_INFINITE) {
      // Spans on a track must not overlap, and only wrong timestamps make them.
      trace.event(track, "signal", from, values);
      continue;
    }
    trace.event(track, to === undefined ? "signaled, ack not reported" : "signaled", from, values, end);
    track.busyUntil = end === "open" ? from : end;
  }
}

/** A process for each boot, with a track for the suspends and one for each source. */
export function* writeFxt(recording: Recording): Generator<Uint8Array> {
  const crowded = crowdedSources(recording);
  const trace = new TraceWriter("power");
  const tracks = new Map<string, SourceTrack>();
  let lastId = 0;
  let suspends: Track | undefined;
  let boot = 0;
  const log = new ActivityLog((activity) => {
    const key = keyOf(activity);
    let track = tracks.get(key);
    if (!track) {
      if (tracks.size === MAX_TRACKS) tracks.clear();
      tracks.set(key, (track = { process: (suspends as Track).process, thread: ++lastId, busyUntil: 0n }));
      trace.nameTrack(track, fullName(activity.entry));
    }
    writeActivity(trace, track, activity, crowded.has(key));
  });
  for (const report of recording.reports()) {
    if (!suspends || report.boot !== boot) {
      log.flush();
      boot = report.boot;
      suspends = { process: ++lastId, thread: lastId };
      trace.nameProcess(suspends.process, `boot ${boot}`);
      trace.nameTrack(suspends, "suspends");
    }
    writeReport(trace, suspends, report);
    log.add(report);
    if (trace.size >= CHUNK_SIZE) yield trace.take();
  }
  log.flush();
  yield trace.take();
}
