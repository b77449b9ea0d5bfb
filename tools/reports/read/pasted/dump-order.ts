// In which order a dump prints the bytes of a group.
import { fromHex } from "../../exact-report";
import { type Dump, rowsOf } from "./dump-rows";
import { GDB, HEXDUMP, type Row, XXD, ZIRCON } from "./dump-styles";
import { LineError } from "./lines";

/** `swapped`: each group is a little-endian number, so its first byte is printed last. */
export function bytesOf(row: Row, swapped: boolean): Uint8Array {
  const bytes = fromHex(row.groups.join(""));
  if (!swapped) return bytes;
  let at = 0;
  for (const group of row.groups) bytes.subarray(at, (at += group.length / 2)).reverse();
  return bytes;
}

/** The text column that xxd, hexdump and od print for these bytes. */
export function textOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "."))
    .join("")
    .trim();
}

export function unknownOrder({ line, groups: [group = ""] }: Row): LineError {
  const cause = `the byte order of these ${group.length / 2}-byte groups cannot be told`;
  return new LineError(line, `${cause}. Dump single bytes, as xxd -g1 does`);
}

/** Whether the groups are little-endian numbers. Refuses a dump that does not show it. */
export function isSwapped(dump: Dump): boolean {
  const { style } = dump;
  if (style === GDB) return true;
  let wide: Row | undefined;
  let isGrouped = false;
  // The text column is always in memory order.
  const shown = new Set<boolean>();
  for (const row of rowsOf(dump)) {
    isGrouped ||= row.groups.length > 1;
    if ((row.groups[0]?.length ?? 0) <= 2) continue;
    wide ??= row;
    if (row.text === "") continue;
    // Zircon fills the column of a short row with dots.
    const [straight, swapped] = [false, true].map((order) => {
      const text = textOf(bytesOf(row, order));
      return text === (style === ZIRCON ? row.text.slice(0, text.length) : row.text);
    });
    if (straight !== swapped) shown.add(swapped === true);
  }
  if (!wide) return false;
  const width = (wide.groups[0] as string).length;
  // Swapped pairs of bytes can make a sound report. Longer words cannot, so their content can settle it.
  if (style.addresses === "none" && !isGrouped && width > 4) return false;
  if (shown.size === 1) return shown.has(true);
  if (shown.size === 0) {
    // hexdump and od print numbers, after at most 7 digits of address. Plain xxd prints pairs in memory order.
    if (style === HEXDUMP && (wide.address as string).length <= 7) return true;
    if (style === ZIRCON && wide.text !== "") return true;
    if (style === XXD && width === 4 && wide.text !== "") return false;
  }
  throw unknownOrder(wide);
}
