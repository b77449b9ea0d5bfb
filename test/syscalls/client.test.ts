import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { MS, NEVER, REPORT_ONLY, SECOND, SIGNALED, US } from "../support/rig";

const freeClient = (profile?: "zircon") => new c.Client(new c.Kernel({ syscallLatency: 0n, profile }));
const koidsOf = ({ entries }: { entries: c.ReportEntry[] }) => entries.map(({ koid }) => koid);

test("an interrupt wakes the system after 2 s, and the report blames it", () => {
  const client = new c.Client();
  const rtc = client.createSource({ irq: 32 });
  const due = client.kernel.now + 2n * SECOND;
  rtc.triggerAfter(2n * SECOND);
  expect(client.suspend().entries).toEqual([
    {
      koid: rtc.koid,
      name: "IRQ 32",
      initial_signal_time: due,
      last_signal_time: due,
      last_ack_time: NEVER,
      signal_count: 1,
      flags: SIGNALED,
    },
  ]);
});

test.each([
  [{ timeout: SECOND }, SECOND + US],
  [{ deadline: SECOND }, SECOND],
  [{ timeout: 5n * MS, deadline: SECOND }, 5n * MS + US],
  [{ timeout: SECOND, deadline: 5n * MS }, 5n * MS],
])("a suspend with %o ends at %s", (options, end) => {
  expect(new c.Client().suspend(options).entries).toMatchObject([{ koid: 1n, last_signal_time: end }]);
});

test("a suspend that nothing ends is a deadlock", () => {
  expect(() => new c.Client().suspend()).toThrow(c.DeadlockError);
});

test("each call goes through the dispatcher, and costs time", () => {
  const client = new c.Client();
  const gpio = client.createSource({ virtual: true });
  const names: string[] = [];
  c.traceSyscalls(client.kernel, { onCall: ({ name, time }) => names.push(`${name} ${time / US}`) });
  gpio.trigger();
  gpio.ack();
  expect(names).toEqual(["zx_clock_get_boot 5", "zx_interrupt_trigger 6", "zx_port_wait 7", "zx_interrupt_ack 8"]);
  expect(client.report()).toMatchObject({
    header: { suspend_start_time: NEVER },
    entries: [{ name: `VirtIRQ ${gpio.koid}`, initial_signal_time: 5n * US, last_ack_time: 8n * US }],
  });
});

test("a virtual trigger during the sleep happens at the wake", () => {
  const client = freeClient();
  const gpio = client.createSource({ virtual: true });
  gpio.triggerAfter(5n * MS);
  client.kernel.at(6n * MS, () => gpio.ack());
  expect(client.suspend({ timeout: SECOND }).entries[1]).toMatchObject({
    initial_signal_time: SECOND,
    last_ack_time: SECOND,
  });
});

test.each([
  [false, 2],
  [true, 1],
])("with level %s, two triggers count as %d, and as many acks clear it", (level, count) => {
  const client = freeClient();
  const source = client.createSource({ irq: 1, level });
  source.trigger();
  source.trigger();
  for (let acks = 0; acks < count; acks++) source.ack();
  expect(client.report().entries).toMatchObject([{ signal_count: count, flags: 0 }]);
});

test("discard, capacity and destroy", () => {
  const client = freeClient();
  const sources = Array.from({ length: 150 }, (_, irq) => client.createSource({ irq }));
  for (const source of sources) source.trigger();
  expect(client.report({ capacity: 0 })).toMatchObject({
    entries: [],
    header: { unreported_wake_report_entries: 150 },
  });
  sources[0].ack();
  sources[1].destroy();
  expect(client.report({ discard: true, capacity: 1 }).entries).toMatchObject([{ name: "IRQ 2" }]);
  expect([undefined, 2 ** 32 - 1, 7].map((capacity) => client.report({ capacity }).entries.length)).toEqual([
    148, 148, 7,
  ]);
  expect(client.report({ capacity: 0 }).entries).toEqual([]);
});

