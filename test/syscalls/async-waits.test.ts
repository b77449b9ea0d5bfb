// Events, user signals, async waits and their cancels.
import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { KernelObject } from "../../kernel/objects/object";
import { asyncRig, BOOT_TIMESTAMP, EDGE, SIGNALED, TIMESTAMP, USER_0, USER_1, USER_7 } from "../support/async-rig";
import { MS, NEVER, SECOND, UNMAPPED } from "../support/rig";

const { ZX_OK: OK, ZX_ERR_INVALID_ARGS: INVALID_ARGS, ZX_ERR_ACCESS_DENIED: DENIED, ZX_ERR_NOT_FOUND: NOT_FOUND } = c;
const { ZX_ERR_BAD_HANDLE: BAD_HANDLE, ZX_ERR_WRONG_TYPE: WRONG_TYPE } = c;
const UNTRIGGERED = 0x10;

describe("zx_event_create", () => {
  test("gives an event with its default rights and no signals", () => {
    const { event, info, signalsOf } = asyncRig();
    expect([info(event()), signalsOf(event())]).toMatchObject([{ type: 5, rights: 0xd003 }, 0]);
  });

  test("refuses any option, and a pointer that faults", () => {
    const { zx, buffer } = asyncRig();
    const { at, written } = buffer(4);
    const statuses = [zx.zx_event_create(1, at), zx.zx_event_create(2 ** 31, at), zx.zx_event_create(0, UNMAPPED)];
    expect([statuses, written()]).toEqual([Array(3).fill(INVALID_ARGS), 0]);
  });
});

describe("zx_object_signal", () => {
  test("may change the user signals of any waitable object, and SIGNALED of an event alone", () => {
    const { zx, event, timer, interrupt } = asyncRig();
    const bits = Array.from({ length: 32 }, (_, bit) => 2 ** bit);
    const allowed = (handle: number) =>
      [(bit) => zx.zx_object_signal(handle, bit, 0), (bit) => zx.zx_object_signal(handle, 0, bit)].map((change) =>
        bits.filter((bit) => change(bit) === OK).reduce((mask, bit) => mask + bit),
      );
    expect(allowed(event())).toEqual([0xff000008, 0xff000008]);
    for (const handle of [timer(), interrupt(0), interrupt(c.ZX_INTERRUPT_VIRTUAL)]) {
      expect(allowed(handle)).toEqual([0xff000000, 0xff000000]);
    }
  });

  test("checks the handle, then SIGNAL, then the masks, and a refusal changes nothing", () => {
    const { zx, event, without, loop, cpu, signalsOf } = asyncRig();
    const good = event();
    const handles = [0, without(good, c.ZX_RIGHT_SIGNAL), loop, cpu, good];
    const statuses = handles.map((handle) => zx.zx_object_signal(handle, 1, USER_0));
    expect([statuses, signalsOf(good)]).toEqual([[BAD_HANDLE, DENIED, DENIED, DENIED, INVALID_ARGS], 0]);
  });

  test("clears, then sets, and keeps the other signals", () => {
    const { zx, event, raise, signalsOf } = asyncRig();
    const handle = event();
    raise(handle, USER_0 + USER_1 + USER_7);
    zx.zx_object_signal(handle, USER_0 + USER_1, USER_1 + SIGNALED);
    expect(signalsOf(handle)).toBe(USER_1 + USER_7 + SIGNALED);
  });

  test("is one change, so a bit that it both clears and sets is no edge", () => {
    const { zx, event, raise, watch, keys } = asyncRig();
    const handle = event();
    raise(handle);
    watch(handle, 1, SIGNALED, EDGE);
    zx.zx_object_signal(handle, SIGNALED, SIGNALED);
    expect(keys()).toEqual([]);
  });

  test("releases the threads that wait for the signal, and no others", () => {
    const { event, raise, start, buffer } = asyncRig();
    const [handle, observed] = [event(), buffer(4)];
    const waiters = [USER_7, USER_0].map((bit) => start("zx_object_wait_one", handle, bit, NEVER, observed.at));
    raise(handle, USER_7 + SIGNALED);
    expect(waiters.map(({ status }) => status)).toEqual([OK, undefined]);
    expect(observed.view.getUint32(0, true)).toBe(USER_7 + SIGNALED);
  });
});

