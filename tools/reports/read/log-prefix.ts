// What Fuchsia's logs, and the terminal programs that record them, put in front of a line.

/** A line of a log, taken apart. */
export interface LogLine {
  /** The line without its prefix and its colours. The message's own indentation is kept. */
  readonly message: string;
  /** The digits of the device's stamp, in seconds since boot. A date, or a terminal program's stamp, is not one. */
  readonly stamp?: string | undefined;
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

/** Splits a line, given without its line end. A line with no prefix is all message. */
export function parseLogLine(line: string): LogLine {
  const plain = line.includes("\x1b") ? line.replace(TERMINAL_CODE, "") : line;
  const device = DEVICE_PREFIX.exec(plain);
  if (device) return { message: plain.slice(device.index + device[0].length), stamp: device[1] ?? device[2] };
  return { message: plain.replace(TERMINAL_STAMP, "") };
}
