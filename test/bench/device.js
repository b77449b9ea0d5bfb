import assert from "node:assert";
import * as zw from "zircon-wake";

/** A kernel with `count` signaled sources, each bound to one port. */
export function device(count) {
  const kernel = new zw.Kernel();
  const proc = kernel.createProcess();
  const zx = zw.bindSyscalls(proc);
  const [irq, cpu] = [zw.ZX_RSRC_KIND_IRQ, zw.ZX_RSRC_KIND_SYSTEM].map((kind) => proc.grantResource(kind));
  const view = new DataView(new ArrayBuffer(4096));
  const out = proc.memory.map(view);
  const ok = (status) => status === zw.ZX_OK || assert.fail(`status ${status}`);
  const handleFrom = (status) => ok(status) && view.getUint32(0, true);
  function create(vector) {
    const handle = handleFrom(zx.zx_interrupt_create(irq, vector, zw.ZX_INTERRUPT_WAKE_VECTOR, out));
    kernel.raiseIrq(vector);
    ok(zx.zx_interrupt_wait(handle, 0));
    ok(zx.zx_interrupt_bind(handle, port, 0, zw.ZX_INTERRUPT_BIND));
    return handle;
  }
  const port = handleFrom(zx.zx_port_create(zw.ZX_PORT_BIND_TO_INTERRUPT, out));
  const handles = Array.from({ length: count }, (_, vector) => create(vector));
  const suspend = (deadline, options, capacity) =>
    ok(zx.zx_system_suspend_enter(cpu, deadline, options, out, out + 24n, capacity, out + 4092n));
  return { kernel, zx, port, out, handles, create, suspend, ok };
}

export const ack = (d, vector) => d.ok(d.zx.zx_interrupt_ack(d.handles[vector]));
export const signal = (d, vector) => d.kernel.raiseIrq(vector);
export const readPacket = (d) => d.ok(d.zx.zx_port_wait(d.port, 0n, d.out));
