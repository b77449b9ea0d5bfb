// What a call's memory should hold, and where it does not.
import { viewOf } from "../../abi/bytes";
import type { Layout } from "../../abi/c-type";
import { ZX_TIME_INFINITE } from "../../abi/constants";
import { zx_koid_t } from "../../abi/integers";
import { quote } from "../text/printable";
import { type Datum, type Fields, KOID_PLACEHOLDER } from "./program";

export interface Difference {
  place: string;
  expected: string;
  actual: string;
}

/** The koid of the object behind a named handle, if the target has told it. */
export type KoidOf = (name: string) => bigint | undefined;

interface Leaf {
  place: string;
  layout: Layout;
  start: number;
  end: number;
  /** For a koid, the handle by which the program knows it. */
  handle?: string;
}

/** Fills every buffer. It is not 0, so that a field left unwritten shows. */
export const FILL = 0xaa;

/** Stands in a difference for bytes that were, or must be, left alone. */
export const UNTOUCHED = "untouched";

const encoder = new TextEncoder();
const scratch = new Uint8Array(256);
const scratchView = viewOf(scratch);

const showBytes = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex").replace(/..\B/g, "$& ");

function showLeaf({ layout }: Leaf, bytes: Uint8Array): string {
  if (bytes.length < layout.size) return showBytes(bytes);
  if (layout.kind !== "integer") return quote(new TextDecoder().decode(bytes).replace(/\0+$/, ""));
  const bits = bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
  if (layout.signed && bits === ZX_TIME_INFINITE) return "ZX_TIME_INFINITE";
  return String(layout.signed ? BigInt.asIntN(8 * layout.size, bits) : bits);
}

/** The expected bytes of a block of memory. Whatever is left unspecified takes the bytes that are really there. */
export class Image {
  private readonly leaves: Leaf[] = [];

  constructor(
    readonly bytes: Uint8Array,
    private readonly actual: Uint8Array,
    private readonly koidOf: KoidOf,
  ) {}

  /** Writes `value` at `start`, as far as `limit`. */
  put(place: string, layout: Layout, value: Datum | undefined, start: number, limit: number): void {
    const end = Math.min(start + layout.size, limit);
    if (start >= end) return;
    const known = typeof value === "string" && layout === zx_koid_t ? this.koidOf(value) : value;
    if (known === undefined || known === null) {
      this.bytes.set(this.actual.subarray(start, end), start);
    } else if (typeof known !== "object") {
      if (typeof known === "bigint") scratchView.setBigInt64(0, known, true);
      else encoder.encodeInto(known, scratch.fill(0, 0, layout.size));
      for (let at = start; at < end; at++) this.bytes[at] = scratch[at - start] as number;
      this.leaves.push({ place, layout, start, end, handle: known === value ? undefined : (value as string) });
    } else if (layout.kind === "array") {
      for (let index = 0; index < layout.length; index++) {
        const at = start + index * layout.element.size;
        this.put(`${place}[${index}]`, layout.element, (known as Datum[])[index], at, limit);
      }
    } else if (layout.kind === "struct" || layout.kind === "union") {
      const fields = known as Fields;
      const given = layout.kind === "union" ? layout.fields.filter(({ name }) => name in fields) : layout.fields;
      if (given.length === 0) this.put(place, layout, null, start, limit);
      for (const { name, offset, type } of given) {
        const member = name === "" ? fields : this.fillIn(fields[name], fields);
        this.put(name === "" ? place : `${place}.${name}`, type, member, start + offset, limit);
      }
    }
  }

  matches(start = 0, end = this.bytes.length): boolean {
    return Buffer.compare(this.bytes.subarray(start, end), this.actual.subarray(start, end)) === 0;
  }

  /** The fields that differ, then the runs of other bytes that changed, which `placeOf` names. */
  differences(placeOf: (offset: number) => string): Difference[] {
    const { bytes, actual } = this;
    const found = this.leaves
      .filter(({ start, end }) => !this.matches(start, end))
      .map((leaf) => ({
        place: leaf.place,
        expected: showLeaf(leaf, bytes.subarray(leaf.start, leaf.end)) + (leaf.handle ? ` (${leaf.handle})` : ""),
        actual: this.isUntouched(leaf) ? UNTOUCHED : showLeaf(leaf, actual.subarray(leaf.start, leaf.end)),
      }));
    const isStray = (at: number): boolean =>
      bytes[at] !== actual[at] && !this.leaves.some(({ start, end }) => start <= at && at < end);
    for (let start = 0; start < bytes.length; start++) {
      let end = start;
      while (isStray(end)) end++;
      if (end === start) continue;
      const more = end - start > 8 ? ` and ${end - start - 8} more bytes` : "";
      const shown = showBytes(actual.subarray(start, Math.min(end, start + 8)));
      found.push({ place: placeOf(start), expected: UNTOUCHED, actual: shown + more });
      start = end;
    }
    return found;
  }

  private isUntouched({ start, end }: Leaf): boolean {
    return this.actual.subarray(start, end).every((byte) => byte === FILL);
  }

  /** Puts a record's koid into its name. */
  private fillIn(value: Datum | undefined, { koid }: Fields): Datum | undefined {
    if (typeof value !== "string" || !value.includes(KOID_PLACEHOLDER)) return value;
    const known = typeof koid === "string" ? this.koidOf(koid) : koid;
    return typeof known === "bigint" ? value.replace(KOID_PLACEHOLDER, String(known)) : null;
  }
}
