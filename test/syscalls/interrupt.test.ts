import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { freeRig, MS, NEVER, SECOND, SIGNALED, UNMAPPED } from "../support/rig";

const { ZX_OK: OK, ZX_INTERRUPT_VIRTUAL: VIRTUAL, ZX_INTERRUPT_WAKE_VECTOR: WAKE } = c;
const { ZX_ERR_BAD_STATE: BAD_STATE, ZX_ERR_CANCELED: CANCELED, ZX_ERR_INVALID_ARGS: INVALID_ARGS } = c;

function setUp(options: number = VIRTUAL, vector = 0) {
  const r = freeRig();
  const [handle, port] = [r.interrupt(options, vector), r.port()];
  return {
    ...r,
    handle,
    bind: (key = 7n, to = port) => r.zx.zx_interrupt_bind(handle, to, key, c.ZX_INTERRUPT_BIND),
    unbind: (from = port) => r.zx.zx_interrupt_bind(handle, from, 0, c.ZX_INTERRUPT_UNBIND),
    trigger: (...timestamps: bigint[]) => timestamps.map((time) => r.zx.zx_interrupt_trigger(handle, 0, time))[0],
    ack: () => r.zx.zx_interrupt_ack(handle),
    destroy: () => r.zx.zx_interrupt_destroy(handle),
    next: () => r.poll(port)?.timestamp,
    itsPort: port,
    /** The timestamp, a status, or "blocks". */
    wait() {
      const { status } = r.start("zx_interrupt_wait", handle, r.out.at);
      return status === OK ? r.out.view.getBigInt64(0, true) : (status ?? "blocks");
    },
  };
}

describe("zx_interrupt_create", () => {
  test("takes exactly these options", () => {
    const { zx, irqRoot, out } = freeRig();
    const all = [
      ...Array(128).keys(),
      ...Array.from({ length: 25 }, (_, bit) => [0, 0x10].map((v) => v + 2 ** (bit + 7))).flat(),
    ];
    const accepted = all.filter((options, vector) => zx.zx_interrupt_create(irqRoot, vector, options, out.at) === OK);
    const expected = [0, 0x20, 0x40, 0x60].flatMap((common) =>
      [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0x10].map((low) => common + low),
    );
    expect(accepted).toEqual(expected);
    expect([0xa, 0x11].map((options) => zx.zx_interrupt_create(irqRoot, 999, options, out.at))).toEqual([
      INVALID_ARGS,
      INVALID_ARGS,
    ]);
  });

  test("checks the resource for the vector first", () => {
    const { zx, proc, out } = freeRig();
    const range = proc.grantResource(c.ZX_RSRC_KIND_IRQ, 32, 2);
    const statuses = [31, 32, 33, 34].map((vector) => zx.zx_interrupt_create(range, vector, 0xe, out.at));
    expect(statuses).toEqual([c.ZX_ERR_OUT_OF_RANGE, INVALID_ARGS, INVALID_ARGS, c.ZX_ERR_OUT_OF_RANGE]);
    expect(zx.zx_interrupt_create(range, 0, VIRTUAL | WAKE, out.at)).toBe(c.ZX_ERR_OUT_OF_RANGE);
  });

  test("a vector is in use until its interrupt is destroyed, and the old one cannot free it again", () => {
    const { zx, irqRoot, out, destroy, handle } = setUp(0, 5);
    const again = () => zx.zx_interrupt_create(irqRoot, 5, 0, out.at);
    expect([again(), destroy(), again()]).toEqual([c.ZX_ERR_ALREADY_BOUND, OK, OK]);
    expect([zx.zx_handle_close(handle), again()]).toEqual([OK, c.ZX_ERR_ALREADY_BOUND]);
  });

  test("whose out-pointer faults leaves no source, holds no vector and wakes nothing", () => {
    const { zx, kernel, irqRoot, start, suspend, out } = freeRig();
    const options = WAKE | c.ZX_INTERRUPT_MODE_LEVEL_HIGH;
    kernel.setIrqLevel(5, true);
    kernel.at(1n, () => expect(start("zx_interrupt_create", irqRoot, 5, options, UNMAPPED).status).toBe(INVALID_ARGS));
    expect(suspend(SECOND)).toMatchObject({ total: 1, koids: [1n] });
    expect(zx.zx_interrupt_create(irqRoot, 5, options, out.at)).toBe(OK);
  });
});

