import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { freeRig, MS, NEVER, rig, SECOND, US } from "../support/rig";

function traced(kernel: c.Kernel) {
  const log: string[] = [];
  const stop = c.traceSyscalls(kernel, {
    onCall: (call) => log.push(`${call.time} ${c.formatCall(call)}`),
    onReturn: (call, result) => log.push(c.formatCall(call, result)),
  });
  return { log, stop };
}

describe("arguments behave as registers", () => {
  test("upper bits are dropped, and signed types keep their sign", () => {
    const { kernel, start } = freeRig();
    const seen: unknown[] = [];
    c.traceSyscalls(kernel, { onCall: ({ args }) => seen.push(args) });
    start("zx_system_suspend_enter", 2 ** 32 + 1, 2n ** 64n - 5n, -1, 2n ** 64n + 8n, -1, -1n, 9);
    start("zx_system_suspend_enter", -1, 7, 2n ** 64n + 2n, 0, null as never, 2n ** 40n + 3n, 0n);
    const all = 2n ** 64n - 1n;
    expect(seen).toEqual([
      [1, -5n, all, 8n, all, 2 ** 32 - 1, 9n],
      [2 ** 32 - 1, 7n, 2n, 0n, 0n, 3, 0n],
    ]);
  });

  test.each([undefined, "1", 1.5, NaN, 2 ** 53, true, {}])(
    "%o is a TypeError that names the argument, and costs no time",
    (junk) => {
      const { zx, kernel } = rig();
      for (const [index, name] of ["resource", "resume_deadline", "options", "out_header"].entries()) {
        const args = [0, 0, 0, 0, 0, 0, 0].with(index, junk as never) as [0, 0, 0, 0, 0, 0, 0];
        expect(() => zx.zx_system_suspend_enter(...args)).toThrow(TypeError);
        expect(() => zx.zx_system_suspend_enter(...args)).toThrow(`zx_system_suspend_enter: argument ${name} must be`);
      }
      expect(kernel.now).toBe(0n);
    },
  );

  test("null is only a pointer", () => {
    expect(() => freeRig().zx.zx_handle_close(null as never)).toThrow(TypeError);
  });
});

describe("startSyscall", () => {
  test("acts at once, costs no time, and needs no callback", () => {
    const { kernel, proc, cpu, start } = rig();
    c.startSyscall(proc, "zx_handle_close", [cpu]);
    expect([start("zx_handle_close", cpu), kernel.now]).toEqual([{ status: c.ZX_ERR_BAD_HANDLE, at: 0n }, 0n]);
  });

  test.each(["zx_channel_create", "constructor", ""])("of the unknown %j gives BAD_SYSCALL", (name) => {
    expect(freeRig().start(name, 1, 2).status).toBe(c.ZX_ERR_BAD_SYSCALL);
  });

  test("names its own misuse", () => {
    const { proc } = freeRig();
    expect(() => c.startSyscall(proc, "zx_nanosleep", 5 as never)).toThrow("args must be an array, not the number 5");
    expect(() => c.startSyscall(proc, "zx_nanosleep", [5], 5 as never)).toThrow("onReturn must be a function");
  });

  test("a thread that it makes ready runs after the one that is running", () => {
    const { proc, interrupt } = freeRig();
    const handle = interrupt(c.ZX_INTERRUPT_VIRTUAL);
    const log: string[] = [];
    c.startSyscall(proc, "zx_interrupt_wait", [handle, 0], () => log.push("waiter"));
    c.startSyscall(proc, "zx_interrupt_trigger", [handle, 0, 0], () => {
      c.startSyscall(proc, "zx_clock_get_boot", [], () => log.push("nested"));
      log.push("trigger");
    });
    expect(log).toEqual(["nested", "trigger", "waiter"]);
  });

  test("a long chain of calls fits the stack", () => {
    const { proc } = freeRig();
    let calls = 0;
    const next = () => void (++calls < 30_000 && c.startSyscall(proc, "zx_clock_get_boot", [], next));
    next();
    expect(calls).toBe(30_000);
  });
});

