// Ports, resources, handles, and the calls on any object.
import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { HandleTable } from "../../kernel/objects/handles";
import { freeRig, MS, NEVER, SECOND, UNMAPPED } from "../support/rig";

const { ZX_OK: OK, ZX_ERR_INVALID_ARGS: INVALID_ARGS, ZX_ERR_ACCESS_DENIED: DENIED, ZX_ERR_NOT_FOUND: NOT_FOUND } = c;
const { ZX_ERR_BAD_HANDLE: BAD_HANDLE, ZX_ERR_TIMED_OUT: TIMED_OUT, ZX_VIRTUAL_INTERRUPT_UNTRIGGERED: UNTRIGGERED } = c;

describe("a port", () => {
  function setUp() {
    const r = freeRig();
    const [handle, packet] = [r.port(), r.buffer(48)];
    function queue(key: bigint) {
      packet.view.setBigUint64(0, key, true);
      return r.zx.zx_port_queue(handle, packet.at);
    }
    return { ...r, handle, packet, queue };
  }

  test("takes the options 0 and 1", () => {
    const { zx, out } = freeRig();
    expect([0, 1, 2, 3, 2 ** 31].map((options) => zx.zx_port_create(options, out.at))).toEqual([
      OK,
      OK,
      INVALID_ARGS,
      INVALID_ARGS,
      INVALID_ARGS,
    ]);
  });

  test("carries a copy of a user packet, with its type made USER", () => {
    const { zx, handle, packet, out } = setUp();
    const sent = [...Array(48).keys()];
    packet.bytes.set(sent);
    zx.zx_port_queue(handle, packet.at);
    expect([...packet.bytes]).toEqual(sent);
    packet.bytes.fill(0);
    expect([zx.zx_port_wait(handle, 0n, out.at), ...out.bytes]).toEqual([OK, ...sent.fill(0, 8, 12)]);
  });

  test("reads a packet from the middle of a mapping, and not past its end", () => {
    const { zx, handle, buffer, poll } = setUp();
    const { at, view } = buffer(60);
    view.setBigUint64(12, 77n, true);
    expect([zx.zx_port_queue(handle, at + 13n), zx.zx_port_queue(handle, at + 12n)]).toEqual([INVALID_ARGS, OK]);
    expect([poll(handle)?.key, poll(handle)]).toEqual([77n, undefined]);
  });

  test("gives interrupt packets before user packets, each kind in order", () => {
    const { zx, handle, queue, interrupt, poll } = setUp();
    for (const key of [1n, 2n]) {
      queue(key);
      const virtual = interrupt(c.ZX_INTERRUPT_VIRTUAL);
      zx.zx_interrupt_bind(virtual, handle, key + 10n, 0);
      zx.zx_interrupt_trigger(virtual, 0, 0n);
    }
    expect([1, 2, 3, 4].map(() => poll(handle)?.key)).toEqual([11n, 12n, 1n, 2n]);
  });

  test("refuses a packet when more than 4096 are queued", () => {
    const { queue } = setUp();
    expect(Array.from({ length: 4098 }, () => queue(0n)).indexOf(c.ZX_ERR_SHOULD_WAIT)).toBe(4097);
  });

  test("times out at the deadline, which closing the port does not change", () => {
    const { zx, kernel, handle, start, out } = setUp();
    const waiter = start("zx_port_wait", handle, 50n, out.at);
    zx.zx_handle_close(handle);
    kernel.advance(99n);
    expect([waiter, out.bytes[47]]).toEqual([{ status: TIMED_OUT, at: 50n }, 0xa5]);
  });

  test("serves waiters in order, and one whose copy-out faults leaves the packet for the next", () => {
    const { zx, handle, queue, start, out, interrupt } = setUp();
    const waiters = [UNMAPPED, out.at, out.at].map((at) => start("zx_port_wait", handle, NEVER, at));
    queue(1n);
    expect(waiters.map(({ status }) => status)).toEqual([INVALID_ARGS, OK, undefined]);
    const virtual = interrupt(c.ZX_INTERRUPT_VIRTUAL);
    zx.zx_interrupt_bind(virtual, handle, 0, 0);
    zx.zx_interrupt_trigger(virtual, 0, 0n);
    expect(waiters[2]?.status).toBe(OK);
  });

  test("a wait that ends early leaves no timer behind", () => {
    const { zx, kernel, handle, queue, out } = setUp();
    kernel.at(5n, () => queue(1n));
    zx.zx_port_wait(handle, SECOND, out.at);
    expect(() => zx.zx_nanosleep(NEVER)).toThrow(c.DeadlockError);
    expect(kernel.now).toBe(5n);
  });

  test("needs READ to wait and WRITE to queue", () => {
    const { zx, handle, without, packet, cpu } = setUp();
    const handles = [cpu, without(handle, c.ZX_RIGHT_READ), without(handle, c.ZX_RIGHT_WRITE)];
    expect(handles.map((h) => zx.zx_port_queue(h, packet.at))).toEqual([c.ZX_ERR_WRONG_TYPE, OK, DENIED]);
    expect(handles.map((h) => zx.zx_port_wait(h, 0n, packet.at))).toEqual([c.ZX_ERR_WRONG_TYPE, DENIED, OK]);
  });
});