describe("bound to a port", () => {
  test("the first trigger queues a packet, and later ones are held as one with the first timestamp", () => {
    const { bind, trigger, ack, next, poll, itsPort, out } = setUp();
    expect([bind(2n ** 64n - 2n), trigger(-5n, 0n, 30n)]).toEqual([OK, OK]);
    expect(poll(itsPort)).toEqual({ key: 2n ** 64n - 2n, type: c.ZX_PKT_TYPE_INTERRUPT, timestamp: -5n });
    expect([...out.bytes.subarray(12, 16), ...out.bytes.subarray(24)]).toEqual(Array(28).fill(0));
    expect([next(), ack(), next(), ack(), next()]).toEqual([undefined, OK, 0n, OK, undefined]);
  });

  test("an ack is refused if unbound, or if one is pending while the packet is unread; nothing is lost", () => {
    const { bind, trigger, ack, next } = setUp();
    expect([ack(), bind(), ack(), trigger(1n, 2n)]).toEqual([BAD_STATE, OK, OK, OK]);
    expect([ack(), next(), ack(), next()]).toEqual([BAD_STATE, 1n, OK, 2n]);
  });

  test("an ack with nothing to acknowledge does nothing", () => {
    const { bind, trigger, ack, kernel, report } = setUp(VIRTUAL | WAKE);
    expect([bind(), trigger(0n), ack(), kernel.advance(9n), ack()]).toEqual([OK, OK, OK, undefined, OK]);
    expect(report().entries).toMatchObject([{ ack: 0n }]);
  });

  test("a packet that was acked unread stands for the next trigger too", () => {
    const { bind, trigger, ack, next } = setUp();
    expect([bind(), trigger(1n), ack(), trigger(2n), next(), next()]).toEqual([OK, OK, OK, OK, 1n, undefined]);
    expect([trigger(3n), next(), ack(), next()]).toEqual([OK, undefined, OK, 3n]);
  });

  test("binding a triggered interrupt queues its packet", () => {
    const { bind, trigger, next } = setUp();
    expect([trigger(1n, 2n), bind(), next()]).toEqual([OK, OK, 1n]);
  });

  test("bind and unbind check in order", () => {
    const { zx, handle, itsPort, port, bind, unbind, wait, trigger, destroy } = setUp();
    expect(zx.zx_interrupt_bind(0, 0, 0, 2)).toBe(INVALID_ARGS);
    expect([zx.zx_interrupt_bind(itsPort, 0, 0, 0), bind(0n, 0), bind(0n, handle)]).toEqual([
      c.ZX_ERR_WRONG_TYPE,
      c.ZX_ERR_BAD_HANDLE,
      c.ZX_ERR_WRONG_TYPE,
    ]);
    expect([bind(0n, port(0)), unbind(port(0)), unbind()]).toEqual([
      c.ZX_ERR_WRONG_TYPE,
      c.ZX_ERR_WRONG_TYPE,
      c.ZX_ERR_NOT_FOUND,
    ]);
    expect([wait(), bind(), trigger(1n), bind(), bind()]).toEqual([
      "blocks",
      BAD_STATE,
      OK,
      OK,
      c.ZX_ERR_ALREADY_BOUND,
    ]);
    destroy();
    expect([bind(), unbind(port()), unbind()]).toEqual([CANCELED, c.ZX_ERR_NOT_FOUND, CANCELED]);
  });

  test("unbind takes an unread packet back for the next bind or wait", () => {
    const { bind, unbind, trigger, next, wait } = setUp();
    expect([bind(), trigger(1n), unbind(), next(), bind(), unbind(), wait()]).toEqual([
      OK,
      OK,
      OK,
      undefined,
      OK,
      OK,
      1n,
    ]);
  });

  test("but not one that was acked, or read", () => {
    const { bind, unbind, trigger, ack, next, wait } = setUp();
    expect([bind(), trigger(1n), ack(), unbind(), bind(), next()]).toEqual([OK, OK, OK, OK, OK, undefined]);
    expect([trigger(2n), next(), unbind(), wait()]).toEqual([OK, 2n, OK, "blocks"]);
  });

  test("the wait that delivers a packet taken back is no ack", () => {
    const { bind, unbind, trigger, wait, report } = setUp(VIRTUAL | WAKE);
    expect([bind(), trigger(1n), unbind(), wait()]).toEqual([OK, OK, OK, 1n]);
    expect(report().entries).toMatchObject([{ ack: NEVER, flags: SIGNALED }]);
  });

  test("a trigger clears UNTRIGGERED before anyone serves it", () => {
    const { zx, handle, trigger } = setUp();
    trigger(1n);
    expect(zx.zx_object_wait_one(handle, c.ZX_VIRTUAL_INTERRUPT_UNTRIGGERED, 0n, 0)).toBe(c.ZX_ERR_TIMED_OUT);
  });

  test("closing the port unbinds nothing", () => {
    const { zx, itsPort, bind, wait, trigger, ack } = setUp();
    expect([bind(), zx.zx_handle_close(itsPort), wait(), trigger(1n), ack()]).toEqual([OK, OK, BAD_STATE, OK, OK]);
  });
});

