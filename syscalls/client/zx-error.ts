import { statusName } from "../../abi/constant-groups";
import { ZX_OK } from "../../abi/constants";

/** A syscall that the client made has failed. */
export class ZxError extends Error {
  override readonly name = "ZxError";

  constructor(
    /** The C name of the call. */
    readonly syscall: string,
    /** What it returned: one of `ZX_ERR_*`. */
    readonly status: number,
  ) {
    super(`${syscall} failed with ${statusName(status)}`);
  }
}

export function throwUnlessOk(syscall: string, status: number): void {
  if (status !== ZX_OK) throw new ZxError(syscall, status);
}
