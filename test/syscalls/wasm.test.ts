import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test, type TestContext } from "vitest";
import * as zw from "../../index";
import { root } from "../support/cli";
import { STRICT, useSdk } from "../support/native";
import { needTools } from "../support/tools";

const PAGE = 65_536;
const { sdk } = useSdk();
let compiled: WebAssembly.Module | undefined;

function load(context: TestContext) {
  needTools(context, "clang", "wasm-ld");
  const target = ["--target=wasm32", "-ffreestanding", "-nostdlib", "-Wl,--no-entry,--export-all,--allow-undefined"];
  const args = [...target, ...STRICT, "-I", join(sdk, "include"), join(root, "test/syscalls/wasm.c"), "-o", "-"];
  compiled ??= new WebAssembly.Module(execFileSync("clang", args));
  const kernel = new zw.Kernel();
  const proc = kernel.createProcess();
  const { exports: c } = new WebAssembly.Instance(compiled, { env: zw.bindWasm(proc, () => c.memory) });
  return {
    c,
    kernel,
    cpu: proc.grantResource(zw.ZX_RSRC_KIND_SYSTEM, zw.ZX_RSRC_SYSTEM_CPU_BASE),
    irqs: proc.grantResource(zw.ZX_RSRC_KIND_IRQ),
    /** Grows the memory, and gives the address of its last new page. */
    grow: (pages = 1) => (c.memory.grow(pages) + pages - 1) * PAGE,
    words: (address: number, count: number) => new Uint32Array(c.memory.buffer, address, count),
  };
}

test.for([
  ["that has grown", 1],
  ["above 2 GiB", 2 ** 31 / PAGE],
])("a module suspends, and reads its report from memory %s", ([, pages], context) => {
  const { c, kernel, cpu, irqs, grow, words } = load(context);
  expect(c.create_source(irqs, grow())).toBe(zw.ZX_OK);
  const at = grow(pages as number);
  kernel.at(zw.seconds(2), () => kernel.raiseIrq(32));

  expect(c.suspend(cpu, zw.seconds(10), at)).toBe(zw.ZX_OK);
  expect([c.first_signal(at), words(at + 24 + 2 * 72, 1)[0]]).toEqual([2_000_000_000n, 1]);
  expect(zw.decodeReport(new Uint8Array(c.memory.buffer, at, 24 + 72)).entries[0].name).toBe("IRQ 32");
  expect(BigInt.asUintN(64, c.echo(2n ** 64n - 2n, at))).toBe(2n ** 64n - 2n);
});

test("0 is null, and memory ends where the module's does", (context) => {
  const { c, cpu, irqs, grow } = load(context);
  const end = grow() + PAGE;
  expect(c.suspend_with_no_report(cpu)).toBe(zw.ZX_OK);
  expect([0, end - 3, end, -4].map((out) => c.create_source(irqs, out))).toEqual(Array(4).fill(zw.ZX_ERR_INVALID_ARGS));
  expect(c.create_source(irqs, end - 4)).toBe(zw.ZX_OK);
});

test("size_t has 32 bits", (context) => {
  const { c, cpu, grow, words } = load(context);
  const at = grow();
  const counts = at + PAGE - 12;
  words(counts, 3).fill(7);
  // The last count is in the last four bytes of memory, and the size has its top bit set.
  expect(c.get_info(cpu, at, 2 ** 31, counts, counts + 8)).toBe(zw.ZX_OK);
  expect([...words(counts, 3)]).toEqual([1, 7, 1]);
  expect(c.get_info(cpu, at, 32, counts + 9, 0)).toBe(zw.ZX_ERR_INVALID_ARGS);

  const sizes: unknown[] = [];
  const { kernel, proc } = new zw.Client();
  zw.traceSyscalls(kernel, { onCall: ({ args }) => sizes.push(args[3]) });
  zw.bindWasm(proc, () => c.memory).zx_object_get_info(0, 0, 0, -1, 0, 0);
  expect(sizes).toEqual([2n ** 32n - 1n]);
});

test("a memory that is not one is named", () => {
  const { proc } = new zw.Client();
  expect(() => zw.bindWasm(proc, {} as never)).toThrow(/memory must be a function/);
  expect(() => zw.bindWasm(proc, () => undefined as never).zx_port_create(0, 8)).toThrow(
    /WebAssembly.Memory, not undefined/,
  );
});