describe("served by a thread", () => {
  test("triggers before the waiter runs merge into the first, and those after it are held as one", () => {
    const { trigger, wait } = setUp();
    expect([trigger(0n, 2n), wait(), trigger(3n, 4n), wait(), wait()]).toEqual([OK, 0n, OK, 3n, "blocks"]);
  });

  test("only one thread may wait", () => {
    const { wait } = setUp();
    expect([wait(), wait()]).toEqual(["blocks", BAD_STATE]);
  });

  test("a wait whose copy-out faults leaves the trigger, unacknowledged, for the next", () => {
    const { zx, handle, trigger, wait, report } = setUp(VIRTUAL | WAKE);
    expect([trigger(5n), zx.zx_interrupt_wait(handle, UNMAPPED), wait()]).toEqual([OK, INVALID_ARGS, 5n]);
    expect(report().entries).toMatchObject([{ ack: NEVER, flags: SIGNALED }]);
  });
});

describe("destroy", () => {
  test.each(["zx_interrupt_destroy", "zx_handle_close"])("by %s cancels a waiter", (name) => {
    const { start, handle, without, zx } = setUp();
    const waiter = start("zx_interrupt_wait", handle, 0);
    zx.zx_handle_close(without(handle, 0));
    expect([waiter.status, start(name, handle).status, waiter.status]).toEqual([undefined, OK, CANCELED]);
  });

  test("cancels a waiter that was triggered but has not run", () => {
    const { start, handle, kernel, suspend } = setUp(0, 5);
    const waiter = start("zx_interrupt_wait", handle, 0);
    kernel.at(2n * MS, () => [start("zx_interrupt_destroy", handle), kernel.raiseIrq(5)]);
    suspend(SECOND);
    expect(waiter.status).toBe(CANCELED);
  });

  test("cancels later calls, and may be repeated", () => {
    const { destroy, trigger, wait, bind, ack } = setUp();
    expect([trigger(1n), wait(), destroy(), trigger(1n), wait(), bind(), ack(), destroy()]).toEqual([
      OK,
      1n,
      OK,
      CANCELED,
      CANCELED,
      CANCELED,
      BAD_STATE,
      OK,
    ]);
  });

  test("takes an unread packet back, and keeps the binding", () => {
    const { bind, trigger, destroy, next, ack, wait } = setUp();
    expect([bind(), trigger(1n), destroy(), next(), ack(), wait()]).toEqual([
      OK,
      OK,
      OK,
      undefined,
      CANCELED,
      BAD_STATE,
    ]);
  });

  test("gives NOT_FOUND with a packet read but not acked, and destroys all the same", () => {
    const { bind, trigger, destroy, next } = setUp();
    expect([bind(), trigger(1n), next(), destroy(), trigger(2n), destroy()]).toEqual([
      OK,
      OK,
      1n,
      c.ZX_ERR_NOT_FOUND,
      CANCELED,
      OK,
    ]);
    const idle = setUp();
    expect([idle.bind(), idle.destroy()]).toEqual([OK, OK]);
  });
});