describe("a zx_object_wait_one that has ended leaves no observer on its object", () => {
  type Rig = ReturnType<typeof asyncRig>;
  test.each<[string, (r: Rig, handle: number) => unknown, number]>([
    ["by a signal", (r, handle) => r.raise(handle), OK],
    ["by its deadline", (r) => r.kernel.advance(MS), c.ZX_ERR_TIMED_OUT],
    ["by a close", (r, handle) => r.zx.zx_handle_close(handle), c.ZX_ERR_CANCELED],
  ])("%s", (_, end, status) => {
    const r = asyncRig();
    const handle = r.event();
    const { observers } = r.proc.handles.get(handle, KernelObject).object;
    const call = r.start("zx_object_wait_one", handle, SIGNALED, MS, 0);
    expect(observers.size).toBe(1);
    end(r, handle);
    expect([call.status, observers.size]).toEqual([status, 0]);
  });

  test("by a deadlock", () => {
    const { zx, proc, event } = asyncRig();
    const handle = event();
    expect(() => zx.zx_object_wait_one(handle, SIGNALED, NEVER, 0)).toThrow(
      "zx_object_wait_one waits for signals 0x8 on the object with koid 1027, but nothing is scheduled",
    );
    expect(proc.handles.get(handle, KernelObject).object.observers.size).toBe(0);
  });
});

