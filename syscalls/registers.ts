import type { Argument } from "../abi/syscall-table";
import { type Integer, toBigInt } from "../kernel/arguments";

/** Turns what a caller passed into the value that the kernel sees. */
export type RegisterReader = (given: unknown) => Integer;

/** An argument behaves as a register: the bits above its type's width are dropped. */
export function registerReader(syscall: string, argument: Argument): RegisterReader {
  const place = `${syscall}: argument ${argument.name}`;
  if (argument.kind === "pointer") return (given) => (given === null ? 0n : BigInt.asUintN(64, toBigInt(given, place)));
  if (argument.type.signed) return (given) => BigInt.asIntN(64, toBigInt(given, place));
  if (argument.type.size === 8) return (given) => BigInt.asUintN(64, toBigInt(given, place));
  return (given) =>
    Number.isSafeInteger(given) ? (given as number) >>> 0 : Number(BigInt.asUintN(32, toBigInt(given, place)));
}
