// How each tool prints a line of memory.
import type { Addresses } from "./dumped";

/** One line of a dump. */
export interface Row {
  readonly line: number;
  readonly address: string | undefined;
  /** The groups of hexadecimal digits, without any `0x`. */
  readonly groups: string[];
  /** The column that shows the same bytes as characters. */
  readonly text: string;
}

export interface Style {
  readonly name: string;
  /** Splits a line into `address`, `data` and `text`. A line that fits but has other data than groups is damaged. */
  readonly pattern: RegExp;
  readonly separator: RegExp;
  /** A group, with its digits in the first capture. */
  readonly group: RegExp;
  readonly addresses: Addresses;
}

const WORD = String.raw`([\da-f]{2}|[\da-f]{4}|[\da-f]{8}|[\da-f]{16})`;
const BARE = /^((?:[\da-f]{2})+)$/i;

export const GDB: Style = {
  name: "gdb",
  pattern: /^0x(?<address>[\da-f]{1,16})(?: ?<.*>)?:\s*(?<data>.*)$/i,
  separator: /\s+/,
  group: new RegExp(`^0x${WORD}$`, "i"),
  addresses: "memory",
};

/** Also Zircon's `hexdump8`, and lldb. */
export const ZXDB: Style = {
  name: "zxdb or hexdump8",
  pattern: /^0x(?<address>[\da-f]{1,16}):\s+(?<data>[^|]*?)-?(?:(?:\s\s\|?|\|)(?<text>.*))?$/i,
  separator: /[ -]/,
  group: /^([\da-f]{2})$/i,
  addresses: "memory",
};

/** Zircon's `hexdump`, in the kernel and in its `pretty` library, prints 32-bit numbers. */
export const ZIRCON: Style = {
  name: "Zircon's hexdump",
  pattern: /^0x(?<address>[\da-f]{8,16}): (?<data>[^|]*)(?:\|(?<text>.*?)\|?)?$/i,
  separator: / /,
  group: /^([\da-f]{8})$/i,
  addresses: "memory",
};

export const XXD: Style = {
  name: "xxd",
  pattern: /^(?<address>[\da-f]{6,16}):\s+(?<data>.*?)(?:\s\s(?<text>.*))?$/i,
  separator: / /,
  group: BARE,
  addresses: "offsets",
};

/** Both end with a line that has only an address. */
export const HEXDUMP: Style = {
  name: "hexdump or od",
  pattern: /^(?<address>[\da-f]{6,8})(?:\s+(?<data>[^|>]*)(?:[|>](?<text>.*?)[|<]?)?)?$/i,
  separator: /\s+/,
  group: new RegExp(`^${WORD}$`, "i"),
  addresses: "offsets",
};

/** Digits and nothing else. The last three let in a line with a bad character, so that it is refused, not skipped. */
const PLAIN_STARTS = [
  /[\da-f]+$/,
  /[\da-f?]{2,16}(?: [\da-f?]{2,16})+$/,
  /.{0,4}[\da-f]{12}/,
  /[\da-f]{4}\S{12,}$/,
  /(?:\S{2} ){7}/,
];

const PLAIN: Style = {
  name: "xxd -p",
  pattern: new RegExp(`^(?=${PLAIN_STARTS.map(({ source }) => source).join("|")})(?<data>.*)$`, "i"),
  separator: /\s+/,
  group: BARE,
  addresses: "none",
};

/** A line that fits two styles equally well belongs to the first. */
export const STYLES = [GDB, ZXDB, ZIRCON, XXD, HEXDUMP, PLAIN];

/** What a program prints before an address, such as `[suspend.cc(88)] ` or `wake: `. */
const TAGS = /^(?:\[[^\]]{1,200}\]:? ?|(?![\da-fx]+:)[\w.-]{1,64}: ){1,4}(?=(?:0x)?[\da-f]{6,16}(?:[: ]|$))/i;

/** The same before plain digits, if there are too many of them for a checksum in a title. */
const LABEL = /^.{0,200}?[:=\]] ?(?=[\da-f]{130}|(?:[\da-f]{2} ){23})/i;

/** The row, or the piece that spoils it, or nothing if the line is not of this style. */
export function parseRow(style: Style, content: string, line: number): Row | string | undefined {
  const parts = style.pattern.exec(style === PLAIN ? content.replace(LABEL, "") : content.replace(TAGS, ""))?.groups;
  if (!parts) return undefined;
  const data = parts.data?.trim() ?? "";
  const groups: string[] = [];
  for (const piece of data === "" ? [] : data.split(style.separator)) {
    const digits = style.group.exec(piece)?.[1];
    // Only xxd ends a line with a narrower group.
    const width = groups[0]?.length ?? 0;
    if (!digits || (width > 0 && (style === XXD ? digits.length > width : digits.length !== width))) return piece;
    if (groups.length > 0 && groups.at(-1)?.length !== width) return groups.at(-1);
    groups.push(digits);
  }
  return { line, address: parts.address, groups, text: parts.text?.trim() ?? "" };
}

export const sizeOf = (row: Row): number => row.groups.reduce((digits, group) => digits + group.length, 0) / 2;
