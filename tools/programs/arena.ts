import type { PointerArgument } from "../../abi/syscall-table";
import {
  type Call,
  type Datum,
  type Deviation,
  type Expectation,
  type Fields,
  isList,
  layoutOf,
  pointersOf,
} from "./program";
import { type Difference, FILL, Image, type KoidOf } from "./image";
import type { RawProcess } from "./target";

/** Unmapped bytes around each buffer, which catch a kernel that oversteps a view. */
const GUARD = 16;

interface Placed {
  start: number;
  end: number;
  address: bigint;
}

/** The memory of one call: its buffers, in one block. */
export class Arena {
  readonly bytes: Uint8Array;
  private readonly placed = new Map<string, Placed>();
  private readonly initial: Uint8Array;

  constructor(
    private readonly call: Call,
    { memory }: Pick<RawProcess, "memory">,
    private readonly koidOf: KoidOf,
  ) {
    const buffers = Object.entries(call.buffers);
    const total = buffers.reduce((sum, [, { size }]) => sum + size + GUARD, GUARD);
    const block = new Uint8Array(2 * total).fill(FILL);
    this.bytes = block.subarray(0, total);
    this.initial = block.subarray(total);
    let start = GUARD;
    for (const [name, { size, access }] of buffers) {
      const view = this.bytes.subarray(start, start + size);
      const address = access === "read-only" ? memory.map(view, { writable: false }) : memory.map(view);
      if (typeof address !== "bigint") throw new TypeError(`memory.map returned a ${typeof address}, not a bigint`);
      this.placed.set(name, { start, end: start + size, address });
      start += size + GUARD;
    }
    for (const [name, { access }] of buffers) if (access === "unmapped") memory.unmap(this.addressOf(name) ?? 0n);
    if (!call.reads) return;
    // Fields that an input leaves out are 0.
    this.store(new Image(this.initial, new Uint8Array(total), koidOf), call.reads);
    this.bytes.set(this.initial);
  }

  addressOf(name: string): bigint | undefined {
    return this.placed.get(name)?.address;
  }

  /** Where a pointer argument leads in `bytes`, and where its buffer ends. */
  locate(pointer: string): { start: number; end: number } | undefined {
    const operand = this.call.args[pointer];
    const buffer = typeof operand === "object" ? this.placed.get(operand.name) : undefined;
    if (!buffer || typeof operand !== "object" || operand.offset < 0n) return undefined;
    return { start: buffer.start + Number(operand.offset), end: buffer.end };
  }

  /** How the memory differs from what is expected, apart from the suppressed deviations. */
  compare({ writes = {}, anyOrder, spare = [] }: Expectation, suppressed: readonly Deviation[] = []): Difference[] {
    const image = new Image(this.initial.slice(), this.bytes, this.koidOf);
    const free = anyOrder === true || suppressed.includes("order");
    const unnamed = (entry: Datum): Datum =>
      suppressed.includes("names") ? { ...(entry as Fields), name: null } : entry;
    this.store(image, writes, (pointer, items) =>
      free ? this.reorder(pointer, [...items, ...spare].map(unnamed), items.length) : items.map(unnamed),
    );
    return image.matches() ? [] : image.differences((offset) => this.placeOf(offset));
  }

  private store(image: Image, values: Fields, arrange?: (pointer: PointerArgument, items: Datum[]) => Datum[]): void {
    for (const [name, value] of Object.entries(values)) {
      const pointer = pointersOf(this.call.name).find((arg) => arg.name === name);
      const layout = pointer && layoutOf(pointer, this.call.args);
      const where = this.locate(name);
      if (!layout || !where) continue;
      if (!isList(pointer)) image.put(name, layout, value, where.start, where.end);
      else {
        for (const [index, item] of (arrange?.(pointer, value as Datum[]) ?? (value as Datum[])).entries()) {
          image.put(`${name}[${index}]`, layout, item, where.start + index * layout.size, where.end);
        }
      }
    }
  }

  /** Gives each slot the candidate that it holds. A slot that holds none gets the next one that is left over. */
  private reorder(pointer: PointerArgument, candidates: Datum[], slots: number): Datum[] {
    const layout = layoutOf(pointer, this.call.args);
    const { start, end } = this.locate(pointer.name) as Placed;
    const left = [...candidates];
    const chosen = Array.from({ length: slots }, (_, slot) => {
      const index = left.findIndex((candidate) => {
        const image = new Image(this.bytes.slice(), this.bytes, this.koidOf);
        image.put("", layout, candidate, start + slot * layout.size, end);
        return image.matches();
      });
      return index < 0 ? undefined : left.splice(index, 1)[0];
    });
    return chosen.map((candidate) => candidate ?? left.shift() ?? null);
  }

  private placeOf(offset: number): string {
    const buffers = [...this.placed];
    const [name, { start }] = buffers.find(([, { end }]) => offset < end + GUARD / 2) ??
      buffers.at(-1) ?? ["memory", { start: 0 }];
    return `${name}${offset < start ? "" : "+"}${offset - start}`;
  }
}
