// Mistakes and nested calls, which must never give a wrong result in silence.
import { afterEach, describe, expect, test, vi } from "vitest";
import * as c from "../../index";
import { MS } from "../support/rig";

const names = ({ entries }: { entries: c.ReportEntry[] }) => entries.map(({ name }) => name);

afterEach(() => vi.restoreAllMocks());

describe("a client call made during another leaves the outer call its own report", () => {
  test("from a tracer", () => {
    const client = new c.Client();
    let inner: c.Report | undefined;
    const stop = c.traceSyscalls(client.kernel, {
      onReturn() {
        stop();
        inner = client.report();
      },
    });
    expect(names(client.suspend({ timeout: 1000n }))).toEqual(["suspend timeout"]);
    expect(inner?.entries).toEqual([]);
  });

  test("from a callback, with a larger buffer", () => {
    const client = new c.Client();
    client.createSource({ irq: 1 }).triggerAfter(9n * MS);
    client.report({ capacity: 2 });
    client.kernel.at(MS / 2n, () => client.report({ capacity: 100 }));
    expect(names(client.suspend({ capacity: 2 }))).toEqual(["IRQ 1"]);
  });

  test("when a source is created while another is", () => {
    const client = new c.Client();
    let inner: c.Source | undefined;
    const stop = c.traceSyscalls(client.kernel, {
      onReturn() {
        stop();
        inner = client.createSource({ irq: 2 });
      },
    });
    const outer = client.createSource({ irq: 1 });
    outer.trigger();
    inner?.trigger();
    const koids = Object.fromEntries(client.report().entries.map(({ name, koid }) => [name, koid]));
    expect(koids).toEqual({ "IRQ 1": outer.koid, "IRQ 2": inner?.koid });
  });
});

test("what a drain took before it faulted comes with the next drain", () => {
  const client = new c.Client();
  for (const irq of [1, 2, 3]) {
    const source = client.createSource({ irq });
    source.trigger();
    source.ack();
  }
  let calls = 0;
  c.traceSyscalls(client.kernel, {
    onCall({ args }) {
      if (++calls === 2) client.proc.memory.injectFault({ address: args[3] });
    },
  });
  expect(() => client.drain({ capacity: 1 })).toThrow(c.ZxError);
  expect(names(client.drain({ capacity: 1 })).sort()).toEqual(["IRQ 1", "IRQ 2", "IRQ 3"]);
  expect(client.drain().entries).toEqual([]);
});

describe("options", () => {
  test.each([
    ["zircon", "a string"],
    [null, "null"],
    [[], "an array"],
  ])("that are %j are a TypeError", (options, shown) => {
    const message = `the options of Kernel must be an object, such as { profile: … }, not ${shown}`;
    expect(() => new c.Kernel(options as never)).toThrow(new TypeError(message));
  });

  test("in place of a client's kernel are a TypeError", () => {
    for (const given of [{ profile: "zircon" }, null]) {
      expect(() => new c.Client(given as never)).toThrow(/^a Client takes a Kernel, as in new Client\(new Kernel/);
    }
  });

  test.each([
    [
      "Kernel",
      "profle",
      (options: never) => new c.Kernel(options),
      "profile, syscallLatency, enterLatency, resumeLatency",
    ],
    ["report", "timeout", (options: never) => new c.Client().report(options), "capacity, discard"],
    ["drain", "discard", (options: never) => new c.Client().drain(options), "capacity"],
    [
      "suspend",
      "timout",
      (options: object) => new c.Client().suspend({ deadline: 0, ...options }),
      "timeout, deadline, capacity, discard",
    ],
    [
      "createSource",
      "edge",
      (options: object) => new c.Client().createSource({ irq: 1, ...options }),
      "irq, level, virtual",
    ],
  ])("with a key that %s does not know are warned of once", (owner, key, call, known) => {
    const warn = vi.spyOn(console, "warn").mockReturnValue();
    call({ [key]: 1 } as never);
    call({ [key]: 1 } as never);
    expect(warn.mock.calls).toEqual([[`zircon-wake: ${owner} ignores the unknown option "${key}"; it knows ${known}`]]);
  });
});

describe("a callback that schedules itself", () => {
  test("for the same instant is stopped, and the kernel stays usable", () => {
    const kernel = new c.Kernel();
    const again = () => kernel.at(kernel.now, again);
    again();
    expect(() => kernel.advance(1n)).toThrow(/^1000000 callbacks scheduled one another with no time passing/);
    kernel.advance(5n);
    expect(kernel.now).toBe(5n);
  });

  test("may do so for ever if time passes now and then", () => {
    const kernel = new c.Kernel();
    let calls = 0;
    const again = () => kernel.at(kernel.now + (++calls % 1000 === 0 ? 1n : 0n), again);
    again();
    kernel.advance(1010n);
    expect(calls).toBeGreaterThan(1_010_000);
  });
});

describe("durations", () => {
  test("are nanoseconds", () => {
    const units = [c.microseconds, c.milliseconds, c.seconds, c.minutes, c.hours, c.days];
    expect(units.map((unit) => unit(2))).toEqual([
      2_000n,
      2_000_000n,
      2_000_000_000n,
      120_000_000_000n,
      7_200_000_000_000n,
      172_800_000_000_000n,
    ]);
  });

  test("take fractions, negative counts and bigints, and stay exact when long", () => {
    expect([c.seconds(0.1), c.seconds(-1.5), c.seconds(3n)]).toEqual([100_000_000n, -1_500_000_000n, 3_000_000_000n]);
    expect(c.days(100_001)).toBe(8_640_086_400_000_000_000n);
  });

  test.each([NaN, Infinity, "2", undefined])("refuse %s", (count) => {
    expect(() => c.seconds(count as number)).toThrow(/^a duration must be a finite number, not /);
  });
});
