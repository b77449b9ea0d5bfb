import * as zx from "../../abi/constants";
import type { HandleTable } from "./handles";
import { KernelObject } from "./object";

interface ResourceRange {
  readonly kind: number;
  readonly base: bigint;
  /** 0 for the root of a kind. */
  readonly size: bigint;
  readonly exclusive: boolean;
}

export const ADDRESS_SPACE = 2n ** 64n;

/** How many values each kind spans. All but the system's depend on the board, so here they span everything. */
export const resourceSpans: ReadonlyMap<number, bigint> = new Map([
  [zx.ZX_RSRC_KIND_MMIO, ADDRESS_SPACE],
  [zx.ZX_RSRC_KIND_IRQ, ADDRESS_SPACE],
  [zx.ZX_RSRC_KIND_IOPORT, ADDRESS_SPACE],
  [zx.ZX_RSRC_KIND_SMC, ADDRESS_SPACE],
  [zx.ZX_RSRC_KIND_SYSTEM, 16n],
]);

/** The ranges that live resources hold. */
export class ResourceRanges {
  readonly #shared = new Set<ResourceRange>();
  readonly #exclusive = new Set<ResourceRange>();

  /** Whether the range lies in its kind's span, and overlaps no other where either is exclusive. */
  isFree({ kind, base, size, exclusive }: ResourceRange): boolean {
    const rivals = exclusive ? [...this.#exclusive, ...this.#shared] : [...this.#exclusive];
    return (
      base + size <= (resourceSpans.get(kind) as bigint) &&
      !rivals.some((other) => other.kind === kind && other.base < base + size && base < other.base + other.size)
    );
  }

  holding(range: ResourceRange): Set<ResourceRange> {
    return range.exclusive ? this.#exclusive : this.#shared;
  }
}

/** The right to use a range of interrupt vectors, system privileges or the like. */
export class Resource extends KernelObject {
  readonly type = zx.ZX_OBJ_TYPE_RESOURCE;
  readonly defaultRights = zx.ZX_DEFAULT_RESOURCE_RIGHTS;

  constructor(
    koid: bigint,
    readonly range: ResourceRange,
    private readonly ranges: ResourceRanges,
    /** As its creator gave it: it need not be text. */
    readonly name = new Uint8Array(0),
  ) {
    super(koid);
    ranges.holding(range).add(range);
  }

  get isRoot(): boolean {
    return this.range.size === 0n;
  }

  holds(value: bigint): boolean {
    return this.isRoot || (value >= this.range.base && value - this.range.base < this.range.size);
  }

  override onLastHandleClosed(): void {
    this.ranges.holding(this.range).delete(this.range);
  }
}

/** Whether `handle` allows the use of `value` of this kind. It needs no rights. */
export function checkResource(handles: HandleTable, handle: number, kind: number, value: bigint): number {
  const resource = handles.get(handle, Resource);
  if (typeof resource === "number") return resource;
  if (resource.object.range.kind !== kind) return zx.ZX_ERR_WRONG_TYPE;
  return resource.object.holds(value) ? zx.ZX_OK : zx.ZX_ERR_OUT_OF_RANGE;
}
