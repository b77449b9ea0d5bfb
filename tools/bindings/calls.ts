import { struct } from "../../abi/aggregates";
import * as c from "../../abi/integers";
import { type Signature, syscallTable } from "../../abi/syscall-table";

/** One pulse that reached an interrupt of the program. */
export const pulse = struct("zx_host_pulse_t", {
  irq: c.uint32_t,
  padding: c.uint32_t,
  koid: c.zx_koid_t,
  time: c.zx_instant_boot_t,
});

/** The calls of <zircon/host.h>, which `exec` answers without the kernel. */
export const hostCalls = {
  zx_host_resource: { returns: c.zx_handle_t, args: [{ kind: "value", name: "kind", type: c.uint32_t }] },
  zx_host_get_pulse: {
    returns: c.zx_status_t,
    args: [
      { kind: "value", name: "index", type: c.size_t },
      { kind: "pointer", name: "out", direction: "out", pointee: pulse },
    ],
  },
} as const satisfies Record<string, Signature>;

/** The syscalls, and the calls of the SDK that a program under `exec` needs beside them. */
export const calls = Object.entries<Signature>({ ...syscallTable, ...hostCalls });

export const CALLS_NOTE =
  "The zx_host_ calls exist only in the library that `zircon-wake sdk` writes, and not on Fuchsia.";
