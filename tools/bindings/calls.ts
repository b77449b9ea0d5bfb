import { uint32_t, zx_handle_t } from "../../abi/integers";
import { type Signature, syscallTable } from "../../abi/syscall-table";

/** The syscalls, and the one call of the SDK without which a program under `exec` has no resource to suspend with. */
export const calls = Object.entries<Signature>({
  ...syscallTable,
  zx_host_resource: { returns: zx_handle_t, args: [{ kind: "value", name: "kind", type: uint32_t }] },
});

export const CALLS_NOTE =
  "zx_host_resource exists only in the library that `zircon-wake sdk` writes, and not on Fuchsia.";
