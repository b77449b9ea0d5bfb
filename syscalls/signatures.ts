import type { ValueOf } from "../abi/c-type";
import type { PointerArgument, SyscallName, syscallTable } from "../abi/syscall-table";
import type { Integer } from "../kernel/arguments";

type Registers<Args> = {
  -readonly [Index in keyof Args]: Args[Index] extends PointerArgument ? Integer | null : Integer;
};

/** The C arguments of a syscall. Each is a bigint or a safe integer; a pointer may also be `null`. */
export type ArgumentsOf<Name extends SyscallName> = Registers<(typeof syscallTable)[Name]["args"]>;

/** What a syscall returns: a status as a number, or a time as a bigint. */
export type ResultOf<Name extends SyscallName> = ValueOf<(typeof syscallTable)[Name]["returns"]>;

/** The syscalls under their C names. */
export type Syscalls = { readonly [Name in SyscallName]: (...args: ArgumentsOf<Name>) => ResultOf<Name> };