describe("a deadlock", () => {
  test("of a suspend says so, and leaves the system awake, with its parked calls made", () => {
    const { zx, cpu, kernel, start, suspend } = freeRig();
    let parked = {};
    kernel.at(SECOND, () => (parked = start("zx_clock_get_boot")));
    expect(() => zx.zx_system_suspend_enter(cpu, NEVER, 0n, 0, 0, 0, 0)).toThrow(
      new c.DeadlockError(
        "zx_system_suspend_enter waits for a wake source to be signaled, or its deadline, but nothing is scheduled to end the wait",
      ),
    );
    expect(parked).toEqual({ status: SECOND, at: SECOND });
    expect(() => zx.zx_nanosleep(NEVER)).toThrow(/^zx_nanosleep waits for its deadline, but nothing/);
    expect(suspend(2n * SECOND)).toMatchObject({ start: SECOND, koids: [1n] });
  });

  test("of a wait names the object; the waiter is gone and its ack stands", () => {
    const { zx, kernel, interrupt, port, info, report, out, poll } = freeRig();
    const [handle, itsPort] = [interrupt(c.ZX_INTERRUPT_WAKE_VECTOR, 5), port()];
    const { koid } = info(handle);
    kernel.raiseIrq(5);
    zx.zx_interrupt_wait(handle, 0);
    expect(() => zx.zx_interrupt_wait(handle, 0)).toThrow(`a trigger of IRQ 5 (koid ${koid})`);
    expect(() => zx.zx_object_wait_one(handle, 16, NEVER, 0)).toThrow(`signals 0x10 on the object with koid ${koid}`);
    expect(() => zx.zx_port_wait(itsPort, NEVER, out.at)).toThrow(
      `a packet on the port with koid ${info(itsPort).koid}`,
    );
    expect([report().entries[0]?.flags, zx.zx_interrupt_bind(handle, itsPort, 3, 0)]).toEqual([0, c.ZX_OK]);
    kernel.raiseIrq(5);
    expect(poll(itsPort)?.key).toBe(3n);
  });

  test.each([
    [0n, "another thread's suspend to end"],
    [2n * MS, "the system to wake"],
  ])("behind another thread's endless suspend, %s ns in, wakes the system", (delay, reason) => {
    const { zx, cpu, kernel, start } = freeRig();
    const other = start("zx_system_suspend_enter", cpu, NEVER, 0n, 0, 0, 0, 0);
    kernel.advance(delay);
    expect(() => zx.zx_system_suspend_enter(cpu, SECOND, 0n, 0, 0, 0, 0)).toThrow(
      `waits for ${reason}, but another thread has suspended the system for ever`,
    );
    kernel.advance(2n * SECOND);
    expect([other.status, zx.zx_clock_get_monotonic()]).toEqual([c.ZX_OK, 2n * SECOND + MS]);
  });

  test("is an Error called DeadlockError", () => {
    expect(String(new c.DeadlockError("why"))).toBe("DeadlockError: why");
  });
});

