import { readFile } from "node:fs/promises";
import { afterEach, describe, expect, test, vi } from "vitest";
import * as zw from "../../../index";
import { days, DeadlockError, milliseconds, seconds, simulate, type Simulation } from "../../../tools/testing/index";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const never = new Promise<never>(() => {});
const failureOf = (run: Promise<unknown>) => run.then(expect.unreachable, (error: Error) => error);

async function chainOf(length: number) {
  for (let link = 0; link < length; link++) await null;
}

describe("time", () => {
  test("waits for a chain of promises, however long", async () => {
    const times = await simulate(async (sim) => {
      const seen: bigint[] = [];
      void sim.sleep(1n).then(() => seen.push(sim.kernel.now));
      await chainOf(100_000);
      seen.push(sim.kernel.now);
      await sim.sleep(5n);
      return seen;
    });
    expect(times).toEqual([0n, 1n]);
  });

  test("waits for process.nextTick too", async () => {
    const now = await simulate(async (sim) => {
      void sim.sleep(1n);
      for (let turn = 0; turn < 100; turn++) await new Promise((resolve) => process.nextTick(resolve));
      return sim.kernel.now;
    });
    expect(now).toBe(0n);
  });

  test("a driver that awaits between its delivery and its ack still acks before the next suspend", async () => {
    const { entries } = await simulate(async ({ client, sleep }) => {
      const rtc = client.createSource({ irq: 32 });
      void rtc
        .wait()
        .then(() => chainOf(1000))
        .then(rtc.ack);
      rtc.triggerAfter(seconds(2));
      await client.suspend();
      await sleep(1n);
      return client.suspend({ timeout: seconds(1) });
    });
    expect(entries.map(({ name }) => name)).toEqual(["suspend timeout"]);
  });

  test("a sleep of a year takes no real time, and ends at its deadline", async () => {
    const { header, entries } = await simulate(({ client }) => client.suspend({ timeout: days(365) }));
    expect(entries[0].initial_signal_time - header.suspend_start_time).toBe(31_536_000_000_000_000n);
  });

  test("sim.sleep counts only time awake", async () => {
    const woke = await simulate(
      async ({ client, kernel, sleep }) => {
        void client.suspend({ timeout: seconds(10) });
        await sleep(seconds(1));
        return kernel.now;
      },
      { syscallLatency: 0, enterLatency: 0, resumeLatency: 0 },
    );
    expect(woke).toBe(11_000_000_000n);
  });

  test("sleepers wake in the order of time, and those that tie in the order that they asked", async () => {
    const order = await simulate(async ({ sleep }) => {
      const woke: string[] = [];
      const sleeps = Object.entries({ c: 30, a: 10, b1: 20, b2: 20, now: 0 });
      await Promise.all(sleeps.map(([name, ns]) => sleep(ns).then(() => woke.push(name))));
      return woke;
    });
    expect(order).toEqual(["now", "a", "b1", "b2", "c"]);
  });

  test("cannot be moved by hand", async () => {
    await expect(simulate(({ kernel }) => kernel.advance(1n))).rejects.toThrow(/use await sim.sleep/);
  });

  test("stands still for external work, whose results come in the order asked", async () => {
    const log = await simulate(async ({ external, kernel, sleep }) => {
      const seen: unknown[] = [];
      void sleep(1n).then(() => seen.push("slept"));
      const slow = new Promise((resolve) => setTimeout(resolve, 20, "slow"));
      const works = [slow, readFile("LICENSE").then(() => "file"), Promise.reject(new Error("failed"))];
      await Promise.all(
        works.map((work) =>
          external(work)
            .catch(String)
            .then((value) => seen.push(value)),
        ),
      );
      return [...seen, kernel.now];
    });
    expect(log).toEqual(["slow", "file", "Error: failed", 0n]);
  });

  test("external work that waits for the simulation gets a warning", async () => {
    const warned = new Promise((resolve) => vi.spyOn(console, "warn").mockImplementation(resolve));
    const warning = await simulate(({ external, sleep }) => Promise.race([external(sleep(1n)), warned]));
    expect(warning).toMatch(/held simulated time still for 3 real seconds.*Under way: sim.sleep\.$/);
  });

  test("runs under a test runner's fake timers", async () => {
    vi.useFakeTimers();
    expect(await simulate(({ sleep, kernel }) => sleep(7n).then(() => kernel.now))).toBe(7n);
  });
});

test("simulations that run side by side give what each gives alone", async () => {
  async function night({ client, sleep }: Simulation) {
    const sources = [1, 2, 3].map((irq) => client.createSource({ irq }));
    for (const [index, source] of sources.entries()) {
      source.triggerAfter(seconds(index + 1));
      void source
        .wait()
        .then(() => sleep(milliseconds(index)))
        .then(source.ack);
    }
    const reports = [];
    for (let count = 0; count < 5; count++) reports.push(await client.suspend({ timeout: seconds(5) }));
    return reports;
  }
  const alone = await simulate(night);
  expect(await Promise.all(Array.from({ length: 50 }, () => simulate(night)))).toEqual(Array(50).fill(alone));
});

