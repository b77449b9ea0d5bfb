import { viewOf } from "../../abi/bytes";
import * as zx from "../../abi/constants";
import { zx_info_handle_basic_t, zx_port_packet_t } from "../../abi/structs";
import type { SyscallName } from "../../abi/syscall-table";
import type { Integer } from "../../kernel/arguments";
import type { Process } from "../../kernel/process";
import { bindSyscalls, startSyscall } from "../raw-api";
import type { ArgumentsOf, ResultOf, Syscalls } from "../signatures";
import { throwUnlessOk } from "./zx-error";

/** An interrupt, bound to a port of its own. */
interface BoundInterrupt {
  readonly handle: number;
  readonly port: number;
  readonly koid: bigint;
}

/** The process that serves a client's interrupts, as drivers do on a device. */
export class Driver {
  readonly #zx: Syscalls;
  readonly #irqResource: number;
  readonly #out = new Uint8Array(zx_port_packet_t.size);
  readonly #outAt: bigint;

  constructor(private readonly proc: Process) {
    this.#zx = bindSyscalls(proc);
    this.#irqResource = proc.grantResource(zx.ZX_RSRC_KIND_IRQ);
    this.#outAt = proc.memory.map(this.#out);
  }

  create(vector: Integer, options: number): BoundInterrupt {
    const [out, calls, { size }] = [this.#outAt, this.#zx, zx_info_handle_basic_t];
    throwUnlessOk("zx_interrupt_create", calls.zx_interrupt_create(this.#irqResource, vector, options, out));
    const handle = viewOf(this.#out).getUint32(0, true);
    throwUnlessOk("zx_port_create", calls.zx_port_create(zx.ZX_PORT_BIND_TO_INTERRUPT, out));
    const port = viewOf(this.#out).getUint32(0, true);
    throwUnlessOk("zx_object_get_info", calls.zx_object_get_info(handle, zx.ZX_INFO_HANDLE_BASIC, out, size, 0, 0));
    const { koid } = zx_info_handle_basic_t.decode(this.#out.subarray(0, size));
    this.#require("zx_interrupt_bind", [handle, port, koid, zx.ZX_INTERRUPT_BIND]);
    return { handle, port, koid };
  }

  trigger({ handle }: BoundInterrupt): void {
    this.#call("zx_clock_get_boot", [], (now) => this.#require("zx_interrupt_trigger", [handle, 0, now]));
  }

  ack({ handle, port }: BoundInterrupt): void {
    this.#call("zx_port_wait", [port, zx.ZX_TIME_INFINITE_PAST, this.#outAt], () =>
      this.#require("zx_interrupt_ack", [handle]),
    );
  }

  close({ handle, port }: BoundInterrupt): void {
    for (const value of [handle, port]) this.#require("zx_handle_close", [value]);
  }

  #require<Name extends SyscallName>(name: Name, args: ArgumentsOf<Name>): void {
    this.#call(name, args, (status) => throwUnlessOk(name, status as number));
  }

  /** In a callback the call comes from a thread of its own, since it may have to wait for the wake. */
  #call<Name extends SyscallName>(name: Name, args: ArgumentsOf<Name>, then: (result: ResultOf<Name>) => void): void {
    if (this.proc.machine.scheduler.inCallback) startSyscall(this.proc, name, args as Integer[], then as () => void);
    else then((this.#zx[name] as (...args: Integer[]) => ResultOf<Name>)(...(args as Integer[])));
  }
}