describe("inside a callback", () => {
  test("a bound call is free, but may not block, and time may not advance", () => {
    const { zx, kernel } = rig();
    kernel.at(5n, () => {
      expect(zx.zx_clock_get_boot()).toBe(5n);
      expect(() => zx.zx_nanosleep(9n)).toThrow(/^zx_nanosleep waits .* inside a callback; use startSyscall/);
      expect(() => kernel.advance(1n)).toThrow("time cannot advance inside a callback");
    });
    kernel.at(6n, () => {});
    kernel.advance(20n);
    expect(zx.zx_clock_get_boot()).toBe(20n + US);
    expect.assertions(4);
  });

  test("a bound call cannot wait for a report either", () => {
    const { zx, source, afterEntry, report } = freeRig();
    const gpio = source();
    gpio.trigger();
    afterEntry(1, () => zx.zx_handle_close(gpio.handle));
    expect(report).toThrow("zx_handle_close waits for the wake report in progress to end");
    expect(report().koids).toEqual([gpio.koid]);
  });

  test("an exception abandons the blocked call, and the kernel stays usable", () => {
    const { zx, kernel, suspend } = freeRig();
    for (const time of [SECOND, 2n * SECOND]) kernel.at(time, () => expect.fail("from the callback"));
    expect(() => suspend(9n * SECOND)).toThrow("from the callback");
    expect(() => zx.zx_nanosleep(9n * SECOND)).toThrow("from the callback");
    expect(() => zx.zx_nanosleep(NEVER)).toThrow(c.DeadlockError);
    expect(kernel.now).toBe(2n * SECOND);
  });
});

describe("a tracer", () => {
  test("sees every call of every process, blocked and unknown ones too, until it is stopped", () => {
    const { zx, kernel, start } = rig();
    const { log, stop } = traced(kernel);
    const returns: unknown[] = [];
    c.traceSyscalls(kernel, { onReturn: ({ proc }) => returns.push(proc) });
    const other = kernel.createProcess();
    start("zx_nanosleep", NEVER);
    c.startSyscall(other, "zx_what", [1]);
    zx.zx_deadline_after(5);
    stop();
    zx.zx_clock_get_boot();
    expect(log).toEqual([
      "0 zx_nanosleep(ZX_TIME_INFINITE)",
      "0 zx_what()",
      "zx_what() = ZX_ERR_BAD_SYSCALL",
      "1000 zx_deadline_after(5)",
      "zx_deadline_after(5) = 1005",
    ]);
    expect(returns.map((proc) => proc === other)).toEqual([true, false, false]);
  });

  test.each([
    [
      "zx_system_suspend_enter",
      [0x1003, -5n, 0x43n, 0xab0n, 0n, 8, 0n],
      "0x1003, -5, ZX_SYSTEM_SUSPEND_OPTION_DISCARD|ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY|0x40, 0xab0, NULL, 8, NULL",
    ],
    [
      "zx_interrupt_create",
      [0, 32, 0x26, 0n],
      "ZX_HANDLE_INVALID, 32, ZX_INTERRUPT_MODE_LEVEL_LOW|ZX_INTERRUPT_WAKE_VECTOR, NULL",
    ],
    ["zx_interrupt_create", [3, 0, 0xe], "0x3, 0, 0xe"],
    ["zx_interrupt_create", [3, 0, 0], "0x3, 0, 0"],
    ["zx_interrupt_bind", [3, 7, 9n, 0], "0x3, 0x7, 9, ZX_INTERRUPT_BIND"],
    ["zx_resource_create", [3, 0x10000], "0x3, ZX_RSRC_KIND_MMIO|ZX_RSRC_FLAG_EXCLUSIVE"],
    ["zx_handle_duplicate", [3, 0x4004], "0x3, ZX_RIGHT_READ|ZX_RIGHT_WAIT"],
    ["zx_object_wait_one", [3, 0x11], "0x3, ZX_VIRTUAL_INTERRUPT_UNTRIGGERED|0x1"],
    ["zx_object_get_info", [3, 3], "0x3, 3"],
    ["zx_port_create", [3], "ZX_PORT_BIND_TO_INTERRUPT|0x2"],
    ["zx_what", [1, 2n], "1, 2"],
    ["constructor", [1], "1"],
  ])("formats %s with names", (name, args, text) => {
    expect(c.formatCall({ name, args })).toBe(`${name}(${text})`);
  });

  test("formats a time of 0 as a number, not as ZX_OK", () => {
    expect(c.formatCall({ name: "zx_clock_get_boot", args: [] }, 0n)).toBe("zx_clock_get_boot() = 0");
  });
});
