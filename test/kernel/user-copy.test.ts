import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { AddressSpace } from "../../kernel/memory/address-space";
import { freeRig, REPORT_ONLY, UNMAPPED, UNTOUCHED } from "../support/rig";

const { ZX_OK: OK, ZX_ERR_INVALID_ARGS: FAULT } = c;
/** The header of a first report at time 0. */
const HEADER = [...Array(8).fill(0), ...Array(7).fill(0xff), 0x7f, 1, 0, 0, 0, 0, 0, 0, 0];

function setUp() {
  const r = freeRig();
  const writeHeader = (at: bigint) => r.zx.zx_system_suspend_enter(r.cpu, 0n, REPORT_ONLY, at, 0, 0, 0);
  const writeNoEntries = (at: bigint) =>
    r.zx.zx_system_suspend_enter(r.cpu, 0n, REPORT_ONLY, r.out.at, at, 1, r.out.at);
  return { ...r, memory: r.proc.memory, writeHeader, writeNoEntries };
}

describe("a mapping", () => {
  test.each<[string, (size: number) => ArrayBufferLike]>([
    ["an ArrayBuffer", (size) => new ArrayBuffer(size)],
    ["a SharedArrayBuffer", (size) => new SharedArrayBuffer(size)],
    ["a buffer of another realm", (size) => runInNewContext(`new ArrayBuffer(${size})`)],
  ])("of %s, or of any view of it, shares its bytes", (_, allocate) => {
    const { memory, writeHeader } = setUp();
    const buffer = allocate(96);
    const views = [buffer, new DataView(buffer, 24, 24), new BigInt64Array(buffer, 48, 3), new Uint8Array(buffer, 72)];
    expect(views.map((view) => writeHeader(memory.map(view)))).toEqual([OK, OK, OK, OK]);
    expect([...new Uint8Array(buffer)]).toEqual([...HEADER, ...HEADER, ...HEADER, ...HEADER]);
  });

  test("is exact to the byte, needs no alignment, and keeps the bytes before a fault", () => {
    const { memory, writeHeader } = setUp();
    for (let good = 0; good <= 24; good++) {
      const whole = new Uint8Array(40).fill(UNTOUCHED);
      const at = memory.map(whole.subarray(4, 7 + good));
      expect(writeHeader(at + 3n)).toBe(good === 24 ? OK : FAULT);
      expect([...whole]).toEqual([
        ...Array(7).fill(UNTOUCHED),
        ...HEADER.slice(0, good),
        ...Array(33 - good).fill(UNTOUCHED),
      ]);
    }
  });

  test("has unmapped space on both sides, above 0x200000", () => {
    const { buffer, writeHeader } = setUp();
    const buffers = [buffer(0x10000), buffer(0x30001), buffer(24)];
    for (const { at, bytes } of buffers) {
      expect(at).toBeGreaterThanOrEqual(0x200000n);
      for (const outside of [at - 1n, at + BigInt(bytes.length), at + BigInt(bytes.length + 30)])
        expect(writeHeader(outside)).toBe(FAULT);
    }
    expect(buffers.map(({ written }) => written())).toEqual([0, 0, 0]);
  });

  test("that is read-only can be read but not written", () => {
    const { zx, buffer, port, writeHeader } = setUp();
    const readOnly = buffer(48, false);
    expect([writeHeader(readOnly.at), readOnly.written(), zx.zx_port_queue(port(), readOnly.at)]).toEqual([
      FAULT,
      0,
      OK,
    ]);
  });

  test("is gone once unmapped, and its address is not used again", () => {
    const { memory, buffer, writeHeader } = setUp();
    const [before, gone, after] = [buffer(24), buffer(24), buffer(24)];
    expect(() => memory.unmap(gone.at + 1n)).toThrow(
      new RangeError(`no mapping starts at address 0x${(gone.at + 1n).toString(16)}`),
    );
    expect(() => memory.unmap(0)).toThrow(RangeError);
    expect(() => memory.unmap("" as never)).toThrow(/^address must be/);
    memory.unmap(gone.at);
    buffer(24);
    expect([before, gone, after].map(({ at }) => writeHeader(at))).toEqual([OK, FAULT, OK]);
  });

  test("belongs to one process", () => {
    const { kernel, writeHeader } = setUp();
    const other = kernel.createProcess();
    other.memory.map(new ArrayBuffer(24));
    expect(writeHeader(other.memory.map(new ArrayBuffer(24)))).toBe(FAULT);
  });

  test("of a detached buffer faults, whenever it was detached", () => {
    const { memory, writeHeader, zx, port } = setUp();
    const buffer = new ArrayBuffer(64);
    const views = [buffer, new DataView(buffer, 8), new Uint8Array(buffer, 8)];
    const early = views.map((view) => memory.map(view));
    structuredClone(buffer, { transfer: [buffer] });
    for (const at of [...early, ...views.map((view) => memory.map(view))]) {
      expect([writeHeader(at), zx.zx_port_queue(port(), at)]).toEqual([FAULT, FAULT]);
    }
  });

  test("of a resizable buffer faults where its bytes are gone, and does not grow with it", () => {
    const { memory, writeHeader } = setUp();
    const buffer = new ArrayBuffer(32, { maxByteLength: 64 });
    const [whole, tail] = [memory.map(buffer), memory.map(new Uint8Array(buffer, 8, 24))];
    buffer.resize(20);
    expect([writeHeader(tail), ...new Uint8Array(buffer, 8)]).toEqual([FAULT, ...HEADER.slice(0, 12)]);
    buffer.resize(4);
    expect([writeHeader(whole), writeHeader(tail)]).toEqual([FAULT, FAULT]);
    buffer.resize(64);
    expect([writeHeader(tail), writeHeader(whole + 8n), writeHeader(whole + 9n)]).toEqual([OK, OK, FAULT]);
  });

  test("needs a buffer", () => {
    for (const junk of [24, [1, 2], undefined])
      expect(() => setUp().memory.map(junk as never)).toThrow(/^expected an ArrayBuffer.*, not /);
  });

  test("is refused once the address space is used up", () => {
    const space = new AddressSpace();
    space.map({ size: 2 ** 47 - 2 ** 32 - 2 ** 16 } as never);
    expect(() => space.map({ size: 1 } as never)).toThrow(/used up its address space/);
  });
});

