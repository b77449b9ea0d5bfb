import * as zx from "../../../abi/constants";
import type { Grant } from "../../programs/program";
import type { Invocation, Handler } from "./invocation";
import type { State } from "./state";
import { unspecifiedIf } from "./verdicts";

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
  handles.add(name, { type: "resource", name, kind, range, exclusive: false, granted: true, label: "" });
}

/** Refuses the call unless its `resource` is of this kind and holds `base`. */
export function demandResource(call: Invocation, kind: number, base: bigint): void {
  const { kind: held, range } = call.object("resource", "resource");
  call.refuseIf(held !== kind, zx.ZX_ERR_WRONG_TYPE, "resource-kind", "resource");
  call.refuseIf(
    range && (base < range.base || base >= range.base + range.size),
    zx.ZX_ERR_OUT_OF_RANGE,
    "resource-range",
    "resource",
  );
}

export const resourceHandlers = {
  zx_resource_create(call, { handles }) {
    const base = call.wide("base");
    const size = call.wide("size");
    const end = base + size;
    unspecifiedIf(end === WRAP);
    call.refuseIf(end > WRAP, zx.ZX_ERR_INVALID_ARGS, "range-wraps");
    const parent = call.object("parent", "resource", zx.ZX_RIGHT_WRITE);

    const exclusive = (call.narrow("options") & zx.ZX_RSRC_FLAG_EXCLUSIVE) !== 0;
    const kind = call.narrow("options") & ~zx.ZX_RSRC_FLAG_EXCLUSIVE;
    unspecifiedIf(kind === RETIRED_KIND);
    call.refuseIf(!KINDS.includes(kind), zx.ZX_ERR_INVALID_ARGS, "unknown-kind");
    call.refuseIf(parent.kind !== kind, zx.ZX_ERR_ACCESS_DENIED, "parent-kind");
    if (parent.range) {
      call.refuseIf(size === 0n, zx.ZX_ERR_ACCESS_DENIED, "empty-slice");
      call.refuseIf(
        base < parent.range.base || end > parent.range.base + parent.range.size,
        zx.ZX_ERR_ACCESS_DENIED,
        "outside-parent",
      );
      call.refuseIf(exclusive || parent.exclusive, zx.ZX_ERR_INVALID_ARGS, "exclusive-slice");
    }

    const nameSize = Math.min(call.narrow("name_size"), zx.ZX_MAX_NAME_LEN - 1);
    unspecifiedIf(nameSize === 0 && call.isWild("name"));
    call.copyIn("name", nameSize);
    if (call.wide("name_size") > nameSize) call.mustNotGive(zx.ZX_ERR_INVALID_ARGS, "long-name");
    call.refuseIf(size === 0n, zx.ZX_ERR_INVALID_ARGS, "empty-range");

    if (kind === zx.ZX_RSRC_KIND_SYSTEM) {
      unspecifiedIf(end - 1n === LAST_SYSTEM_BASE);
      call.refuseIf(end > LAST_SYSTEM_BASE, zx.ZX_ERR_NOT_FOUND, "outside-kind");
    }
    const rivals = handles
      .objects("resource")
      .filter((other) => other.kind === kind && (exclusive || other.exclusive))
      .filter(({ range }) => range && range.base < end && base < range.base + range.size);
    unspecifiedIf(rivals.length > 0 && rivals.every((other) => other.granted));
    call.refuseIf(rivals.length > 0, zx.ZX_ERR_NOT_FOUND, "exclusive-overlap");
    const range = { base, size };
    const given = call.step.reads?.name;
    const label = typeof given === "string" ? given.slice(0, nameSize) : null;
    return call.returnHandle((name) => ({ type: "resource", name, kind, range, exclusive, granted: false, label }));
  },
} satisfies Record<string, Handler>;
