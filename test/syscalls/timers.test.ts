import { describe, expect, test } from "vitest";
import * as c from "../../index";
import { asyncRig, BOOT, BOOT_TIMESTAMP, EDGE, MONOTONIC, SIGNALED, USER_0 } from "../support/async-rig";
import { MS, NEVER, SECOND, UNMAPPED } from "../support/rig";

const { ZX_OK: OK, ZX_ERR_INVALID_ARGS: INVALID_ARGS, ZX_ERR_ACCESS_DENIED: DENIED } = c;

function setUp(options: c.KernelOptions = {}) {
  const r = asyncRig(options);
  /** A timer that is set, and watched by the port. */
  function armed(key: number, clock: number, deadline: bigint) {
    const handle = r.timer(clock);
    expect(r.zx.zx_timer_set(handle, deadline, 0)).toBe(OK);
    r.watch(handle, key, SIGNALED, BOOT_TIMESTAMP);
    return handle;
  }
  /** The key and boot time of each timer that has fired since the last look. */
  const fired = () => r.packets().map(({ key, timestamp }) => [Number(key), timestamp]);
  return { ...r, armed, fired };
}

test("zx_timer_create gives a timer with its default rights and no signals", () => {
  const { timer, info, signalsOf } = setUp();
  expect([info(timer()), signalsOf(timer())]).toMatchObject([{ type: 22, rights: 0xd00b }, 0]);
});

test("zx_timer_create takes three slack modes and two clocks", () => {
  const { zx, out } = setUp();
  const accepted = (status: (value: number) => number) => [0, 1, 2, 3, 2 ** 31].filter((n) => status(n) === OK);
  expect(accepted((options) => zx.zx_timer_create(options, 0, out.at))).toEqual([0, 1, 2]);
  expect(accepted((clock) => zx.zx_timer_create(0, clock, out.at))).toEqual([0, 1]);
  expect([zx.zx_timer_create(3, 0, out.at), zx.zx_timer_create(0, 0, UNMAPPED)]).toEqual([INVALID_ARGS, INVALID_ARGS]);
});

test("zx_timer_set checks the slack first, and both it and zx_timer_cancel need WRITE", () => {
  const { zx, timer, event, without } = setUp();
  const handles = [0, event(), without(timer(), c.ZX_RIGHT_WRITE), timer()];
  const statuses = [c.ZX_ERR_BAD_HANDLE, c.ZX_ERR_WRONG_TYPE, DENIED, OK];
  expect(zx.zx_timer_set(0, 0, -1)).toBe(c.ZX_ERR_OUT_OF_RANGE);
  expect(handles.map((handle) => zx.zx_timer_cancel(handle))).toEqual(statuses);
  expect(handles.map((handle) => zx.zx_timer_set(handle, 0, 0))).toEqual(statuses);
});

