// A process with buffers, for tests of the raw API. Offsets are typed in from the RFC's structs, not taken from abi/.
import { expect } from "vitest";
import * as api from "../../index";

export const US = 1_000n;
export const MS = 1_000_000n;
export const SECOND = 1_000_000_000n;
export const NEVER = 2n ** 63n - 1n;
export const SIGNALED = 1;
export const REPORTED = 2;
export const DISCARD = 1n;
export const REPORT_ONLY = 2n;
/** Fills buffers, so that a test can see which bytes a call wrote. */
export const UNTOUCHED = 0xa5;
export const UNMAPPED = 0x1000n;

type Served = "port" | "thread";

export function rig(options: api.KernelOptions = {}) {
  const kernel = new api.Kernel(options);
  const proc = kernel.createProcess();
  const zx = api.bindSyscalls(proc);
  const cpu = proc.grantResource(api.ZX_RSRC_KIND_SYSTEM, api.ZX_RSRC_SYSTEM_CPU_BASE, 1);
  const irqRoot = proc.grantResource(api.ZX_RSRC_KIND_IRQ);

  function buffer(size: number, writable = true) {
    const bytes = new Uint8Array(size).fill(UNTOUCHED);
    const written = () => bytes.filter((byte) => byte !== UNTOUCHED).length;
    return { bytes, view: new DataView(bytes.buffer), at: proc.memory.map(bytes, { writable }), written };
  }

  /** A call from another thread. `status` is set when it returns, at the boot time `at`. */
  function start(name: string, ...args: (number | bigint)[]) {
    const call: { status?: number | bigint; at?: bigint } = {};
    api.startSyscall(proc, name, args, (status) => Object.assign(call, { status, at: kernel.now }));
    return call;
  }

  const out = buffer(48);

  /** Makes a handle at no cost in time. */
  function create(name: string, ...args: (number | bigint)[]) {
    expect(start(name, ...args, out.at).status).toBe(api.ZX_OK);
    return out.view.getUint32(0, true);
  }

  function info(handle: number) {
    expect(start("zx_object_get_info", handle, api.ZX_INFO_HANDLE_BASIC, out.at, 32, 0, 0).status).toBe(api.ZX_OK);
    const { view } = out;
    return { koid: view.getBigUint64(0, true), rights: view.getUint32(8, true), type: view.getUint32(12, true) };
  }

  const port = (options = api.ZX_PORT_BIND_TO_INTERRUPT) => create("zx_port_create", options);
  const interrupt = (options: number, vector = 0) => create("zx_interrupt_create", irqRoot, vector, options);
  const without = (handle: number, right: number) =>
    create("zx_handle_duplicate", handle, info(handle).rights & ~right);

  /** The next packet, if there is one. */
  function poll(port: number) {
    const { status } = start("zx_port_wait", port, 0n, out.at);
    if (status === api.ZX_ERR_TIMED_OUT) return undefined;
    expect(status).toBe(api.ZX_OK);
    const { view } = out;
    return { key: view.getBigUint64(0, true), type: view.getUint32(8, true), timestamp: view.getBigInt64(16, true) };
  }

  /** A wake source whose operations cost no time, and so work in callbacks. Without a vector it is virtual. */
  function source(served: Served = "port", vector?: number, options = 0) {
    const kind = vector === undefined ? api.ZX_INTERRUPT_VIRTUAL : 0;
    const handle = interrupt(api.ZX_INTERRUPT_WAKE_VECTOR | kind | options, vector);
    const itsPort = served === "port" ? port() : 0;
    if (served === "port") start("zx_interrupt_bind", handle, itsPort, 0, api.ZX_INTERRUPT_BIND);
    else start("zx_interrupt_wait", handle, 0);
    return {
      handle,
      koid: info(handle).koid,
      trigger(timestamp = kernel.now) {
        if (vector === undefined) start("zx_interrupt_trigger", handle, 0, timestamp);
        else kernel.raiseIrq(vector);
      },
      ack() {
        if (served === "port") start("zx_port_wait", itsPort, 0n, out.at);
        if (served === "port") start("zx_interrupt_ack", handle);
        else start("zx_interrupt_wait", handle, 0);
      },
      /** Triggers and acknowledges it. */
      blip() {
        this.trigger();
        this.ack();
      },
    };
  }

  function reportBuffers(capacity: number) {
    const [header, entries, actual] = [buffer(24), buffer(72 * capacity), buffer(4)];
    const args =
      capacity > 0 ? ([header.at, entries.at, capacity, actual.at] as const) : ([header.at, 0, 0, 0] as const);
    function read() {
      const count = capacity > 0 ? actual.view.getUint32(0, true) : 0;
      const list = Array.from({ length: count }, (_, index) => {
        const view = new DataView(entries.bytes.buffer, 72 * index, 72);
        return {
          koid: view.getBigUint64(0, true),
          name: String.fromCharCode(...entries.bytes.subarray(72 * index + 8, 72 * index + 40)).replace(/\0+$/, ""),
          first: view.getBigInt64(40, true),
          last: view.getBigInt64(48, true),
          ack: view.getBigInt64(56, true),
          count: view.getUint32(64, true),
          flags: view.getUint32(68, true),
        };
      });
      return {
        time: header.view.getBigInt64(0, true),
        start: header.view.getBigInt64(8, true),
        total: header.view.getUint32(16, true),
        unreported: header.view.getUint32(20, true),
        entries: list,
        koids: list.map((entry) => entry.koid),
      };
    }
    return { header, entries, actual, args, read };
  }

  function suspend(deadline: bigint, { options = 0n, capacity = 16 } = {}) {
    const { args, read } = reportBuffers(capacity);
    expect(zx.zx_system_suspend_enter(cpu, deadline, options, ...args)).toBe(api.ZX_OK);
    return read();
  }

  const report = (capacity = 16, options = 0n) => suspend(0n, { options: options | REPORT_ONLY, capacity });

  /** A report whose header cannot be written. */
  function faultedReport(capacity = 16) {
    const [, ...rest] = reportBuffers(capacity).args;
    expect(zx.zx_system_suspend_enter(cpu, 0n, REPORT_ONLY, UNMAPPED, ...rest)).toBe(api.ZX_ERR_INVALID_ARGS);
  }

  /** Runs `callback` after the nth entry that reports read from now on. */
  function afterEntry(n: number, callback: () => void) {
    const remove = kernel.betweenEntries(() => {
      if (--n > 0) return;
      remove();
      callback();
    });
  }

  return {
    ...{ kernel, proc, zx, cpu, irqRoot, out, buffer, start, create, info, port, interrupt, without, poll },
    ...{ source, reportBuffers, suspend, report, faultedReport, afterEntry },
  };
}

/** A rig whose calls cost no time, so that a test can name exact instants. */
export const freeRig = (options: api.KernelOptions = {}) => rig({ syscallLatency: 0n, ...options });