describe("a drain", () => {
  function pending(profile: "zircon" | undefined, signaled: number, acknowledged: number) {
    const client = freeClient(profile);
    const sources = Array.from({ length: signaled + acknowledged }, (_, irq) => client.createSource({ irq }));
    for (const source of sources) source.trigger();
    for (const source of sources.slice(signaled)) source.ack();
    return { client, sources, koids: sources.map(({ koid }) => koid) };
  }

  test("stops when nothing is left out", () => {
    const { client, koids } = pending(undefined, 0, 5);
    const drained = client.drain({ capacity: 2 });
    expect([koidsOf(drained), drained.reports.length, drained.unreached]).toEqual([koids, 3, 0]);
    expect(client.drain()).toMatchObject({ entries: [], reports: { length: 1 } });
  });

  test("stops when a report shows nothing new, having seen each entry", () => {
    const { client, koids } = pending(undefined, 5, 0);
    const drained = client.drain({ capacity: 2 });
    expect([koidsOf(drained), drained.reports.length, drained.unreached]).toEqual([koids, 4, 0]);
  });

  test("says how many entries signaled sources starved", () => {
    const { client, koids } = pending("zircon", 5, 2);
    const drained = client.drain({ capacity: 2 });
    expect([koidsOf(drained), drained.unreached]).toEqual([koids.slice(3).reverse(), 3]);
  });

  test("keeps two entries of one source apart", () => {
    const { client, sources } = pending(undefined, 0, 3);
    let entriesRead = 0;
    client.kernel.betweenEntries(() => ++entriesRead === 1 && sources[0].triggerAfter(0n));
    client.kernel.advance(5n);
    expect(client.drain({ capacity: 1 }).entries.map(({ name }) => name)).toEqual(["IRQ 0", "IRQ 1", "IRQ 2", "IRQ 0"]);
  });
});

describe("errors", () => {
  test("a failed call is a ZxError with its status", () => {
    const client = freeClient();
    const rtc = client.createSource({ irq: 1 });
    expect(() => client.createSource({ irq: 1 })).toThrow(
      expect.objectContaining({ name: "ZxError", syscall: "zx_interrupt_create", status: c.ZX_ERR_ALREADY_BOUND }),
    );
    rtc.destroy();
    expect(() => rtc.ack()).toThrow("zx_interrupt_ack failed with ZX_ERR_BAD_HANDLE");
    expect(() => rtc.destroy()).toThrow(c.ZxError);
  });

  test("a fault in the user copy reaches the client", () => {
    const client = freeClient();
    client.proc.memory.injectFault({ copy: 3 });
    expect(() => client.report()).toThrow("zx_system_suspend_enter failed with ZX_ERR_INVALID_ARGS");
  });

  test.each<[RegExp, (client: c.Client) => unknown]>([
    [/either an irq or virtual/, (client) => client.createSource({} as never)],
    [/either an irq or virtual/, (client) => client.createSource({ irq: 1, virtual: true })],
    [/^irq is -1/, (client) => client.createSource({ irq: -1 })],
    [/^ns must be at least 0/, (client) => client.createSource({ irq: 1 }).triggerAfter(-1)],
    [/^capacity is 1.5/, (client) => client.report({ capacity: 1.5 })],
    [/^timeout must be at least 0/, (client) => client.suspend({ timeout: -1 })],
    [/^deadline must be a bigint/, (client) => client.suspend({ deadline: 0.5 })],
  ])("misuse is named: %s", (message, misuse) => {
    expect(() => misuse(freeClient())).toThrow(message);
  });
});

test("a client uses its buffers again, and unmaps one that it outgrows", () => {
  const client = freeClient();
  const headers: bigint[] = [];
  const cpu = client.proc.grantResource(c.ZX_RSRC_KIND_SYSTEM);
  c.traceSyscalls(client.kernel, { onCall: ({ args }) => headers.push(args[3] as bigint) });
  for (const capacity of [4, 4, 2, 5]) client.report({ capacity });
  const [small, , , large] = headers;
  expect(headers).toEqual([small, small, small, large]);

  const { zx_system_suspend_enter: report } = c.bindSyscalls(client.proc);
  const statuses = [small, large].map((header) => report(cpu, 0n, REPORT_ONLY, header, 0, 0, 0));
  expect(statuses).toEqual([c.ZX_ERR_INVALID_ARGS, c.ZX_OK]);
});