test("the raw calls are threads: one blocks while another serves it", async () => {
  const seen = await simulate(
    async ({ proc, zx: { zx_event_create, zx_object_signal, zx_object_wait_one }, sleep }) => {
      const view = new DataView(new ArrayBuffer(4));
      const out = proc.memory.map(view);
      await zx_event_create(0, out);
      const event = view.getUint32(0, true);
      void sleep(seconds(1)).then(() => zx_object_signal(event, 0, zw.ZX_EVENT_SIGNALED));
      const status = await zx_object_wait_one(event, zw.ZX_EVENT_SIGNALED, zw.ZX_TIME_INFINITE, out);
      return [status, view.getUint32(0, true)];
    },
  );
  expect(seen).toEqual([zw.ZX_OK, zw.ZX_EVENT_SIGNALED]);
});

test("a wait that lost a race does not take the delivery from the next wait", async () => {
  const winners = await simulate(async ({ client, sleep }) => {
    const button = client.createSource({ irq: 1 });
    const race = () => Promise.race([button.wait().then(() => "button"), sleep(seconds(2)).then(() => "idle")]);
    button.triggerAfter(seconds(3));
    return [await race(), await race(), await race()];
  });
  expect(winners).toEqual(["idle", "button", "idle"]);
});

test("a failed call of the client rejects, and a failed drain keeps what it took", async () => {
  const names = await simulate(async ({ client, proc }) => {
    for (const irq of [1, 2]) {
      const source = client.createSource({ irq });
      source.trigger();
      source.ack();
    }
    proc.memory.injectFault({ copy: 4 });
    await expect(client.drain({ capacity: 1 })).rejects.toMatchObject({ status: zw.ZX_ERR_INVALID_ARGS });
    return (await client.drain({ capacity: 1 })).entries.map(({ name }) => name);
  });
  expect(names).toEqual(["IRQ 1", "IRQ 2"]);
});

describe("the end", () => {
  test("drops the tasks that still wait, and they never run again", async () => {
    let late = 0;
    const sim = await simulate(async (sim) => {
      void sim.client
        .createSource({ irq: 1 })
        .wait()
        .finally(() => late++);
      void sim.sleep(seconds(1)).finally(() => late++);
      void sim.client.suspend().finally(() => late++);
      await sim.sleep(milliseconds(0.5));
      return sim;
    });
    void sim.sleep(0n).finally(() => late++);
    sim.kernel.raiseIrq(1);
    sim.kernel.advance(seconds(5));
    await new Promise((resolve) => setTimeout(resolve));
    expect(late).toBe(0);
  });

  test("a throw, at once or later, is the result", async () => {
    const error = new Error("mine");
    const fail = () => {
      throw error;
    };
    expect(await failureOf(simulate(fail))).toBe(error);
    expect(await failureOf(simulate(({ sleep }) => sleep(1n).then(fail)))).toBe(error);
    expect(await failureOf(simulate(({ kernel }) => (kernel.at(5n, fail), never)))).toBe(error);
  });

  test("a deadlock names who waits for what", async () => {
    const error = await failureOf(
      simulate(({ client }) =>
        Promise.all([client.createSource({ irq: 45 }).wait(), client.createSource({ virtual: true }).wait()]),
      ),
    );
    expect(error).toBeInstanceOf(DeadlockError);
    expect(error.message).toMatch(/source.wait of IRQ 45 \(koid \d+\) waits for a packet/);
    expect(error.message).toMatch(/source.wait of a virtual source \(koid \d+\) waits for a packet/);
  });

  test("a sleep that nothing ends is a deadlock", async () => {
    await expect(simulate(({ client }) => client.suspend())).rejects.toThrow(
      /the system sleeps, and nothing is scheduled to wake it:\n {2}client.suspend waits for/,
    );
  });

  test("a long list of waiters is cut", async () => {
    const waitAll = ({ client }: Simulation) =>
      Promise.all(Array.from({ length: 20 }, (_, irq) => client.createSource({ irq }).wait()));
    await expect(simulate(waitAll)).rejects.toThrow(/IRQ 11 .*\n {2}and 8 more/);
  });

  test("a wait for a real timer is a deadlock that says what to do", async () => {
    await expect(simulate(() => new Promise((resolve) => setTimeout(resolve, 1000).unref()))).rejects.toThrow(
      /no task waits on the simulation.\n.*sim\.external/,
    );
  });

  test("a test that a ticking task keeps alive stops at maxSteps", async () => {
    async function tick({ sleep }: Simulation) {
      for (;;) await sleep(seconds(1));
    }
    await expect(simulate(tick, { maxSteps: 1000 })).rejects.toThrow(/after 1000 steps.*Under way: sim.sleep\./);
  });
});

test("bad arguments are named", async () => {
  await expect(simulate(7 as never)).rejects.toThrow(/test must be a function/);
  await expect(simulate(() => 0, "zircon" as never)).rejects.toThrow(TypeError);
  await expect(simulate(({ sleep }) => sleep(-1))).rejects.toThrow(/ns/);
  await expect(simulate(({ zx }) => zx.zx_nanosleep("soon" as never))).rejects.toThrow(/deadline/);
  await expect(simulate(({ external }) => external(readFile as never))).rejects.toThrow(/not a function/);
  const warn = vi.spyOn(console, "warn").mockReturnValue();
  await simulate(() => 0, { profil: "zircon" } as never);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('"profil"'));
});

test("a blocking call of the raw API is refused in a task, and the error names the call to await", async () => {
  await expect(simulate(async ({ proc }) => zw.bindSyscalls(proc).zx_nanosleep(seconds(1)))).rejects.toThrow(
    "zx_nanosleep waits for its deadline, but a task of a simulation must not block; await sim.zx.zx_nanosleep",
  );
});
