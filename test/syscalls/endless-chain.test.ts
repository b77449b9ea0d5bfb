import { expect, test } from "vitest";
import * as c from "../../index";
import { freeRig } from "../support/rig";

function driverThread(mode: number) {
  const r = freeRig();
  const handle = r.interrupt(mode, 5);
  const driver = { ...r, handle, waits: 0 };
  function serve() {
    driver.waits++;
    c.startSyscall(r.proc, "zx_interrupt_wait", [handle, 0], serve);
  }
  serve();
  return driver;
}

test("a driver that serves a stuck line for ever is stopped and named", () => {
  const { kernel, zx, handle } = driverThread(c.ZX_INTERRUPT_MODE_LEVEL_HIGH);
  expect(() => kernel.setIrqLevel(5, true)).toThrow(/^1000000 calls started one another with no time passing/);
  expect(zx.zx_interrupt_destroy(handle)).toBe(c.ZX_OK);
});

test("but one that blocks between signals may serve any number at one instant", () => {
  const driver = driverThread(c.ZX_INTERRUPT_MODE_EDGE_HIGH);
  for (let signal = 0; signal < 600_000; signal++) driver.kernel.raiseIrq(5);
  expect(driver.waits).toBe(600_001);
});