describe("zx_object_wait_async", () => {
  test("checks the options, then the port, then the handle", () => {
    const { zx, event, loop, cpu, without, keys } = asyncRig();
    const good = event();
    const status = (handle: number, port: number, options = 0) => zx.zx_object_wait_async(handle, port, 1, 8, options);
    expect([5, 7, 8, 2 ** 31].map((options) => status(0, 0, options))).toEqual(Array(4).fill(INVALID_ARGS));
    expect([status(cpu, 0), status(0, good), status(0, without(loop, c.ZX_RIGHT_WRITE))]).toEqual([
      BAD_HANDLE,
      WRONG_TYPE,
      DENIED,
    ]);
    const handles = [0, without(good, c.ZX_RIGHT_WAIT), loop, cpu];
    expect(handles.map((handle) => status(handle, loop))).toEqual([BAD_HANDLE, DENIED, DENIED, DENIED]);
    expect([0, 1, 2, 3, 4, 6].map((options) => status(good, loop, options))).toEqual(Array(6).fill(OK));
    expect(keys()).toEqual([]);
  });

  test("queues a packet that shows the instant of the change, and never changes", () => {
    const { zx, event, watch, raise, packets } = asyncRig();
    const handle = event();
    watch(handle, 2n ** 64n - 2n, SIGNALED + USER_1);
    raise(handle, USER_7);
    expect(packets()).toEqual([]);
    raise(handle);
    zx.zx_object_signal(handle, SIGNALED, USER_1);
    const signal = { trigger: SIGNALED + USER_1, observed: SIGNALED + USER_7, count: 1n, timestamp: 0n, reserved1: 0n };
    expect(packets()).toEqual([{ key: 2n ** 64n - 2n, type: 1, status: 0, ...signal }]);
  });

  test("queues one packet and ends, and equal waits do not merge", () => {
    const { zx, event, watch, raise, keys } = asyncRig();
    const handle = event();
    watch(handle, 1);
    watch(handle, 1);
    raise(handle);
    zx.zx_object_signal(handle, SIGNALED, 0);
    raise(handle);
    expect(keys()).toEqual([1, 1]);
  });

  test("fires at once for a signal that is set, and ends then too", () => {
    const { event, watch, raise, packets, keys } = asyncRig();
    const handle = event();
    raise(handle, SIGNALED + USER_0);
    watch(handle, 1);
    watch(handle, 2, USER_1);
    watch(handle, 3, 0);
    expect(packets()).toMatchObject([{ key: 1n, observed: SIGNALED + USER_0 }]);
    raise(handle, USER_1);
    expect(keys()).toEqual([2]);
  });

  test("with EDGE, waits until any bit rises and leaves a wanted one set", () => {
    const { zx, event, watch, raise, keys } = asyncRig();
    const handle = event();
    raise(handle, SIGNALED + USER_0 + USER_1);
    watch(handle, 1, SIGNALED, EDGE);
    watch(handle, 2, USER_1, EDGE);
    raise(handle);
    zx.zx_object_signal(handle, USER_0, 0);
    expect(keys()).toEqual([]);
    zx.zx_object_signal(handle, USER_1, USER_7);
    expect(keys()).toEqual([1]);
  });

  test("queues the waits that one change fires newest first, each on its own port", () => {
    const { event, watch, raise, keys, port } = asyncRig();
    const [handle, other] = [event(), port(0)];
    for (const key of [1, 2, 3]) {
      watch(handle, key);
      watch(handle, 10 + key, SIGNALED, 0, other);
    }
    raise(handle);
    expect([keys(), keys(other)].join(" ")).toBe("3,2,1 13,12,11");
  });

  test("stamps the packet on the clock that was asked for, if any", () => {
    const { kernel, suspend, event, watch, raise, packets } = asyncRig();
    const handle = event();
    for (const options of [BOOT_TIMESTAMP, TIMESTAMP, 0]) watch(handle, 1, SIGNALED, options);
    suspend(SECOND);
    raise(handle);
    kernel.advance(5n);
    // The system was awake for the 1 ms of entering and the 1 ms of resuming.
    expect(packets().map(({ timestamp }) => timestamp)).toEqual([0n, 2n * MS, SECOND + MS]);
  });

  test("releases a thread that waits on the port", () => {
    const { event, watch, raise, start, loop, buffer } = asyncRig();
    const [handle, packet] = [event(), buffer(48)];
    const waiter = start("zx_port_wait", loop, NEVER, packet.at);
    watch(handle, 7);
    expect(waiter.status).toBeUndefined();
    raise(handle);
    expect([waiter.status, packet.view.getBigUint64(0, true)]).toEqual([OK, 7n]);
  });

  test("shares one queue with user packets, behind those of interrupts", () => {
    const { zx, event, watch, raise, queue, keys, interrupt, loop } = asyncRig();
    const [handle, virtual] = [event(), interrupt(c.ZX_INTERRUPT_VIRTUAL)];
    watch(handle, 2);
    queue(1);
    raise(handle);
    queue(3);
    zx.zx_interrupt_bind(virtual, loop, 9, 0);
    zx.zx_interrupt_trigger(virtual, 0, 0n);
    expect(keys()).toEqual([9, 1, 2, 3]);
  });

  test("does not count toward the limit on user packets, which a read or a cancel makes room under", () => {
    const { zx, event, watch, raise, queue, poll, loop } = asyncRig();
    const handle = event();
    raise(handle);
    watch(handle, 1);
    queue(2);
    queue(3);
    const room = () => {
      let count = 0;
      while (count < 5000 && queue(0) === OK) count++;
      return count;
    };
    expect(room()).toBe(4095);
    watch(handle, 4);
    expect([poll(loop)?.key, room(), poll(loop)?.key, room()]).toEqual([1n, 0, 2n, 1]);
    expect([3, 4].map((key) => [zx.zx_port_cancel_key(loop, 0, key), room()]).flat()).toEqual([OK, 1, OK, 0]);
  });

  test("sees the brief UNTRIGGERED of an ack with a trigger held", () => {
    const { source, watch, packets, signalsOf } = asyncRig();
    const gpio = source();
    gpio.trigger(1n);
    gpio.trigger(2n);
    watch(gpio.handle, 1, UNTRIGGERED);
    expect(packets()).toEqual([]);
    gpio.ack();
    expect([packets(), signalsOf(gpio.handle)]).toMatchObject([[{ key: 1n, observed: UNTRIGGERED }], 0]);
  });

  test.each(["close", "replace"])("is dropped by a %s of its handle, but not of a duplicate", (verb) => {
    const { zx, event, watch, raise, keys, without, out, loop } = asyncRig();
    const handle = event();
    const twin = without(handle, 0);
    raise(handle, USER_0);
    watch(handle, 1, USER_0);
    watch(handle, 2, SIGNALED + c.ZX_SIGNAL_HANDLE_CLOSED);
    watch(twin, 3);
    if (verb === "close") zx.zx_handle_close(handle);
    else zx.zx_handle_replace(handle, c.ZX_RIGHT_SAME_RIGHTS, out.at);
    expect(zx.zx_port_cancel_key(loop, 0, 2)).toBe(NOT_FOUND);
    raise(twin);
    expect(keys()).toEqual([1, 3]);
  });

  test("gets no packet from the UNTRIGGERED that closing an interrupt's last handle sets", () => {
    const { zx, source, watch, keys } = asyncRig();
    const gpio = source();
    gpio.trigger();
    watch(gpio.handle, 1, UNTRIGGERED);
    zx.zx_handle_close(gpio.handle);
    expect(keys()).toEqual([]);
  });

  test("is dropped when the port's last handle closes, and not before", () => {
    const { zx, event, watch, raise, loop, without, start, out, keys } = asyncRig();
    const [handle, twin] = [event(), without(loop, 0)];
    watch(handle, 1, USER_0);
    watch(handle, 2, USER_1);
    zx.zx_handle_close(loop);
    raise(handle, USER_0);
    expect(keys(twin)).toEqual([1]);
    const waiter = start("zx_port_wait", twin, NEVER, out.at);
    zx.zx_handle_close(twin);
    raise(handle, USER_1);
    expect(waiter.status).toBeUndefined();
  });

  test("loses its unread packet, as a user packet is lost, when the port's last handle closes", () => {
    const { zx, kernel, event, watch, raise, queue, loop, start, out } = asyncRig();
    const handle = event();
    const waiter = start("zx_port_wait", loop, MS, out.at);
    watch(handle, 1);
    // The tracer acts within the call that queues the packet, and so before the waiter runs.
    const stop = c.traceSyscalls(kernel, {
      onReturn() {
        stop();
        queue(2);
        zx.zx_handle_close(loop);
      },
    });
    raise(handle);
    kernel.advance(MS);
    expect(waiter.status).toBe(c.ZX_ERR_TIMED_OUT);
  });

  test("neither blocks a suspend nor counts as a wake source", () => {
    const { event, watch, raise, suspend, keys } = asyncRig();
    const handle = event();
    watch(handle, 1);
    raise(handle);
    expect([suspend(SECOND), keys()]).toMatchObject([{ time: SECOND + MS, total: 1, koids: [1n] }, [1]]);
  });
});

