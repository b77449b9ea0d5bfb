import { describe, expect, test } from "vitest";
import * as structs from "../../abi/structs";
import * as zircon from "../../index";
import { fromJson, goldenBytes, goldenVectors } from "../support/golden";

const { zx_wake_source_report_header_t: headerType, zx_wake_source_report_entry_t: entryType } = zircon;

function codecOf(type: string) {
  return type === "report" ? { decode: zircon.decodeReport, encode: zircon.encodeReport } : structs[type];
}

/** The bytes cut up by field, so that a mismatch names the field. */
function byField(type: string, bytes: Uint8Array) {
  if (type === "report") {
    const entries = [];
    for (let at = headerType.size; at < bytes.length; at += entryType.size) {
      entries.push(byField(entryType.name, bytes.subarray(at, at + entryType.size)));
    }
    return { header: byField(headerType.name, bytes.subarray(0, headerType.size)), entries };
  }
  const hex = (from: number, size: number) => Buffer.from(bytes.subarray(from, from + size)).toString("hex");
  const fields = structs[type].fields.map((field) => [field.name || "union", hex(field.offset, field.type.size)]);
  return { size: bytes.length, ...Object.fromEntries(fields) };
}

function expectGolden(name: string, bytes: Uint8Array) {
  const { type } = goldenVectors.find((vector) => vector.name === name) ?? { type: "" };
  expect(byField(type, bytes)).toEqual(byField(type, goldenBytes(name)));
  expect(bytes).toEqual(goldenBytes(name));
}

describe.each(goldenVectors)("$name", ({ name, type, value }) => {
  test("decodes to the values that C reads", () => {
    expect(codecOf(type).decode(goldenBytes(name))).toEqual(fromJson(value));
  });

  test("encodes to the bytes that C lays out", () => {
    const bytes = codecOf(type).encode(fromJson(value));
    if (value.name_hex) bytes.set(Buffer.from(value.name_hex as string, "hex"), entryType.offsets.name);
    expectGolden(name, bytes);
  });
});

test("the hot codecs read and write every golden header and entry", () => {
  const ofType = (type: string) => goldenVectors.filter((vector) => vector.type === type && !vector.value.name_hex);
  const entries = ofType(entryType.name);
  for (const header of ofType(headerType.name)) {
    const bytes = Buffer.from(header.hex + entries.map(({ hex }) => hex).join(""), "hex");
    const report = fromJson({ header: header.value, entries: entries.map(({ value }) => value) });
    expect(zircon.decodeReport(bytes)).toEqual(report);
    expect(byField("report", zircon.encodeReport(report))).toEqual(byField("report", bytes));
  }
});

test.each(["u64", "u32", "u16", "c8"])("a user packet encodes from %s alone", (member) => {
  const name = `packet_user_${member}`;
  const { key, type, status, user } = fromJson(goldenVectors.find((vector) => vector.name === name)?.value);
  expectGolden(name, zircon.zx_port_packet_t.encode({ key, type, status, user: { [member]: user[member] } }));
});

test("only a name that its text cannot give has name_hex", () => {
  expect(goldenVectors.filter(({ value }) => value.name_hex).map(({ name }) => name)).toEqual([
    "entry_name_not_utf8",
    "entry_name_bytes_after_nul",
  ]);
});

