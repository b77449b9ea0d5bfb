// What Fuchsia's logs, and the terminal programs that record them, put in front of a line.

/** A line of a log, taken apart. */
export interface LogLine {
  /** The line without its prefix and its colours. The message's own indentation is kept. */
  readonly message: string;
  /** The digits of the device's stamp, in seconds since boot. A date, or a terminal program's stamp, is not one. */
  readonly stamp?: string | undefined;
  /** The prefix itself, the device's if there is one, and else the terminal program's. */
  readonly prefix: string;
}

// eslint-disable-next-line no-control-regex
const TERMINAL_CODE = /\x1b(?:\[[0-?]{0,32}[ -/]?[@-~]|\([A-Z])/g;

const SECONDS = String.raw`\[ {0,8}(\d{1,10}\.\d{1,9})\]`;
const CLOCK = String.raw`(?:\d{2,4}[-/.]\d\d(?:[-/.]\d{2,4})?[ T_]|[A-Z][a-z]{2} [ \d]?\d )?\d\d?:\d\d:\d\d(?:[.,:]\d{1,9})?(?:Z| ?[+-]\d\d:?\d\d| UTC)?`;
const FIELD = String.raw`\[[^[\]]{0,200}\]`;
const SEVERITY = String.raw`(?: ?(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL):|\[[TDIWEF]\])`;

/** The device's own prefix. Whatever stands before it is a terminal program's, or noise. */
const DEVICE_PREFIX = new RegExp(
  String.raw`${SECONDS} \d{1,20}[:.]\d{1,20}>(?: |$)|(?:${SECONDS}|\[${CLOCK}\])(?:(?!${SECONDS})${FIELD}){1,8}?${SEVERITY}(?: |$)`,
);

/** The stamps of minicom, Tera Term, tio, grabserial, `ts` and the like. */
const TERMINAL_STAMP = new RegExp(
  String.raw`^(?:\[(?:(?:[A-Z][a-z]{2} )?${CLOCK}(?: \d{4})?| {0,8}\d+\.\d+)(?: +\d+\.\d+)?\]|${CLOCK}(?: ->|:|>)?)(?:[ \t]|$)`,
);

/** What is left of the serial log's prefix when its stamps have been cut off. */
const THREAD_PREFIX = /^\d{5,20}[:.]\d{5,20}>(?: |$)/;

/** Splits a line, given without its line end. A line with no prefix is all message. */
export function parseLogLine(line: string): LogLine {
  const plain = line.includes("\x1b") ? line.replace(TERMINAL_CODE, "") : line;
  const device = DEVICE_PREFIX.exec(plain);
  if (device) {
    const [prefix] = device;
    return { message: plain.slice(device.index + prefix.length), stamp: device[1] ?? device[2], prefix };
  }
  const prefix = (TERMINAL_STAMP.exec(plain) ?? THREAD_PREFIX.exec(plain))?.[0] ?? "";
  return { message: plain.slice(prefix.length), prefix };
}

/** Whether some line of the text has a device's prefix. */
export const hasDevicePrefix = (text: string): boolean => DEVICE_PREFIX.test(text.replace(TERMINAL_CODE, ""));

/** Who wrote the line, as far as its prefix tells: a process of the serial log, "klog", or "component". */
export function writerOf({ prefix }: LogLine): string | undefined {
  const process = /(?:^|\] )(\d+)[:.]\d+> ?$/.exec(prefix)?.[1];
  if (process !== undefined || !prefix.includes("][")) return process;
  return /\bklog\b/.test(prefix) ? "klog" : "component";
}

const SECOND = 1_000_000_000n;

const nanoseconds = (whole: number | string, fraction = ""): bigint =>
  BigInt(whole) * SECOND + BigInt(fraction.slice(0, 9).padEnd(9, "0"));

/** The device's stamp, in nanoseconds since boot. */
export function bootTimeOf({ stamp }: LogLine): bigint | undefined {
  return stamp === undefined ? undefined : nanoseconds(...(stamp.split(".") as [string, string]));
}

/** The line's stamp in nanoseconds, on whichever clock made it. A time of day without a full date starts again each day. */
export function clockTimeOf({ prefix }: LogLine): bigint | undefined {
  const clock = /(?:(\d{4})[-/.](\d\d)[-/.](\d\d)[ T_])?(\d\d?):(\d\d):(\d\d)(?:[.,:](\d+))?/.exec(prefix);
  if (!clock) {
    const [, whole, fraction] = /^\[ *(\d{1,10})\.(\d+)/.exec(prefix) ?? [];
    return whole === undefined ? undefined : nanoseconds(whole, fraction);
  }
  const [, year = 1970, month = 1, day = 1, hour, minute, second, fraction] = clock;
  // eslint-disable-next-line no-restricted-globals -- Date.UTC reads no clock
  const time = Date.UTC(Number(year), Number(month) - 1, Number(day), Number(hour), Number(minute), Number(second));
  return nanoseconds(time / 1000, fraction);
}

/** Whether the line's stamp starts again at midnight. */
export const isTimeOfDay = (line: LogLine): boolean =>
  /\d:\d\d:/.test(line.prefix) && !/\d{4}[-/.]\d\d[-/.]\d\d[ T_]/.test(line.prefix);
