// This folder reads what a Fuchsia device gives: its kernel log, Inspect and traces. This file is the log's reader.
import type { ExactReport } from "../../exact-report";
import type { Input } from "../input";
import { startsAsKnownJson } from "../json-splitter";
import { hasDevicePrefix } from "../log-prefix";
import { type Reader, type Reading, readingOf } from "../reader";
import { byteChunks, CHUNK_SIZE } from "../text-chunks";
import { LogHistory } from "./log-history";
import { LineFinder } from "./log-lines";
import { BLOCKED_HEADING, DRIVER_LINE, LogParser, WOKEN_HEADING } from "./log-parser";

export const NO_HEADING =
  `no line says "${WOKEN_HEADING}" or "${BLOCKED_HEADING}". ` +
  "Record the serial console, or `ffx log` with the kernel's lines, while the device suspends and resumes";
export const NO_SUSPEND = `this log has no suspend: ${NO_HEADING}`;

const OUR_LINE = new RegExp(`${WOKEN_HEADING}|${BLOCKED_HEADING}|${DRIVER_LINE}koid:|prev reported +: (yes|no)`);
const TELLING_SIZE = 128;
const LONGEST_MARK = WOKEN_HEADING.length;

/** Noise at boot can look like a byte-order mark, or like UTF-16, so only a run of its characters counts. */
function encodingOf(bytes: Uint8Array): string {
  for (let at = bytes.indexOf(0), run = 0; at >= 0 && at + 1 < bytes.length;) {
    const next = bytes[at + 1] as number;
    const isCharacter = bytes[at] === 0 && next >= 0x20 && next < 0x7f;
    run = isCharacter ? run + 1 : 0;
    if (run === 12) return at % 2 === 0 ? "utf-16be" : "utf-16le";
    at = isCharacter ? at + 2 : bytes.indexOf(0, at + 1);
  }
  return "utf-8";
}

/** Turns a log's bytes into text, a piece at a time. */
function logDecoder(head: Uint8Array): (bytes: Uint8Array) => string {
  const encoding = encodingOf(head);
  const [streaming, whole] = [new TextDecoder(encoding), new TextDecoder(encoding)];
  let isBetweenCharacters = true;
  return (bytes) => {
    // A decoder that has never streamed is several times as fast.
    const endsWhole = encoding === "utf-8" && (bytes.at(-1) ?? 0x80) < 0x80;
    const text = isBetweenCharacters && endsWhole ? whole.decode(bytes) : streaming.decode(bytes, { stream: true });
    isBetweenCharacters = endsWhole;
    return text;
  };
}

/** Reads a log as its bytes arrive. */
export class LogStream {
  readonly #history: LogHistory;
  readonly #parser: LogParser;
  readonly #lines: LineFinder;
  /** The first bytes wait until there are enough to show the encoding. */
  #start: Uint8Array = new Uint8Array(0);
  #decode: ((bytes: Uint8Array) => string) | undefined;

  /** `onReport` gets each report as soon as its lines are complete. */
  constructor(notify: (message: string) => void, onReport?: (report: ExactReport) => void) {
    this.#history = new LogHistory(notify, onReport);
    this.#parser = new LogParser(this.#history);
    this.#lines = new LineFinder(this.#parser);
  }

  write(bytes: Uint8Array): void {
    if (!this.#decode) {
      const start = this.#start.length === 0 ? bytes : Uint8Array.from([...this.#start, ...bytes]);
      this.#start = start;
      if (start.length >= TELLING_SIZE) this.#lines.write((this.#decode = logDecoder(start))(start));
      return;
    }
    this.#lines.write(this.#decode(bytes));
  }

  /** Says that the log has gone quiet, so that a list with no closing line is complete. */
  settle(): void {
    this.#parser.settle();
  }

  end(): Reading {
    if (!this.#decode) this.#lines.write(logDecoder(this.#start)(this.#start));
    this.#lines.end();
    this.#parser.end();
    this.#history.end();
    return readingOf(this.#history.boots, NO_SUSPEND);
  }
}

/** Whether the input starts as a device's log does, with or without a suspend in it. */
export function startsAsLog(input: Input): boolean {
  const head = input.read(0, CHUNK_SIZE);
  return hasDevicePrefix(logDecoder(head)(head));
}

export function hasOurLine(input: Input): boolean {
  let decode: ((bytes: Uint8Array) => string) | undefined;
  let tail = "";
  for (const bytes of byteChunks(input)) {
    const text = tail + (decode ??= logDecoder(bytes))(bytes);
    if (OUR_LINE.test(text)) return true;
    tail = text.slice(-LONGEST_MARK);
  }
  return false;
}

export const logReader: Reader = {
  form: "a kernel log",
  // A log may hold what a command printed, such as Inspect, and JSON may quote a log.
  recognises: (_, input) => !startsAsKnownJson(input) && hasOurLine(input),
  read(input, context) {
    const log = new LogStream((message) => context.notify(input, message));
    for (const bytes of byteChunks(input)) log.write(bytes);
    return log.end();
  },
};