describe.each([
  ["monotonic", MONOTONIC],
  ["boot", BOOT],
])("a %s timer", (_, clock) => {
  test.each([0, 1, 2])("fires exactly at its deadline in slack mode %d, and its signal stays", (mode) => {
    const { zx, kernel, timer, signalsOf } = setUp();
    const handle = timer(clock, mode);
    zx.zx_timer_set(handle, 100, 50);
    expect([zx.zx_object_wait_one(handle, SIGNALED, NEVER, 0), kernel.now]).toEqual([OK, 100n]);
    kernel.advance(SECOND);
    expect(signalsOf(handle)).toBe(SIGNALED);
  });

  test("signals within the call if its deadline is not in the future of its own clock", () => {
    const { kernel, start, timer, watch, keys, suspend } = setUp();
    suspend(SECOND);
    const now = clock === BOOT ? kernel.now : 2n * MS;
    for (const [key, deadline] of [-NEVER - 1n, now - 1n, now, now + 1n].entries()) {
      const handle = timer(clock);
      const waiter = start("zx_object_wait_one", handle, SIGNALED, NEVER, 0);
      start("zx_timer_set", handle, deadline, 0);
      expect(waiter.status).toBe(deadline <= now ? OK : undefined);
      watch(handle, key);
    }
    expect(keys()).toEqual([0, 1, 2]);
  });

  test("forgets its deadline and clears SIGNALED, but no user signal, on a cancel", () => {
    const { zx, kernel, armed, raise, signalsOf } = setUp();
    const handles = [armed(1, clock, 0n), armed(2, clock, 5n)];
    for (const handle of handles) {
      raise(handle, USER_0);
      zx.zx_timer_cancel(handle);
    }
    kernel.advance(SECOND);
    expect(handles.map(signalsOf)).toEqual([USER_0, USER_0]);
  });

  test("is canceled by a new set, so even a past deadline makes an edge", () => {
    const { zx, kernel, armed, fired, watch, signalsOf } = setUp();
    const handle = armed(1, clock, 5n);
    zx.zx_timer_set(handle, 9, 0);
    kernel.advance(10n);
    watch(handle, 2, SIGNALED, EDGE + BOOT_TIMESTAMP);
    zx.zx_timer_set(handle, 0, 0);
    expect(fired()).toEqual([
      [1, 9n],
      [2, 10n],
    ]);
    zx.zx_timer_set(handle, NEVER, 0);
    expect(signalsOf(handle)).toBe(0);
    expect(() => zx.zx_object_wait_one(handle, SIGNALED, NEVER, 0)).toThrow(c.DeadlockError);
  });

  test("is canceled when its last handle closes, and not before", () => {
    const { zx, kernel, armed, without } = setUp();
    const [kept, closed] = [armed(1, clock, 5n), armed(2, clock, 9n)];
    without(kept, 0);
    for (const handle of [kept, closed]) zx.zx_handle_close(handle);
    expect(() => zx.zx_nanosleep(NEVER)).toThrow(c.DeadlockError);
    expect(kernel.now).toBe(5n);
  });

  test("neither blocks a suspend nor ends it, and fires as usual while the system enters", () => {
    const { armed, fired, suspend } = setUp();
    armed(1, clock, 0n);
    armed(2, clock, MS / 2n);
    expect(suspend(SECOND)).toMatchObject({ time: SECOND + MS, total: 1, koids: [1n] });
    expect(fired()).toEqual([
      [1, 0n],
      [2, MS / 2n],
    ]);
  });
});

test("timers that tie fire in the order that they were set, whatever their clocks", () => {
  const { kernel, armed, keys } = setUp();
  [MONOTONIC, BOOT, BOOT, MONOTONIC, BOOT].forEach((clock, key) => armed(key, clock, 7n));
  kernel.advance(7n);
  expect(keys()).toEqual([0, 1, 2, 3, 4]);
});

describe.each(["rfc", "zircon"] as const)("while the system sleeps, on the %s profile", (profile) => {
  test("a monotonic timer is delayed by the time asleep, and may fire while the system resumes", () => {
    const { kernel, armed, fired, suspend } = setUp({ profile });
    armed(1, MONOTONIC, MS + 5n);
    armed(2, MONOTONIC, 10n * MS);
    suspend(SECOND);
    kernel.advance(SECOND);
    expect(fired()).toEqual([
      [1, SECOND + 5n],
      [2, SECOND + 9n * MS],
    ]);
  });

  test("boot timers that fall due wake nothing, and signal at the wake, by deadline", () => {
    const { kernel, armed, fired, suspend, source } = setUp({ profile });
    const rtc = source("port", 32);
    armed(4, BOOT, SECOND + 5n);
    armed(3, BOOT, SECOND);
    armed(2, BOOT, 20n * MS);
    armed(1, BOOT, 10n * MS);
    kernel.at(SECOND, () => rtc.trigger());
    expect(suspend(NEVER)).toMatchObject({ time: SECOND + MS, koids: [rtc.koid] });
    expect(fired()).toEqual([
      [1, SECOND],
      [2, SECOND],
      [3, SECOND],
      [4, SECOND + 5n],
    ]);
  });

  test("they signal before any thread runs, even one whose call came first", () => {
    const { kernel, armed, suspend, start } = setUp({ profile });
    const handles = [armed(1, BOOT, 10n * MS), armed(2, BOOT, SECOND)];
    let polls: object[] = [];
    kernel.at(5n * MS, () => (polls = handles.map((handle) => start("zx_object_wait_one", handle, SIGNALED, 0, 0))));
    suspend(SECOND);
    expect(polls).toEqual(Array(2).fill({ status: OK, at: SECOND }));
  });

  test("a boot timer does not save a suspend that nothing ends", () => {
    const { kernel, armed, suspend, keys } = setUp({ profile });
    armed(1, BOOT, SECOND);
    expect(() => suspend(NEVER)).toThrow(c.DeadlockError);
    expect([kernel.now, keys()]).toEqual([MS, []]);
  });
});
