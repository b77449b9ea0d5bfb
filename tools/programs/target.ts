// The raw API, which is all that the fuzzer knows of a kernel.
import * as zx from "../../abi/constants";
import type { SyscallName } from "../../abi/syscall-table";
import { argumentsOf, type Settings, SYSCALL_NAMES } from "./program";

/** The topics of `zx_object_get_info` that a target may lack. */
export const OPTIONAL_TOPICS = ["ZX_INFO_RESOURCE", "ZX_INFO_INTERRUPT"] as const;

/** The parts of the raw API that a target may lack and still be fuzzed. */
export type Feature =
  | SyscallName
  | (typeof OPTIONAL_TOPICS)[number]
  | "startSyscall"
  | "advance"
  | "at"
  | "raiseIrq"
  | "setIrqLevel"
  | "betweenEntries"
  | "unmap";

export type Register = number | bigint;

export interface RawProcess {
  grantResource(kind: number, base?: bigint, size?: bigint): number;
  readonly memory: {
    map(buffer: Uint8Array, options?: { writable: boolean }): bigint;
    unmap(address: bigint): unknown;
  };
}

export interface RawKernel {
  readonly now: bigint;
  createProcess(): RawProcess;
  advance(duration: bigint): unknown;
  at(bootTime: bigint, callback: () => void): unknown;
  raiseIrq(vector: number): unknown;
  setIrqLevel(vector: number, asserted: boolean): unknown;
  betweenEntries(callback: () => void): () => void;
}

export type Syscalls = Record<SyscallName, (...args: Register[]) => unknown>;

export interface Target {
  Kernel: new (settings: Partial<Settings>) => RawKernel;
  bindSyscalls(proc: RawProcess): Syscalls;
  startSyscall(proc: RawProcess, name: SyscallName, args: Register[], onReturn?: (status: unknown) => void): unknown;
}

/** The register for an argument, as a C caller's types would have it. */
export const toRegister = (value: bigint, size: number): Register =>
  size < 8 && Number.isSafeInteger(Number(value)) ? Number(value) : value;

/** What the target lacks: a function that is not there, or a syscall that says so. Throws if the target does. */
export function missingFeatures(target: Target, settings: Settings): Feature[] {
  const kernel = new target.Kernel(settings);
  const proc = kernel.createProcess();
  const syscalls = target.bindSyscalls(proc);
  const lacking = <Name extends Feature>(owner: Record<Name, unknown>, names: Name[]): Name[] =>
    names.filter((name) => typeof owner[name] !== "function");
  const disowns = (name: SyscallName): boolean => {
    // With every argument 0 no call blocks, and none has reason to give either status.
    const zeros = argumentsOf(name).map((arg) => toRegister(0n, arg.kind === "value" ? arg.type.size : 8));
    try {
      const status = syscalls[name](...zeros);
      return status === zx.ZX_ERR_BAD_SYSCALL || status === zx.ZX_ERR_NOT_SUPPORTED;
    } catch {
      // The campaign meets this again, and reports it with a replay.
      return false;
    }
  };
  const disownsTopic = (name: (typeof OPTIONAL_TOPICS)[number]): boolean => {
    try {
      const resource = proc.grantResource(zx.ZX_RSRC_KIND_IRQ);
      return syscalls.zx_object_get_info(resource, zx[name], 0n, 0n, 0n, 0n) === zx.ZX_ERR_NOT_SUPPORTED;
    } catch {
      return false;
    }
  };
  const calls = SYSCALL_NAMES.filter((name) => typeof syscalls[name] !== "function" || disowns(name));
  return [
    ...calls,
    ...(calls.includes("zx_object_get_info") ? [] : OPTIONAL_TOPICS.filter(disownsTopic)),
    ...lacking(target, ["startSyscall"]),
    ...lacking(kernel, ["advance", "at", "raiseIrq", "setIrqLevel", "betweenEntries"]),
    ...lacking(proc.memory, ["unmap"]),
  ];
}
