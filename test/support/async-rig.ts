// A rig with a port, for tests of events, timers and async waits. Numbers and offsets are typed in from Zircon's headers.
import { expect } from "vitest";
import * as api from "../../index";
import { freeRig } from "./rig";

/** Of an event, and of a timer. */
export const SIGNALED = 8;
export const USER_0 = 2 ** 24;
export const USER_1 = 2 ** 25;
export const USER_7 = 2 ** 31;
export const [TIMESTAMP, EDGE, BOOT_TIMESTAMP] = [1, 2, 4];
export const [MONOTONIC, BOOT] = [0, 1];

export function asyncRig(options: api.KernelOptions = {}) {
  const r = freeRig(options);
  const { zx, out } = r;
  const loop = r.port();
  const event = () => r.create("zx_event_create", 0);
  const timer = (clock = MONOTONIC, options = 0) => r.create("zx_timer_create", options, clock);

  function watch(handle: number, key: number | bigint, signals = SIGNALED, options = 0, port = loop) {
    expect(zx.zx_object_wait_async(handle, port, key, signals, options)).toBe(api.ZX_OK);
  }

  function queue(key: number) {
    out.view.setBigUint64(0, BigInt(key), true);
    return zx.zx_port_queue(loop, out.at);
  }

  /** Empties the port. */
  function packets(port = loop) {
    const all = [];
    for (let head = r.poll(port); head; head = r.poll(port)) {
      all.push({
        key: head.key,
        type: head.type,
        status: out.view.getInt32(12, true),
        trigger: out.view.getUint32(16, true),
        observed: out.view.getUint32(20, true),
        count: out.view.getBigUint64(24, true),
        timestamp: out.view.getBigInt64(32, true),
        reserved1: out.view.getBigUint64(40, true),
      });
    }
    return all;
  }

  const keys = (port = loop) => packets(port).map(({ key }) => Number(key));

  function signalsOf(handle: number) {
    expect(zx.zx_object_wait_one(handle, 0, 0n, out.at)).toBe(api.ZX_ERR_TIMED_OUT);
    return out.view.getUint32(0, true);
  }

  const raise = (handle: number, signals = SIGNALED) => expect(zx.zx_object_signal(handle, 0, signals)).toBe(api.ZX_OK);

  return { ...r, loop, event, timer, watch, queue, packets, keys, signalsOf, raise };
}
