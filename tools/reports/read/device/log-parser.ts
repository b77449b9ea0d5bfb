// Follows the kernel's lines through each suspend, and gathers what they say.
import type { ReportEntry } from "../../../../abi/structs";
import { earlierOf } from "../../../text/time";
import { MAX_ENTRIES } from "../input";
import { bootTimeOf, type LogLine, parseLogLine, writerOf } from "../log-prefix";
import { parseWakeReason } from "./driver-name";
import { BLOCK_LABEL, BlockList, parseBlockLine } from "./log-blocks";
import type { LineSink } from "./log-lines";

export const WOKEN_HEADING = "Wake events triggered after/during suspend:";
export const BLOCKED_HEADING = "begin dump of pending wake events";
export const DRIVER_LINE = "wake vector: ";

const KINDS = [
  ["woken", new RegExp(`${WOKEN_HEADING}$`)],
  ["blocked", new RegExp(`${BLOCKED_HEADING}$`)],
  ["refusing", /^Aborting suspend due to \d+ pending wake events$/],
  ["closing", /^end dump of pending wake events$|^Done resuming non-boot CPUs\.$/],
  ["resuming", /^Resuming non-boot CPUs\.\.\.$/],
  ["starting", /^Active non-boot CPUs before suspend: \w+$/],
  ["entering", /^((Done )?([Ss]uspending|[Tt]aking offline) non-boot CPUs|Attempting to suspend .*boot CPU)\.+$/],
  ["failing", /^Aborting suspend and resuming non-boot CPUs\.\.\.$/],
  ["console", /^Wake events:$/],
  ["booting", /^welcome to Zircon$/],
] as const;

/** Each of those lines has one of these, as has a block. Few and long words make the search fast. */
const MARKS = "ake events|boot CPU|ake vector: |prev reported|to Zircon";
const BETWEEN_LISTS = new RegExp(MARKS, "g");
const IN_LIST = new RegExp(`${MARKS}|${BLOCK_LABEL}`, "g");

const SECOND = 1_000_000_000n;
/** The kernel prints a list in less time than this, and its own lines are never further out of order. */
const MOMENT = 2n * SECOND;
/** The kernel gives up on resuming a CPU after this long. */
const RESUME_TIME = 60n * SECOND;
const RECENT_STAMPS = 32;

/** One suspend, as the log tells it. */
export interface LoggedSuspend {
  readonly outcome: "woken" | "blocked";
  readonly entries: ReportEntry[];
  /** How many more blocks there were, or should have been. */
  readonly lost: number;
  /** Its first line, unless the log lacks those from before the sleep. */
  readonly first: LogLine | undefined;
  readonly heading: LogLine;
  readonly last: LogLine;
  /** The boot times of some lines before the heading, in order. */
  readonly stampsBefore: readonly bigint[];
}

export interface LogListener {
  suspend(suspend: LoggedSuspend): void;
  driver(koid: bigint, name: string, time: bigint | undefined): void;
  reboot(): void;
  notice(line: number, message: string): void;
}

interface List extends Pick<LoggedSuspend, "first" | "heading" | "stampsBefore"> {
  /** The console's list of all sources is no suspend. */
  readonly outcome: LoggedSuspend["outcome"] | "console";
  readonly number: number;
  readonly writer: string | undefined;
  readonly blocks: BlockList;
  /** How many sources the kernel said were pending. */
  readonly announced: number;
  last: LogLine;
  /** The stamp of the last line. */
  time: bigint | undefined;
  hasEnded: boolean;
}

export class LogParser implements LineSink {
  #list: List | undefined;
  /** The first line of a suspend whose heading is yet to come. */
  #first: { readonly line: LogLine; readonly number: number } | undefined;
  #announced = 0;
  #stamps: bigint[] = [];
  /** The kernel's latest stamp, the one before it, and how many lines in a row have been well before both. */
  #kernelTime = 0n;
  #timeBefore = 0n;
  #earlyLines = 0;

  constructor(private readonly listener: LogListener) {}

  get wanted(): RegExp {
    return this.#list ? IN_LIST : BETWEEN_LISTS;
  }

  sample(text: string): void {
    this.#watchTime(parseLogLine(text), false);
  }

  line(text: string, number: number, mayBeCut: boolean): void {
    let line = parseLogLine(text);
    // On a serial line, the kernel may break into a line of another writer.
    if (line.stamp !== undefined && line.message.includes("> ") && !parseBlockLine(line.message.trim())) {
      const inner = parseLogLine(line.message);
      if (inner.stamp !== undefined) line = inner;
    }
    const message = line.message.trim();
    const field = parseBlockLine(message);
    const kind = field ? undefined : KINDS.find(([, pattern]) => pattern.test(message))?.[0];
    const list = this.#list;
    if (field && list && (writerOf(line) ?? list.writer) === (list.writer ?? writerOf(line))) {
      this.#addToList(list, line, () => list.blocks.add(field, number, mayBeCut), number);
      return;
    }
    const time = this.#watchTime(line, kind !== undefined);
    if (kind) this.#follow(kind, line, number);
    else if (message.startsWith("prev reported") && !list) this.#skipStray(number);
    const at = message.indexOf(DRIVER_LINE);
    const driver = at < 0 ? undefined : parseWakeReason(message.slice(at + DRIVER_LINE.length));
    if (driver) this.listener.driver(...driver, time);
  }