describe("zx_resource_create", () => {
  const { ZX_RSRC_KIND_IRQ: IRQ, ZX_RSRC_KIND_SYSTEM: SYSTEM } = c;
  const EXCLUSIVE_IRQ = IRQ | c.ZX_RSRC_FLAG_EXCLUSIVE;

  function setUp() {
    const r = freeRig();
    const attempt = (
      parent: number,
      options: number,
      base: number | bigint,
      size: number | bigint,
      name = 0n,
      nameSize = 0n,
    ) => r.zx.zx_resource_create(parent, options, base, size, name, nameSize, r.out.at);
    const child = (options: number, base: number, size: number) =>
      r.create("zx_resource_create", r.irqRoot, options, base, size, 0, 0);
    return { ...r, attempt, child };
  }

  test("checks the range, the parent, the options, then the parent's kind", () => {
    const { attempt, irqRoot, without } = setUp();
    expect([attempt(0, 9, 2n ** 64n - 1n, 1), attempt(0, 9, 2n ** 64n - 2n, 1)]).toEqual([INVALID_ARGS, BAD_HANDLE]);
    expect(attempt(without(irqRoot, c.ZX_RIGHT_WRITE), 9, 0, 1)).toBe(DENIED);
    expect([3, 6, 0x20001, 0x101].map((options) => attempt(irqRoot, options, 0, 1))).toEqual(
      Array(4).fill(INVALID_ARGS),
    );
    expect([0, 2, 4, 5].map((kind) => attempt(irqRoot, kind, 0, 1))).toEqual(Array(4).fill(DENIED));
  });

  test("a child lies within its parent, and is not empty", () => {
    const { attempt, child } = setUp();
    const parent = child(IRQ, 10, 5);
    const ranges = [
      [10, 5],
      [14, 1],
      [9, 2],
      [14, 2],
      [15, 0],
      [10, 0],
      [12, 0],
    ];
    expect(ranges.map(([base, size]) => attempt(parent, IRQ, base, size))).toEqual([
      OK,
      OK,
      DENIED,
      DENIED,
      DENIED,
      DENIED,
      DENIED,
    ]);
  });

  test("only a root has exclusive children, and they have none", () => {
    const { attempt, child } = setUp();
    expect([attempt(child(IRQ, 0, 5), EXCLUSIVE_IRQ, 0, 1), attempt(child(EXCLUSIVE_IRQ, 5, 5), IRQ, 5, 1)]).toEqual([
      INVALID_ARGS,
      INVALID_ARGS,
    ]);
  });

  test.each([
    [IRQ, EXCLUSIVE_IRQ],
    [EXCLUSIVE_IRQ, IRQ],
    [EXCLUSIVE_IRQ, EXCLUSIVE_IRQ],
  ])("%d may not be overlapped by %d until it is closed", (first, second) => {
    const { zx, attempt, child, irqRoot, proc } = setUp();
    const held = child(first, 10, 5);
    const ranges = [
      [9, 2],
      [14, 2],
      [0, 99],
      [8, 2],
      [15, 2],
    ];
    expect(ranges.map(([base, size]) => attempt(irqRoot, second, base, size))).toEqual([
      NOT_FOUND,
      NOT_FOUND,
      NOT_FOUND,
      OK,
      OK,
    ]);
    expect(attempt(proc.grantResource(c.ZX_RSRC_KIND_MMIO), second - IRQ, 10, 5)).toBe(OK);
    zx.zx_handle_close(held);
    expect(attempt(irqRoot, second, 10, 5)).toBe(OK);
  });

  test("a granted range is shared, and may reach the top", () => {
    const { attempt, irqRoot, proc } = setUp();
    proc.grantResource(IRQ, 1, 2n ** 64n - 1n);
    expect([attempt(irqRoot, IRQ, 5, 1), attempt(irqRoot, EXCLUSIVE_IRQ, 7, 1)]).toEqual([OK, NOT_FOUND]);
  });

  test("the system kind spans 0 to 15", () => {
    const { attempt, proc } = setUp();
    expect([15, 16].map((base) => attempt(proc.grantResource(SYSTEM), SYSTEM, base, 1))).toEqual([OK, NOT_FOUND]);
  });

  test("reads at most 31 bytes of the name, and none of an empty one", () => {
    const { attempt, irqRoot, buffer } = setUp();
    const names: [bigint, bigint][] = [
      [buffer(31).at, 2n ** 63n],
      [buffer(30).at, 31n],
      [buffer(2).at, 2n],
      [-1n, 0n],
      [0n, 1n],
    ];
    expect(names.map((name) => attempt(irqRoot, IRQ, 0, 1, ...name))).toEqual([OK, INVALID_ARGS, OK, OK, INVALID_ARGS]);
  });

  test("with a name goes on to the later checks, and gives a handle", () => {
    const { attempt, irqRoot, buffer, out, info } = setUp();
    const name = buffer(4).at;
    expect([attempt(irqRoot, IRQ, 0, 0, name, 4n), attempt(irqRoot, IRQ, 0, 1, name, 4n)]).toEqual([INVALID_ARGS, OK]);
    expect(info(out.view.getUint32(0, true)).type).toBe(c.ZX_OBJ_TYPE_RESOURCE);
  });

  test("takes a size of 2^63 as unsigned", () => {
    const { attempt, irqRoot, child } = setUp();
    child(EXCLUSIVE_IRQ, 5, 1);
    expect(attempt(irqRoot, IRQ, 0, 2n ** 63n)).toBe(NOT_FOUND);
  });

  test("whose out-pointer faults holds no range", () => {
    const { zx, attempt, irqRoot } = setUp();
    expect([zx.zx_resource_create(irqRoot, EXCLUSIVE_IRQ, 0, 1, 0, 0, UNMAPPED), attempt(irqRoot, IRQ, 0, 1)]).toEqual([
      INVALID_ARGS,
      OK,
    ]);
  });
});