describe("what the syscalls write", () => {
  const SECOND = 1_000_000_000n;
  const UNTOUCHED = 0xa5;

  test("is what C lays out for the same history, and nothing more", () => {
    const kernel = new zircon.Kernel({ syscallLatency: 0n });
    const proc = kernel.createProcess();
    const zx = zircon.bindSyscalls(proc);
    const cpu = proc.grantResource(zircon.ZX_RSRC_KIND_SYSTEM);
    const irqs = proc.grantResource(zircon.ZX_RSRC_KIND_IRQ);
    const bytes = new Uint8Array(1024);
    const view = new DataView(bytes.buffer);
    const out = proc.memory.map(bytes);
    const actual = proc.memory.map(new Uint32Array(1));

    const run = (call: () => number) => {
      bytes.fill(UNTOUCHED);
      expect(call()).toBe(zircon.ZX_OK);
    };
    const create = (call: () => number) => (run(call), view.getUint32(0, true));
    const expectWritten = (name: string, call: () => number) => {
      run(call);
      const { length } = goldenBytes(name);
      expectGolden(name, bytes.slice(0, length));
      expect(new Set(bytes.subarray(length))).toEqual(new Set([UNTOUCHED]));
    };
    const getInfo = (handle: number) => zx.zx_object_get_info(handle, zircon.ZX_INFO_HANDLE_BASIC, out, 1024, 0, 0);
    const suspend = (deadline: bigint, options = 0n) =>
      zx.zx_system_suspend_enter(cpu, deadline, options, out, out + 24n, 8, actual);
    const advanceTo = (time: bigint) => kernel.advance(time - kernel.now);

    // Koids are the kernel's choice, so use them up until the next is the one that the C names.
    let port: number;
    do {
      port = create(() => zx.zx_port_create(zircon.ZX_PORT_BIND_TO_INTERRUPT, out));
      run(() => getInfo(port));
    } while (view.getBigUint64(0, true) < 1999n);
    const wake = zircon.ZX_INTERRUPT_WAKE_VECTOR;
    const rtc = create(() => zx.zx_interrupt_create(irqs, 32, wake, out));
    const gpio = create(() => zx.zx_interrupt_create(irqs, 0, wake | zircon.ZX_INTERRUPT_VIRTUAL, out));
    run(() => zx.zx_interrupt_bind(rtc, port, 0x1122334455667788n, 0));
    run(() => zx.zx_interrupt_bind(gpio, port, 0, 0));
    expectWritten("written_interrupt_info", () => getInfo(rtc));

    advanceTo(SECOND);
    run(() => zx.zx_interrupt_trigger(gpio, 0, kernel.now));
    run(() => zx.zx_port_wait(port, 0, out));
    advanceTo((3n * SECOND) / 2n);
    run(() => zx.zx_interrupt_ack(gpio));
    advanceTo(2n * SECOND);
    kernel.at(4n * SECOND, () => kernel.raiseIrq(32));
    expectWritten("written_report_woken", () => suspend(10n * SECOND));
    expectWritten("written_interrupt_packet", () => zx.zx_port_wait(port, 0, out));
    advanceTo(5n * SECOND);
    expectWritten("written_report_blocked", () => suspend(10n * SECOND));
    run(() => zx.zx_interrupt_ack(rtc));
    advanceTo(6n * SECOND);
    expectWritten("written_report_deadline", () => suspend(3600n * SECOND));
    expectWritten("written_report_only", () => suspend(0n, zircon.ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY));
    run(() => zx.zx_port_queue(port, proc.memory.map(goldenBytes("packet_user_u32"), { writable: false })));
    expectWritten("written_user_packet", () => zx.zx_port_wait(port, 0, out));

    const info = (handle: number, topic: number) => () => zx.zx_object_get_info(handle, topic, out, 1024, 0, 0);
    expectWritten("written_interrupt_options", info(gpio, zircon.ZX_INFO_INTERRUPT));
    const name = proc.memory.map(new TextEncoder().encode("gpio"));
    const options = zircon.ZX_RSRC_KIND_IRQ | zircon.ZX_RSRC_FLAG_EXCLUSIVE;
    const slice = create(() => zx.zx_resource_create(irqs, options, 64, 8, name, 4, out));
    expectWritten("written_resource_info", info(slice, zircon.ZX_INFO_RESOURCE));

    const timer = create(() => zx.zx_timer_create(0, zircon.ZX_CLOCK_BOOT, out));
    run(() => zx.zx_object_signal(timer, 0, zircon.ZX_USER_SIGNAL_7));
    run(() => zx.zx_timer_set(timer, 7200n * SECOND, 0));
    run(() => zx.zx_object_wait_async(timer, port, 9, zircon.ZX_TIMER_SIGNALED, zircon.ZX_WAIT_ASYNC_BOOT_TIMESTAMP));
    run(() => suspend(10_800n * SECOND));
    expectWritten("written_signal_packet", () => zx.zx_port_wait(port, 0, out));
  });
});
