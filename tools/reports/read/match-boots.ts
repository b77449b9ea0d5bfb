// No file says which boot it is of. This works out which boots of several files are the same one.
import { ZX_TIME_INFINITE } from "../../../abi/constants";
import { InputError } from "../../text/input-error";
import { earlierOf, laterOf } from "../../text/time";
import type { ExactReport } from "../exact-report";
import { type Boot, reportsOf } from "./boots";
import {
  contradict,
  isExact,
  isSameSuspend,
  mergeBoots,
  overlap,
  slackOf,
  STAMP_SLACK,
  startOf,
} from "./merge-reports";

const MAX_BOOTS = 5000;
/** Boots of different files that cover the same time are compared report by report. */
const MAX_COMPARISONS = 100_000;
/** The activity governor speaks of a wake within this time of its report. */
const RESUME_DELAY = 1_000_000_000n;
/** So many reports of each, where two overlap, are enough to tell. */
const PROBES = 64;
const MAX_SOURCES = 10_000;

/** A boot as one file tells it. */
interface Part {
  readonly boot: Boot;
  readonly file: number;
  readonly isFirstOfFile: boolean;
  readonly isLastOfFile: boolean;
  /** The time that it covers. */
  readonly from: bigint;
  readonly to: bigint;
  /** The kernel's name for each koid. */
  readonly sources: Map<bigint, string>;
}

type Kinship = "same" | "likely" | "different" | "unknown";

function partOf(boot: Boot, file: number, isFirstOfFile: boolean, isLastOfFile: boolean): Part {
  const sources = new Map<bigint, string>();
  let [from, to] = [boot.resumes?.[0] ?? ZX_TIME_INFINITE, boot.resumes?.at(-1) ?? -1n];
  for (const report of reportsOf(boot)) {
    [from, to] = [earlierOf(from, startOf(report)), laterOf(to, report.header.report_time)];
    for (const { koid, name } of report.entries) if (sources.size < MAX_SOURCES) sources.set(koid, name);
  }
  return { boot, file, isFirstOfFile, isLastOfFile, from, to, sources };
}