  /** For a live log that has gone quiet: ends the list, unless it is seen to be unfinished or a closing line is due. */
  settle(): void {
    const list = this.#list;
    if (list?.outcome !== "woken" || list.blocks.isInBlock) return;
    if (list.hasEnded || (list.first === undefined && list.blocks.entries.length > 0)) this.#close();
  }

  end(): void {
    this.#close();
  }

  #addToList(list: List, line: LogLine, add: () => void, number: number): void {
    const time = line.stamp === list.last.stamp ? list.time : bootTimeOf(line);
    const gap = time === undefined || list.time === undefined ? 0n : time - list.time;
    // Where lines were lost, those of another suspend must not complete this one's block.
    if (list.hasEnded || gap > MOMENT || gap < -MOMENT || list.blocks.entries.length === MAX_ENTRIES) {
      this.#close();
      if (/^\s*prev reported/.test(line.message)) this.#skipStray(number);
      return;
    }
    list.last = line;
    // A block bears out the stamp of its heading.
    this.#timeBefore = time ?? this.#timeBefore;
    list.time = time ?? list.time;
    add();
  }

  #skipStray(number: number): void {
    this.listener.notice(number, "skipped a wake source's block that has no heading above it");
  }

  #follow(kind: (typeof KINDS)[number][0], line: LogLine, number: number): void {
    const list = this.#list;
    if (kind === "resuming" || kind === "closing") {
      if (!list) return;
      const isOwn = (list.outcome === "blocked") === line.message.includes("end dump");
      if (isOwn && (bootTimeOf(line) ?? 0n) - (list.time ?? 0n) < RESUME_TIME)
        [list.last, list.hasEnded] = [line, true];
      if (kind === "closing") this.#close();
      return;
    }
    this.#close();
    if (kind === "starting" || kind === "refusing" || (kind === "blocked" && this.#announced === 0)) this.#dropFirst();
    if (kind === "booting") {
      this.#reboot();
    } else if (kind === "failing") {
      this.listener.notice(number, "a CPU would not stop, so this attempt has no wake source and is not counted");
      this.#first = undefined;
    } else if (kind === "woken" || kind === "blocked" || kind === "console") {
      this.#open(kind, line, number);
    } else {
      if (this.#announced > 0) this.#dropFirst();
      this.#first ??= { line, number };
      if (kind === "refusing") this.#announced = Number(/\d+/.exec(line.message)?.[0]);
    }
  }

  #open(outcome: List["outcome"], heading: LogLine, number: number): void {
    if (outcome === "woken" && this.#announced > 0) this.#dropFirst();
    const blocks = new BlockList((line, fault) => {
      if (outcome !== "console") this.listener.notice(line, `skipped a wake source's block, because ${fault}`);
    });
    const [first, announced, stampsBefore] = [this.#first?.line, this.#announced, this.#stamps];
    const [writer, time] = [writerOf(heading), bootTimeOf(heading)];
    // prettier-ignore
    this.#list = { outcome, number, writer, blocks, announced, first, heading, stampsBefore, last: heading, time, hasEnded: false };
    [this.#first, this.#announced, this.#stamps] = [undefined, 0, []];
  }

  #dropFirst(): void {
    if (this.#first) this.listener.notice(this.#first.number, "skipped a suspend whose list of wake events is missing");
    [this.#first, this.#announced] = [undefined, 0];
  }

  #close(): void {
    const list = this.#list;
    this.#list = undefined;
    if (!list || list.outcome === "console") return;
    const { outcome, blocks, first, heading, last, stampsBefore, hasEnded } = list;
    blocks.endBlock();
    const { entries, skipped } = blocks;
    // A log that has the lines before a sleep also has those after the list.
    const isCut = !hasEnded && (outcome === "blocked" || first !== undefined || entries.length === 0);
    if (isCut && skipped === 0)
      this.listener.notice(list.number, "this list of wake events has no end, and may lack some");
    const missing = isCut ? Math.min(Math.max(list.announced, 1), MAX_ENTRIES) - entries.length : 0;
    this.listener.suspend({ outcome, entries, lost: Math.max(skipped, missing), first, heading, last, stampsBefore });
  }

  /** Stamps that go back tell of a reboot. Only the kernel's log is in order, and noise may spoil one stamp of it. */
  #watchTime(line: LogLine, isOfSuspend: boolean): bigint | undefined {
    const time = bootTimeOf(line);
    if (time === undefined) return undefined;
    if (isOfSuspend || writerOf(line) !== "component") {
      const isEarly = time + MOMENT < this.#kernelTime && (time < this.#timeBefore || this.#timeBefore === 0n);
      this.#earlyLines = isEarly ? this.#earlyLines + 1 : 0;
      if (isEarly && !isOfSuspend && this.#earlyLines < 2 && time >= SECOND) return time;
      if (isEarly) this.#reboot();
      [this.#timeBefore, this.#kernelTime] = [this.#kernelTime, time];
      // A list may have no closing line, and searching for its blocks is slow.
      if (earlierOf(time, this.#timeBefore) > (this.#list?.time ?? time) + RESUME_TIME) this.#close();
    }
    if (this.#stamps.push(time) > RECENT_STAMPS) this.#stamps.shift();
    return time;
  }

  #reboot(): void {
    this.#close();
    if (this.#first) this.listener.notice(this.#first.number, "the device rebooted before it woke from this suspend");
    [this.#first, this.#announced, this.#stamps, this.#kernelTime, this.#earlyLines] = [undefined, 0, [], 0n, 0];
    this.listener.reboot();
  }
}
