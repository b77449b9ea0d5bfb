import { RESOURCE_KIND_MASK } from "../../abi/constant-groups";
import * as zx from "../../abi/constants";
import { syscallTable } from "../../abi/syscall-table";
import { ADDRESS_SPACE, Resource, resourceSpans } from "../../kernel/objects/resource";
import { giveHandle, type Handlers } from "../handler";

const MAX_NAME_SIZE = syscallTable.zx_resource_create.args[4].maxCount as number;

export const resourceHandlers: Handlers<"zx_resource_create"> = {
  zx_resource_create(proc, parentHandle, options, base, size, namePointer, nameSize, out) {
    const { machine } = proc;
    if (base + size >= ADDRESS_SPACE) return zx.ZX_ERR_INVALID_ARGS;
    const handle = proc.handles.get(parentHandle, Resource, zx.ZX_RIGHT_WRITE);
    if (typeof handle === "number") return handle;
    const parent = handle.object;

    const kind = options & RESOURCE_KIND_MASK;
    const flags = options & ~RESOURCE_KIND_MASK;
    if (!resourceSpans.has(kind) || flags & ~zx.ZX_RSRC_FLAG_EXCLUSIVE) return zx.ZX_ERR_INVALID_ARGS;
    const range = { kind, base, size, exclusive: flags !== 0 };
    const isInParent = parent.isRoot || (size > 0n && parent.holds(base) && parent.holds(base + size - 1n));
    if (parent.range.kind !== kind || !isInParent) return zx.ZX_ERR_ACCESS_DENIED;
    if (!parent.isRoot && (parent.range.exclusive || range.exclusive)) return zx.ZX_ERR_INVALID_ARGS;

    const name = new Uint8Array(Math.min(Number(nameSize), MAX_NAME_SIZE));
    const status = name.length > 0 ? proc.memory.copy.fromUser(namePointer, name) : zx.ZX_OK;
    if (status !== zx.ZX_OK) return status;
    if (size === 0n) return zx.ZX_ERR_INVALID_ARGS;
    if (!machine.resourceRanges.isFree(range)) return zx.ZX_ERR_NOT_FOUND;
    return giveHandle(proc, out, new Resource(machine.nextKoid(), range, machine.resourceRanges, name));
  },
};
