import * as zx from "../../../abi/constants";
import type { Grant } from "../../programs/program";
import type { Invocation, Handler } from "./invocation";
import type { State } from "./state";
import { unspecifiedIf, refuseIf } from "./verdicts";

const KINDS = [
  zx.ZX_RSRC_KIND_MMIO,
  zx.ZX_RSRC_KIND_IRQ,
  zx.ZX_RSRC_KIND_IOPORT,
  zx.ZX_RSRC_KIND_SMC,
  zx.ZX_RSRC_KIND_SYSTEM,
];
const RETIRED_KIND = 3;
const LAST_SYSTEM_BASE = 15n;
const WRAP = 1n << 64n;

export function grant({ handles }: State, { as: name, resourceKind: kind, range }: Grant): void {
  unspecifiedIf(range && handles.objects("resource").some((other) => other.kind === kind && other.exclusive));
  handles.add(name, { type: "resource", name, kind, range, exclusive: false, granted: true });
}

/** Refuses the call unless its `resource` is of this kind and holds `base`. */
export function demandResource(call: Invocation, kind: number, base: bigint): void {
  const { kind: held, range } = call.object("resource", "resource");
  refuseIf(held !== kind, zx.ZX_ERR_WRONG_TYPE);
  refuseIf(range && (base < range.base || base >= range.base + range.size), zx.ZX_ERR_OUT_OF_RANGE);
}

export const resourceHandlers = {
  zx_resource_create(call, { handles }) {
    const base = call.wide("base");
    const size = call.wide("size");
    const end = base + size;
    unspecifiedIf(end === WRAP);
    refuseIf(end > WRAP, zx.ZX_ERR_INVALID_ARGS);
    const parent = call.object("parent", "resource", zx.ZX_RIGHT_WRITE);

    const exclusive = (call.narrow("options") & zx.ZX_RSRC_FLAG_EXCLUSIVE) !== 0;
    const kind = call.narrow("options") & ~zx.ZX_RSRC_FLAG_EXCLUSIVE;
    unspecifiedIf(kind === RETIRED_KIND);
    refuseIf(!KINDS.includes(kind), zx.ZX_ERR_INVALID_ARGS);
    refuseIf(parent.kind !== kind, zx.ZX_ERR_ACCESS_DENIED);
    if (parent.range) {
      unspecifiedIf(size === 0n);
      refuseIf(base < parent.range.base || end > parent.range.base + parent.range.size, zx.ZX_ERR_ACCESS_DENIED);
      refuseIf(exclusive || parent.exclusive, zx.ZX_ERR_INVALID_ARGS);
    }

    const nameSize = Math.min(call.narrow("name_size"), zx.ZX_MAX_NAME_LEN - 1);
    unspecifiedIf(nameSize === 0 && call.isWild("name"));
    call.copyIn("name", nameSize);
    refuseIf(size === 0n, zx.ZX_ERR_INVALID_ARGS);

    if (kind === zx.ZX_RSRC_KIND_SYSTEM) {
      unspecifiedIf(end - 1n === LAST_SYSTEM_BASE);
      refuseIf(end > LAST_SYSTEM_BASE, zx.ZX_ERR_NOT_FOUND);
    }
    const rivals = handles
      .objects("resource")
      .filter((other) => other.kind === kind && (exclusive || other.exclusive))
      .filter(({ range }) => range && range.base < end && base < range.base + range.size);
    unspecifiedIf(rivals.length > 0 && rivals.every((other) => other.granted));
    refuseIf(rivals.length > 0, zx.ZX_ERR_NOT_FOUND);
    const range = { base, size };
    return call.returnHandle((name) => ({ type: "resource", name, kind, range, exclusive, granted: false }));
  },
} satisfies Record<string, Handler>;
