import { atLeast, type Integer, toBigInt } from "./arguments";
import { HandleTable } from "./objects/handles";
import type { Machine } from "./machine";
import { ADDRESS_SPACE, Resource, resourceSpans } from "./objects/resource";
import { createUserMemory, type UserMemory } from "./memory/user-memory";

/** A handle table and an address space. `Kernel.createProcess` makes one. */
export interface Process {
  /** Where buffers are mapped for syscalls to read and write. */
  readonly memory: UserMemory;
  /**
   * Returns a resource handle, as the boot loader would hand one over: for `size` values (1 unless given) from `base`
   * or, with only a kind, the root of that kind.
   */
  grantResource(kind: Integer, base?: Integer, size?: Integer): number;
  /** @internal */
  readonly machine: Machine;
  /** @internal */
  readonly handles: HandleTable;
}

export function createProcess(machine: Machine): Process {
  const handles = new HandleTable(() => machine.nextHandleValue());
  return {
    memory: createUserMemory(),
    grantResource(kind, base, size = base === undefined ? 0 : 1) {
      const range = {
        kind: Number(toBigInt(kind, "kind")),
        base: atLeast(0n, base ?? 0, "base"),
        size: atLeast(base ? 1n : 0n, size, "size"),
        exclusive: false,
      };
      if (!resourceSpans.has(range.kind)) throw new RangeError(`kind ${kind} is not one of ZX_RSRC_KIND_*`);
      if (range.base + range.size > ADDRESS_SPACE) throw new RangeError("base + size is beyond 2^64");
      return handles.add(new Resource(machine.nextKoid(), range, machine.resourceRanges));
    },
    machine,
    handles,
  };
}