describe("a physical interrupt", () => {
  test("cannot be triggered by a call, even when destroyed; options are checked first", () => {
    const { zx, trigger, destroy } = setUp(0, 5);
    expect([trigger(1n), destroy(), trigger(1n), zx.zx_interrupt_trigger(0, 1, 0n)]).toEqual([
      BAD_STATE,
      OK,
      BAD_STATE,
      INVALID_ARGS,
    ]);
  });

  test.each([
    [0, SECOND],
    [c.ZX_INTERRUPT_TIMESTAMP_MONO, MS],
  ])("with options %d has the timestamp %s, and its entry has boot time", (options, timestamp) => {
    const { kernel, suspend, wait } = setUp(WAKE | options, 5);
    kernel.at(SECOND, () => kernel.raiseIrq(5));
    expect([suspend(NEVER).entries[0]?.first, wait()]).toEqual([SECOND, timestamp]);
  });

  test("misses a pulse that came before it held the vector", () => {
    const { kernel, interrupt, report } = freeRig();
    kernel.raiseIrq(5);
    kernel.setIrqLevel(5, true);
    interrupt(WAKE, 5);
    expect(report().entries).toEqual([]);
  });

  test.each([0, 2, 4])("in edge mode %d fires once for each assertion", (mode) => {
    const { kernel, source, report } = freeRig();
    const edge = source("thread", 5, mode);
    for (const asserted of [true, true, false, false, true]) kernel.setIrqLevel(5, asserted);
    edge.ack();
    edge.ack();
    expect(report().entries).toMatchObject([{ count: 2, flags: 0 }]);
  });

  describe.each([
    ["port", 6],
    ["thread", 8],
  ] as const)("served by a %s in level mode %d", (served, mode) => {
    test("is masked from firing to ack", () => {
      const { source, report } = freeRig();
      const level = source(served, 5, mode);
      level.trigger();
      level.trigger();
      level.ack();
      expect(report().entries).toMatchObject([{ count: 1, flags: 0 }]);
    });

    test("fires when created on an asserted line, and again after each ack until the line is released", () => {
      const { kernel, source, report } = freeRig();
      kernel.setIrqLevel(5, true);
      const level = source(served, 5, mode);
      expect(report().entries).toMatchObject([{ first: 0n }]);
      kernel.advance(9n);
      level.ack();
      expect(report().entries).toMatchObject([{ first: 9n, ack: NEVER, count: 1, flags: SIGNALED }]);
      kernel.setIrqLevel(5, false);
      level.ack();
      expect(report().entries).toEqual([]);
    });
  });
});

test("each call needs its one right", () => {
  const { zx, handle, itsPort, without, trigger } = setUp();
  trigger(1n);
  const calls: [(interrupt: number) => number, number][] = [
    [(h) => zx.zx_interrupt_trigger(h, 0, 0n), c.ZX_RIGHT_SIGNAL],
    [(h) => zx.zx_interrupt_wait(h, 0), c.ZX_RIGHT_WAIT],
    [(h) => zx.zx_interrupt_bind(h, itsPort, 0, 0), c.ZX_RIGHT_READ],
    [(h) => zx.zx_interrupt_ack(h), c.ZX_RIGHT_WRITE],
  ];
  expect(zx.zx_interrupt_bind(handle, without(itsPort, c.ZX_RIGHT_WRITE), 0, 0)).toBe(c.ZX_ERR_ACCESS_DENIED);
  for (const [call, right] of calls) {
    const handles = [0, itsPort, without(handle, right), without(handle, ~right)];
    expect(handles.map(call)).toEqual([c.ZX_ERR_BAD_HANDLE, c.ZX_ERR_WRONG_TYPE, c.ZX_ERR_ACCESS_DENIED, OK]);
  }
  expect([itsPort, without(handle, -1)].map(zx.zx_interrupt_destroy)).toEqual([c.ZX_ERR_WRONG_TYPE, OK]);
});