describe("the cancels", () => {
  /** With key 1: a wait and a packet for each of two handles, a user packet, an interrupt's, and another port's wait. */
  function setUp() {
    const r = asyncRig();
    const [handle, virtual, other] = [r.event(), r.interrupt(c.ZX_INTERRUPT_VIRTUAL), r.port()];
    const twin = r.without(handle, 0);
    r.raise(handle, USER_0 + USER_1);
    r.zx.zx_interrupt_bind(virtual, r.loop, 1, 0);
    r.zx.zx_interrupt_trigger(virtual, 0, 0n);
    r.watch(handle, 1, USER_0);
    r.watch(twin, 1, USER_1);
    r.queue(1);
    r.watch(handle, 1, SIGNALED);
    r.watch(twin, 1, USER_7);
    r.watch(handle, 2, SIGNALED);
    r.watch(handle, 1, SIGNALED, 0, other);
    function survivors() {
      r.raise(handle, SIGNALED + USER_7);
      const names = { [USER_0]: "packet", [USER_1]: "twin's packet", [SIGNALED]: "wait", [USER_7]: "twin's wait" };
      expect(r.keys(other)).toEqual([1]);
      return r.packets().map(({ key, type, trigger }) => `${{ 0: "user", 7: "irq" }[type] ?? names[trigger]} ${key}`);
    }
    return { ...r, handle, virtual, survivors };
  }

  test("zx_port_cancel takes the waits and packets of one handle, one port and one key", () => {
    const { zx, loop, handle, virtual, survivors } = setUp();
    const statuses = [handle, handle, virtual].map((source) => zx.zx_port_cancel(loop, source, 1));
    expect(statuses).toEqual([OK, NOT_FOUND, NOT_FOUND]);
    expect(survivors()).toEqual(["irq 1", "twin's packet 1", "user 1", "wait 2", "twin's wait 1"]);
  });

  test("zx_port_cancel_key takes those of any handle, and user packets, but no interrupt's", () => {
    const { zx, loop, survivors } = setUp();
    expect([1, 1, 3].map((key) => zx.zx_port_cancel_key(loop, 0, key))).toEqual([OK, NOT_FOUND, NOT_FOUND]);
    expect(survivors()).toEqual(["irq 1", "wait 2"]);
  });

  test("find nothing of a packet that was read, and still find the others with its key", () => {
    const { zx, loop, event, watch, raise, poll } = asyncRig();
    const handle = event();
    raise(handle);
    for (const key of [1, 2, 2]) watch(handle, key);
    poll(loop);
    poll(loop);
    expect([1, 2].map((key) => zx.zx_port_cancel(loop, handle, key))).toEqual([NOT_FOUND, OK]);
  });

  test("tell keys apart in all 64 bits", () => {
    const { zx, loop, event, watch } = asyncRig();
    watch(event(), 2n ** 63n + 1n);
    expect([1n, 2n ** 63n, 2n ** 63n + 1n].map((key) => zx.zx_port_cancel_key(loop, 0, key))).toEqual([
      NOT_FOUND,
      NOT_FOUND,
      OK,
    ]);
  });

  test("only the key reaches the packet of a handle that was replaced", () => {
    const { zx, loop, event, watch, raise, create } = asyncRig();
    const handle = event();
    watch(handle, 1);
    raise(handle);
    const replacement = create("zx_handle_replace", handle, c.ZX_RIGHT_SAME_RIGHTS);
    expect([zx.zx_port_cancel(loop, replacement, 1), zx.zx_port_cancel_key(loop, 0, 1)]).toEqual([NOT_FOUND, OK]);
  });

  test("check the options, then the port, then the source", () => {
    const { zx, loop, event, without, cpu } = asyncRig();
    const ports = [0, cpu, without(loop, c.ZX_RIGHT_WRITE)];
    expect(zx.zx_port_cancel_key(0, 1, 0)).toBe(INVALID_ARGS);
    expect(ports.map((port) => zx.zx_port_cancel_key(port, 0, 0))).toEqual([BAD_HANDLE, WRONG_TYPE, DENIED]);
    expect(ports.map((port) => zx.zx_port_cancel(port, port ? 0 : cpu, 0))).toEqual([BAD_HANDLE, WRONG_TYPE, DENIED]);
    const sources = [0, loop, without(event(), c.ZX_RIGHT_WAIT)];
    expect(sources.map((source) => zx.zx_port_cancel(loop, source, 0))).toEqual([BAD_HANDLE, DENIED, DENIED]);
  });
});