describe("a pointer", () => {
  test("that wraps, or has a high bit set, faults with nothing written", () => {
    const { buffer, writeHeader } = setUp();
    const { at, written } = buffer(24);
    const bad = [UNMAPPED, 2n ** 47n - 8n, 2n ** 64n - 8n, -1n, at | (1n << 47n), at | (1n << 56n), at | (1n << 63n)];
    expect([...bad.map(writeHeader), written()]).toEqual([...bad.map(() => FAULT), 0]);
  });

  test("to no bytes needs no mapping, but must be a user address", () => {
    expect([UNMAPPED, 2n ** 47n - 1n, 2n ** 47n, -1n].map(setUp().writeNoEntries)).toEqual([OK, OK, FAULT, FAULT]);
  });
});

describe("an injected fault", () => {
  function attempt(inject: (memory: c.UserMemory, entriesAt: bigint) => unknown) {
    const { zx, cpu, memory, source, reportBuffers } = setUp();
    source().trigger();
    const { args, entries, actual, header } = reportBuffers(2);
    inject(memory, entries.at);
    const call = () => zx.zx_system_suspend_enter(cpu, 0n, REPORT_ONLY, ...args);
    return [call(), entries.written(), actual.written(), header.written(), call()];
  }

  test.each([
    [{ copy: 1 }, [FAULT, 0, 0, 0, OK]],
    [{ copy: 1, byte: 71 }, [FAULT, 71, 0, 0, OK]],
    [{ copy: 2 }, [FAULT, 72, 0, 0, OK]],
    [{ copy: 2, byte: 9 }, [FAULT, 72, 4, 0, OK]],
    [{ copy: 3, byte: 5 }, [FAULT, 72, 4, 5, OK]],
    [{ copy: 4 }, [OK, 72, 4, 24, FAULT]],
  ])("at %o stops entries, count and header there, once", (fault, outcome) => {
    expect(attempt((memory) => memory.injectFault(fault))).toEqual(outcome);
  });

  test.each([
    [-1n, [OK, 72, 4, 24, OK]],
    [0n, [FAULT, 0, 0, 0, OK]],
    [71n, [FAULT, 71, 0, 0, OK]],
    [72n, [OK, 72, 4, 24, OK]],
  ])("at byte %s of the entries strikes the copy that reaches it", (offset, outcome) => {
    expect(attempt((memory, at) => memory.injectFault({ address: at + offset }))).toEqual(outcome);
  });

  test("can be withdrawn", () => {
    expect(attempt((memory) => memory.injectFault({ copy: 1 })())).toEqual([OK, 72, 4, 24, OK]);
  });

  test("that comes first in a copy wins", () => {
    const both = (memory: c.UserMemory) => [5, 9].map((byte) => memory.injectFault({ copy: 1, byte }));
    expect(attempt(both)).toEqual([FAULT, 5, 0, 0, OK]);
  });

  test.each([
    [null, "the fault must be an object, not null"],
    [{ copy: 0 }, "the fault's copy must be at least 1, not 0"],
    [{ copy: 1, byte: -1 }, "the fault's byte must be at least 0, not -1"],
    [{ address: -1 }, "the fault's address must be at least 0, not -1"],
  ])("%o is refused", (fault, message) => {
    expect(() => setUp().memory.injectFault(fault as never)).toThrow(message);
  });
});
