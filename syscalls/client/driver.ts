import { viewOf } from "../../abi/bytes";
import * as zx from "../../abi/constants";
import { zx_info_handle_basic_t, zx_port_packet_t } from "../../abi/structs";
import type { SyscallName } from "../../abi/syscall-table";
import type { Integer } from "../../kernel/arguments";
import type { Process } from "../../kernel/process";
import { callAndWait, startSyscall } from "../raw-api";
import type { ArgumentsOf, ResultOf } from "../signatures";
import { BufferPool } from "./buffers";
import { throwUnlessOk } from "./zx-error";

/** An interrupt, bound to a port of its own. */
export interface BoundInterrupt {
  /** Its line, unless it is virtual. */
  readonly irq: number | undefined;
  readonly handle: number;
  readonly port: number;
  readonly koid: bigint;
}

/** The process that serves a client's interrupts, as drivers do on a device. */
export class Driver {
  /** Where packets go. Nothing reads them, so all calls share it. */
  readonly packetAddress: bigint;
  readonly #irqResource: number;
  readonly #buffers: BufferPool;

  constructor(readonly proc: Process) {
    this.#irqResource = proc.grantResource(zx.ZX_RSRC_KIND_IRQ);
    this.packetAddress = proc.memory.map(new Uint8Array(zx_port_packet_t.size));
    this.#buffers = new BufferPool(proc.memory);
  }

  create(irq: number | undefined, options: number): BoundInterrupt {
    const { size, offsets } = zx_info_handle_basic_t;
    const buffer = this.#buffers.take(size);
    const [out, view] = [buffer.address, viewOf(buffer.bytes)];
    const call = <Name extends SyscallName>(name: Name, args: ArgumentsOf<Name>): void =>
      throwUnlessOk(name, callAndWait(this.proc, name, args) as number);
    try {
      call("zx_interrupt_create", [this.#irqResource, irq ?? 0, options, out]);
      const handle = view.getUint32(0, true);
      call("zx_port_create", [zx.ZX_PORT_BIND_TO_INTERRUPT, out]);
      const port = view.getUint32(0, true);
      call("zx_object_get_info", [handle, zx.ZX_INFO_HANDLE_BASIC, out, size, 0, 0]);
      const koid = view.getBigUint64(offsets.koid, true);
      this.#require("zx_interrupt_bind", [handle, port, koid, zx.ZX_INTERRUPT_BIND]);
      return { irq, handle, port, koid };
    } finally {
      this.#buffers.release(buffer);
    }
  }

  trigger({ handle }: BoundInterrupt): void {
    this.#call("zx_clock_get_boot", [], (now) => this.#require("zx_interrupt_trigger", [handle, 0, now]));
  }

  ack({ handle, port }: BoundInterrupt): void {
    this.#call("zx_port_wait", [port, zx.ZX_TIME_INFINITE_PAST, this.packetAddress], () =>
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
    else then(callAndWait(this.proc, name, args) as ResultOf<Name>);
  }
}