/** The position of the first report that was made at or after this time. */
function seek({ store, start, end }: Boot, time: bigint): number {
  let [low, high] = [start, end];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (store.at(middle).header.report_time < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

const reportsAt = (boot: Boot, from: number, count: number): ExactReport[] => [
  ...reportsOf({ ...boot, start: Math.max(from, boot.start), end: Math.min(from + count, boot.end) }),
];

/** Entries are exact to the nanosecond, so a shared suspend proves one boot. Two suspends at once prove two. */
function byReports(a: Part, b: Part): Kinship {
  const slack = laterOf(slackOf(a.boot), slackOf(b.boot));
  let kinship: Kinship = "unknown";
  for (const report of reportsAt(a.boot, seek(a.boot, b.from), PROBES)) {
    const neighbours = reportsAt(b.boot, seek(b.boot, report.header.report_time) - 2, 4);
    if (neighbours.some((other) => isSameSuspend(report, other, slack))) {
      // An estimate may be matched by its times alone, so the first match is proof only with its entries.
      if (report.entries.length > 0 || isExact(report)) return "same";
    } else if (neighbours.some((other) => slack === STAMP_SLACK && overlap(report, other) > slack)) {
      kinship = "different";
    }
  }
  return kinship;
}

/** Whether most of the resumes that one knows of, in the time that both cover, follow a suspend of the other. */
function byResumes(a: Part, b: Part): Kinship {
  const { store, start, end, resumes: others = [] } = b.boot;
  const resumes = (a.boot.resumes ?? [])
    .filter((time) => time >= b.from && time <= b.to + RESUME_DELAY)
    .slice(0, PROBES);
  const matches = resumes.filter((time) => {
    const position = seek(b.boot, time + STAMP_SLACK) - 1;
    if (position >= start && position < end && time - store.at(position).header.report_time < RESUME_DELAY) return true;
    return others.some((other) => other - time < RESUME_DELAY && time - other < RESUME_DELAY);
  });
  if (resumes.length === 0) return "unknown";
  if (2 * matches.length > resumes.length) return "likely";
  return b.boot.isUnbroken ? "different" : "unknown";
}

const areApart = (a: Part, b: Part): boolean => a.to + RESUME_DELAY < b.from || b.to + RESUME_DELAY < a.from;

function kinshipOf(a: Part, b: Part): Kinship {
  if (a.file === b.file) return "different";
  const bothWays = (test: typeof byReports): Kinship[] => (areApart(a, b) ? [] : [test(a, b), test(b, a)]);
  const shared = bothWays(byReports);
  // Two simulated nights may start alike to the nanosecond, and part only later.
  if (shared.includes("same")) return contradict(a.boot, b.boot) ? "different" : "same";
  if (shared.includes("different")) return "different";
  if (a.boot.era && b.boot.era && a.boot.era !== b.boot.era) return "different";
  for (const [koid, name] of a.sources) if ((b.sources.get(koid) ?? name) !== name) return "different";
  for (const [koid, name] of a.boot.names ?? []) if ((b.boot.names?.get(koid) ?? name) !== name) return "different";
  const resumed = bothWays(byResumes).find((kinship) => kinship !== "unknown");
  if (resumed) return resumed;
  if (a.from > a.to || b.from > b.to) return a.isLastOfFile && b.isLastOfFile ? "unknown" : "different";
  // A file that goes on to a reboot has told the end of the boot before it, and the start of the next.
  if (a.to <= b.from) return a.isLastOfFile && b.isFirstOfFile ? "unknown" : "different";
  if (b.to <= a.from) return b.isLastOfFile && a.isFirstOfFile ? "unknown" : "different";
  return lacks(a, b) || lacks(b, a) ? "different" : "unknown";
}

/** Whether one has a suspend at a time of which the other tells everything. */
function lacks(whole: Part, other: Part): boolean {
  if (!whole.boot.isUnbroken || whole.boot.start === whole.boot.end) return false;
  const [report] = reportsAt(other.boot, seek(other.boot, whole.from + 1n), 1);
  return report !== undefined && report.header.suspend_start_time < whole.to;
}

const longerOf = (a: Part, b: Part): Part => (b.to - b.from > a.to - a.from ? b : a);

/** Joins the parts that share a suspend first, then those whose resumes agree, and then those that nothing sets apart. */
function group(parts: readonly Part[]): Part[][] {
  const groups = new Map(parts.map((part) => [part, [part]]));
  const join = (a: Part, b: Part, mayJoin: (x: Part, y: Part) => boolean): void => {
    const [these, those] = [groups.get(a) as Part[], groups.get(b) as Part[]];
    if (these === those || !these.every((x) => those.every((y) => mayJoin(x, y)))) return;
    for (const part of those) {
      these.push(part);
      groups.set(part, these);
    }
  };
  /** A short file may agree with two long ones that disagree with each other. */
  const groupsContradict = (a: Part, b: Part): boolean => {
    const [x, y] = [a, b].map((part) => (groups.get(part) as Part[]).reduce(longerOf)) as [Part, Part];
    return (x !== a || y !== b) && contradict(x.boot, y.boot);
  };
  const likely: [Part, Part][] = [];
  parts.forEach((b, at) => {
    for (const a of parts.slice(0, at)) {
      if (groups.get(a) === groups.get(b) || areApart(a, b)) continue;
      const kinship = kinshipOf(a, b);
      if (kinship === "same" && !groupsContradict(a, b)) join(a, b, (x, y) => x.file !== y.file);
      if (kinship === "likely") likely.push([a, b]);
    }
  });
  const mayBeOne = (x: Part, y: Part): boolean => kinshipOf(x, y) !== "different";
  for (const [a, b] of likely) join(a, b, mayBeOne);
  parts.forEach((b, at) => {
    // The group of the nearest file before it is the likeliest.
    const earlier = new Map(
      parts
        .slice(0, at)
        .reverse()
        .map((a) => [groups.get(a), a]),
    );
    for (const a of earlier.values()) join(a, b, mayBeOne);
  });
  return [...new Set(groups.values())];
}

/** Each file's own order holds, then a snapshot's, then that in which the files were given. */
function inOrder(groups: Part[][], parts: readonly Part[]): Part[][] {
  const groupOf = new Map(groups.flatMap((members) => members.map((part) => [part, members] as const)));
  const before = new Map(parts.map((part, at) => [part, part.isFirstOfFile ? undefined : parts[at - 1]]));
  const ordered = new Set<Part[]>();
  const isPrevious = (members: Part[]): number => Number(members.some(({ boot }) => boot.era === "previous"));
  const left = groups.sort((a, b) => isPrevious(b) - isPrevious(a));
  const isReady = (members: Part[]): boolean =>
    members.every((part) => part.isFirstOfFile || ordered.has(groupOf.get(before.get(part) as Part) as Part[]));
  while (left.length > 0) ordered.add(left.splice(Math.max(0, left.findIndex(isReady)), 1)[0] as Part[]);
  return [...ordered];
}

/** The boots of several files as one history, in which each boot and each suspend comes once. */
export function matchBoots(files: readonly (readonly Boot[])[]): Boot[] {
  const telling = files.map((boots) => boots.filter(({ start, end, names }) => start < end || names?.size));
  const count = telling.reduce((sum, boots) => sum + boots.length, 0);
  if (count > MAX_BOOTS)
    throw new InputError(`these files tell of ${count} boots in all, more than the limit of ${MAX_BOOTS}`);
  const parts = telling.flatMap((boots, file) =>
    boots.map((boot, at) => partOf(boot, file, at === 0, at === boots.length - 1)),
  );
  const rivals = (a: Part): number => parts.filter((b) => a.file < b.file && !areApart(a, b)).length;
  if (parts.reduce((sum, part) => sum + rivals(part), 0) > MAX_COMPARISONS) {
    throw new InputError(
      `these files have more than the limit of ${MAX_COMPARISONS} pairs of boots that overlap in time. Give fewer at once`,
    );
  }
  return inOrder(group(parts), parts).map((members) => mergeBoots(members.map(({ boot }) => boot)));
}