describe("a handle", () => {
  test("has its fixed bits, default rights, a type, and a koid that is never used again", () => {
    const { zx, cpu, port, interrupt, info } = freeRig();
    const handles = [cpu, port(), interrupt(0)];
    const infos = handles.map(info);
    expect(handles.map((handle) => handle & 3)).toEqual([3, 3, 3]);
    expect(infos).toMatchObject([
      { rights: 0x804b, type: 15 },
      { rights: 0x800f, type: 6 },
      { rights: 0xd00f, type: 9 },
    ]);
    handles.forEach((handle) => zx.zx_handle_close(handle));
    const koids = [...infos, info(port())].map(({ koid }) => koid);
    expect(new Set(koids.filter((koid) => koid >= 1024n)).size).toBe(4);
  });

  test("closes once, in its own process; closing 0 is fine", () => {
    const { zx, kernel, cpu, port } = freeRig();
    const foreign = kernel.createProcess().grantResource(c.ZX_RSRC_KIND_IRQ);
    expect([0, foreign, cpu, (port(), cpu)].map((handle) => zx.zx_handle_close(handle))).toEqual([
      OK,
      BAD_HANDLE,
      OK,
      BAD_HANDLE,
    ]);
  });

  test("keeps its value when the sequence of values comes round", () => {
    const values = [3, 3, 3, 7];
    const table = new HandleTable(() => values.shift() as number);
    expect([table.add({} as never), table.add({} as never)]).toEqual([3, 7]);
  });

  test("duplicates with the same rights or fewer", () => {
    const { zx, cpu, create, info, without, out } = freeRig();
    const weak = without(cpu, c.ZX_RIGHT_WRITE);
    expect(info(create("zx_handle_duplicate", weak, c.ZX_RIGHT_SAME_RIGHTS))).toEqual({ ...info(cpu), rights: 0x8043 });
    const refused = [
      [weak, c.ZX_RIGHT_WRITE],
      [cpu, 0x80000001],
      [without(cpu, c.ZX_RIGHT_DUPLICATE), 0],
      [0, 0],
    ];
    expect(refused.map(([handle, rights]) => zx.zx_handle_duplicate(handle, rights, out.at))).toEqual([
      INVALID_ARGS,
      INVALID_ARGS,
      DENIED,
      BAD_HANDLE,
    ]);
  });

  test("whose duplicate could not be written does not keep its object alive", () => {
    const { zx, source, report } = freeRig();
    const { handle } = source();
    expect([zx.zx_handle_duplicate(handle, 0, UNMAPPED), report().total]).toEqual([INVALID_ARGS, 2]);
    expect([zx.zx_handle_close(handle), report().total]).toEqual([OK, 1]);
  });
});

