import { describeValue } from "../abi/c-type";
import { size_t } from "../abi/integers";
import { type Argument, type Signature, type SyscallName, syscallTable } from "../abi/syscall-table";
import { checkFunction } from "../kernel/arguments";
import type { Region } from "../kernel/memory/address-space";
import type { Process } from "../kernel/process";
import { callAndWait } from "./raw-api";
import type { ResultOf } from "./signatures";

/** The syscalls as a wasm32 module imports them: an `i32` is a number and an `i64` a bigint. */
export type WasmSyscalls = { readonly [Name in SyscallName]: (...args: (number | bigint)[]) => ResultOf<Name> };

const ADDRESS_SPACE = 2 ** 32;
const WASM_SIZE_T = 4;

/** The module's memory as it is at each copy, since growing replaces its buffer. A copy moves at most `width` bytes. */
function regionOf(buffer: () => ArrayBufferLike, width = Infinity): Region {
  const view = (offset: number, { length }: Uint8Array): Uint8Array =>
    new Uint8Array(buffer(), offset, Math.min(length, width));
  return {
    size: ADDRESS_SPACE,
    usable(offset, length) {
      const room = Math.max(0, buffer().byteLength - offset);
      return room >= Math.min(length, width) ? length : room;
    },
    write: (offset, bytes) => view(offset, bytes).set(bytes.subarray(0, width)),
    read: (offset, bytes) => bytes.set(view(offset, bytes)),
  };
}

/**
 * The syscalls of `proc`, as imports for a wasm32 module. A pointer is an offset into the memory that `memory` returns,
 * 0 is null, and `size_t` has 32 bits. Calls take time and block as those of `bindSyscalls` do.
 */
export function bindWasm(proc: Process, memory: () => { readonly buffer: ArrayBufferLike }): WasmSyscalls {
  checkFunction(memory, "memory");
  const buffer = (): ArrayBufferLike => {
    const given = memory() as Partial<ReturnType<typeof memory>> | undefined;
    if (given?.buffer) return given.buffer;
    throw new TypeError(`memory must return the module's WebAssembly.Memory, not ${describeValue(given)}`);
  };
  const base = proc.memory.mapRegion(regionOf(buffer));
  // The kernel writes a 64-bit size_t. Through this second mapping, only its low half lands.
  const sizeBase = proc.memory.mapRegion(regionOf(buffer, WASM_SIZE_T));

  function widen(argument: Argument, given: unknown): unknown {
    // WebAssembly hands every i32 over as signed.
    if (typeof given !== "number") return given;
    if (argument.kind === "value") return argument.type === size_t ? given >>> 0 : given;
    return given === 0 ? 0n : (argument.pointee === size_t ? sizeBase : base) + BigInt(given >>> 0);
  }

  const calls = Object.entries<Signature>(syscallTable).map(([name, { args }]) => [
    name,
    (...given: unknown[]) =>
      callAndWait(
        proc,
        name,
        args.map((argument, index) => widen(argument, given[index])),
      ),
  ]);
  return Object.fromEntries(calls) as WasmSyscalls;
}
