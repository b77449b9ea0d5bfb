// In which order a dump prints the bytes of a group.
import { fromHex } from "../exact-report";
import { type Dump, DumpError } from "./dump-rows";
import { GDB, HEXDUMP, type Row, XXD } from "./dump-styles";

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

/** Whether the groups are little-endian numbers. Refuses a dump that does not show it. */
export function isSwapped({ style, rows }: Dump): boolean {
  if (style === GDB) return true;
  const wide = rows.find(({ groups }) => (groups[0]?.length ?? 0) > 2);
  if (!wide) return false;
  const width = (wide.groups[0] as string).length;
  if (style.addresses === "none" && rows.every(({ groups }) => groups.length === 1)) return false;

  // The text column is always in memory order.
  const shown = new Set<boolean>();
  for (const row of rows) {
    if (row.text === "") continue;
    const [straight, swapped] = [false, true].map((order) => textOf(bytesOf(row, order)) === row.text);
    if (straight !== swapped) shown.add(swapped === true);
  }
  if (shown.size === 1) return shown.has(true);
  if (shown.size === 0) {
    // hexdump and od print numbers, after at most 7 digits of address. Plain xxd prints pairs in memory order.
    if (style === HEXDUMP && (wide.address as string).length <= 7) return true;
    if (style === XXD && width === 4 && wide.text !== "") return false;
  }
  throw new DumpError(
    wide.line,
    `the byte order of these ${width / 2}-byte groups cannot be told. Dump single bytes, as xxd -g1 does`,
  );
}