describe("zx_handle_replace", () => {
  const SAME = c.ZX_RIGHT_SAME_RIGHTS;

  test("needs no right, gives the same rights or fewer, and closes the handle", () => {
    const { zx, cpu, create, info, without, out } = freeRig();
    const weak = without(cpu, c.ZX_RIGHT_DUPLICATE);
    const same = create("zx_handle_replace", weak, SAME);
    expect(info(same)).toEqual({ ...info(cpu), rights: 0x804a });
    expect(info(create("zx_handle_replace", same, c.ZX_RIGHT_WRITE))).toEqual({ ...info(cpu), rights: 8 });
    expect([weak, same, 0].map((handle) => zx.zx_handle_replace(handle, SAME, out.at))).toEqual(
      Array(3).fill(BAD_HANDLE),
    );
  });

  test("keeps the object alive through its only handle", () => {
    const { source, create, report } = freeRig();
    const gpio = source();
    gpio.trigger();
    create("zx_handle_replace", gpio.handle, SAME);
    expect(report()).toMatchObject({ total: 2, koids: [gpio.koid] });
  });

  test.each([
    ["a right that the handle lacks", c.ZX_RIGHT_MAP, false],
    ["SAME_RIGHTS with another", SAME + 1, false],
    ["a pointer that faults", SAME, true],
  ])("closes the handle although %s fails the call", (_, rights, faults) => {
    const { zx, source, report, out } = freeRig();
    const { handle } = source();
    expect(zx.zx_handle_replace(handle, rights, faults ? UNMAPPED : out.at)).toBe(INVALID_ARGS);
    expect([report().total, zx.zx_handle_close(handle)]).toEqual([1, BAD_HANDLE]);
  });

  test("cancels a thread that waits on the handle", () => {
    const { source, create, start } = freeRig();
    const { handle } = source();
    const waiter = start("zx_object_wait_one", handle, 1, NEVER, 0);
    create("zx_handle_replace", handle, SAME);
    expect(waiter.status).toBe(c.ZX_ERR_CANCELED);
  });
});

describe("zx_object_get_info", () => {
  function call(topic: number, size: number, bad = -1) {
    const { zx, cpu, buffer, without } = freeRig();
    const buffers = [buffer(40), buffer(8), buffer(8)];
    const [record, actual, avail] = buffers.map(({ at }, index) => (index === bad ? UNMAPPED : at));
    const status = zx.zx_object_get_info(without(cpu, -1), topic, record, size, actual, avail);
    const counts = buffers.slice(1).map(({ view, written }) => (written() ? view.getBigUint64(0, true) : "untouched"));
    return [status, buffers[0].written(), ...counts];
  }

  test.each([
    [c.ZX_INFO_HANDLE_VALID, 40, -1, [OK, 0, "untouched", "untouched"]],
    [3, 40, -1, [c.ZX_ERR_NOT_SUPPORTED, 0, "untouched", "untouched"]],
    [c.ZX_INFO_HANDLE_BASIC, 32, -1, [OK, 32, 1n, 1n]],
    [c.ZX_INFO_HANDLE_BASIC, 31, 0, [c.ZX_ERR_BUFFER_TOO_SMALL, 0, 0n, 1n]],
    [c.ZX_INFO_HANDLE_BASIC, 40, 0, [INVALID_ARGS, 0, "untouched", "untouched"]],
    [c.ZX_INFO_HANDLE_BASIC, 40, 1, [INVALID_ARGS, 32, "untouched", "untouched"]],
    [c.ZX_INFO_HANDLE_BASIC, 31, 2, [INVALID_ARGS, 0, 0n, "untouched"]],
  ])("topic %d, size %d, bad pointer %d", (topic, size, bad, outcome) => {
    expect(call(topic, size, bad)).toEqual(outcome);
  });

  test("checks the handle before the topic", () => {
    expect(freeRig().zx.zx_object_get_info(0, 99, 0, 0, 0, 0)).toBe(BAD_HANDLE);
  });

  test.each([
    ["INTERRUPT", 39, 4],
    ["RESOURCE", 18, 56],
  ])("%s checks the type, then INSPECT, then the size", (name, topic, size) => {
    const { zx, cpu, interrupt, port, without, buffer } = freeRig();
    const good = name === "RESOURCE" ? cpu : interrupt(0);
    const [record, counts] = [buffer(64), buffer(16)];
    const get = (handle: number, room: number) =>
      zx.zx_object_get_info(handle, topic, record.at, room, counts.at, counts.at + 8n);
    const seen = () => [record.written(), ...new BigUint64Array(counts.bytes.buffer)];
    const refused = [0, without(port(), -1), without(good, c.ZX_RIGHT_INSPECT)].map((handle) => get(handle, 0));
    expect([refused, counts.written()]).toEqual([[BAD_HANDLE, c.ZX_ERR_WRONG_TYPE, DENIED], 0]);
    expect([get(good, size - 1), ...seen()]).toEqual([c.ZX_ERR_BUFFER_TOO_SMALL, 0, 0n, 1n]);
    expect([get(good, size), ...seen()]).toEqual([OK, size, 1n, 1n]);
  });

  test.each([0, 0x10, 0x70, 0x69])("INTERRUPT gives the options %d as they were passed", (options) => {
    const { zx, interrupt, out } = freeRig();
    zx.zx_object_get_info(interrupt(options), 39, out.at, 48, 0, 0);
    expect(out.view.getUint32(0, true)).toBe(options);
  });

  test("RESOURCE gives the range, and the bytes of the name that were read", () => {
    const { zx, cpu, irqRoot, create, buffer } = freeRig();
    function describe(handle: number) {
      const { at, view, bytes } = buffer(56);
      expect(zx.zx_object_get_info(handle, 18, at, 56, 0, 0)).toBe(OK);
      const range = [view.getUint32(0, true), view.getUint32(4, true), ...new BigUint64Array(bytes.buffer, 8, 2)];
      return { range, name: [...bytes.subarray(24)] };
    }
    const name = buffer(40);
    name.bytes.set([0xff, 0, 0x41]);
    expect(describe(create("zx_resource_create", irqRoot, 0x10001, 2n ** 40n, 3, name.at, 40))).toEqual({
      range: [1, 0x10000, 2n ** 40n, 3n],
      name: [...name.bytes.subarray(0, 31), 0],
    });
    expect(describe(cpu)).toEqual({ range: [5, 0, 4n, 1n], name: Array(32).fill(0) });
    expect(describe(irqRoot).range).toEqual([1, 0, 0n, 0n]);
  });
});

describe("zx_object_wait_one", () => {
  function setUp(served: "port" | "thread" = "port") {
    const r = freeRig();
    const gpio = r.source(served);
    function observe(signals: number, deadline: bigint, handle = gpio.handle) {
      const observed = r.buffer(4);
      const call = r.start("zx_object_wait_one", handle, signals, deadline, observed.at);
      return () => (call.status === undefined ? "blocks" : [call.status, observed.view.getUint32(0, true)]);
    }
    return { ...r, gpio, observe };
  }

  test("a signal already set wins over a past deadline, and a timeout shows all signals", () => {
    const { observe, kernel, gpio } = setUp();
    expect([observe(UNTRIGGERED | 1, -1n)(), observe(1, 0n)()]).toEqual([
      [OK, UNTRIGGERED],
      [TIMED_OUT, UNTRIGGERED],
    ]);
    const other = observe(1, 50n);
    gpio.blip();
    expect(other()).toBe("blocks");
    kernel.advance(50n);
    expect(other()).toEqual([TIMED_OUT, UNTRIGGERED]);
  });

  test.each(["port", "thread"] as const)("a trigger clears UNTRIGGERED and the ack of a %s sets it", (served) => {
    const { gpio, observe } = setUp(served);
    gpio.trigger();
    const waiter = observe(UNTRIGGERED, NEVER);
    expect([observe(UNTRIGGERED, 0n)(), waiter()]).toEqual([[TIMED_OUT, 0], "blocks"]);
    gpio.ack();
    expect(waiter()).toEqual([OK, UNTRIGGERED]);
  });

  test.each([
    ["port", [OK, UNTRIGGERED]],
    ["thread", "blocks"],
  ] as const)(
    "with a trigger pending, the ack of a %s gives waiters %j, and the signal stays clear",
    (served, outcome) => {
      const { gpio, observe } = setUp(served);
      gpio.trigger();
      gpio.trigger();
      const waiter = observe(UNTRIGGERED, NEVER);
      gpio.ack();
      expect([waiter(), observe(UNTRIGGERED, 0n)()]).toEqual([outcome, [TIMED_OUT, 0]]);
    },
  );

  test("destroy sets UNTRIGGERED", () => {
    const { zx, gpio, observe } = setUp();
    gpio.trigger();
    const waiter = observe(UNTRIGGERED, NEVER);
    zx.zx_interrupt_destroy(gpio.handle);
    expect([waiter(), observe(UNTRIGGERED, 0n)()]).toEqual([
      [OK, UNTRIGGERED],
      [OK, UNTRIGGERED],
    ]);
  });

  test("closing a handle cancels the waits on that handle alone", () => {
    const { zx, gpio, observe, without } = setUp();
    const twin = without(gpio.handle, 0);
    const onTwin = observe(1, NEVER, twin);
    gpio.trigger();
    const onLast = observe(UNTRIGGERED, NEVER);
    zx.zx_handle_close(twin);
    expect([onTwin(), onLast()]).toEqual([[c.ZX_ERR_CANCELED, c.ZX_SIGNAL_HANDLE_CLOSED], "blocks"]);
    zx.zx_handle_close(gpio.handle);
    expect(onLast()).toEqual([c.ZX_ERR_CANCELED, c.ZX_SIGNAL_HANDLE_CLOSED]);
  });

  test("needs WAIT; observed may be null, and a fault there outranks the status", () => {
    const { zx, gpio, cpu, kernel } = setUp();
    expect(zx.zx_object_wait_one(cpu, 1, 0n, 0)).toBe(DENIED);
    expect([0n, UNMAPPED].map((at) => zx.zx_object_wait_one(gpio.handle, 1, MS, at))).toEqual([
      TIMED_OUT,
      INVALID_ARGS,
    ]);
    expect(kernel.now).toBe(MS);
  });

  test("a physical interrupt has no signals", () => {
    const { observe, interrupt } = setUp();
    expect(observe(UNTRIGGERED, 0n, interrupt(0))()).toEqual([TIMED_OUT, 0]);
  });
});
