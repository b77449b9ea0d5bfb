import { describe, expect, onTestFinished, test } from "vitest";
import { constantGroups } from "../../../abi/constant-groups";
import * as c from "../../../abi/integers";
import { syscallTable } from "../../../abi/syscall-table";
import { Rand } from "../../../tools/fuzz/generate/rand";
import { createPort } from "../../../tools/fuzz/generate/steps";
import { defaultSettings } from "../../../tools/fuzz/generate/sweeps";
import { mutationsOf } from "../../../tools/fuzz/generate/mutations";
import { generateCall } from "../../../tools/fuzz/generate/calls";
import { Plan, STRICT } from "../../../tools/fuzz/oracle/plan";
import { Schedule } from "../../../tools/fuzz/schedule";

test("a new row needs no new generator", () => {
  syscallTable.zx_port_peek = {
    returns: c.zx_status_t,
    args: [
      { kind: "value", name: "handle", type: c.zx_handle_t },
      { kind: "value", name: "options", type: c.uint32_t, constants: constantGroups.portOptions },
      { kind: "pointer", name: "keys", direction: "out", pointee: c.uint64_t, count: "count" },
      { kind: "value", name: "count", type: c.size_t },
    ],
  };
  onTestFinished(() => delete syscallTable.zx_port_peek);
  const plan = new Plan(defaultSettings("rfc"), STRICT);
  plan.add(createPort("port"));
  const made = generateCall("zx_port_peek", plan, new Rand([0]));
  expect(made).toMatchObject({ args: { handle: { name: "port" }, count: 8n }, buffers: { keys: { size: 64 } } });
  for (const arg of syscallTable.zx_port_peek.args) expect(mutationsOf(made, arg).flat().length).toBeGreaterThan(20);
});

test("a run's program depends on its seed and its number alone", () => {
  const programs = (seed, runs) => runs.map((run) => new Schedule("rfc", seed).program(run, STRICT));
  const schedule = new Schedule("rfc", 7);
  const inOrder = [0, 1, 2, 3, 4, 5].map((run) => schedule.program(run, STRICT));
  expect(programs(7, [5, 3])).toEqual([inOrder[5], inOrder[3]]);
  expect(programs(8, [5])).not.toEqual([inOrder[5]]);
  expect(programs(7 + 2 ** 32, [5])).not.toEqual([inOrder[5]]);
});

test("the default number of runs takes each swept program once", () => {
  const schedule = new Schedule("rfc", 12345);
  const taken = Array.from({ length: schedule.fullLength + 100 }, (_, run) => schedule.sweptAt(run)?.sweptCase);
  const all = Object.values(schedule.sweeps).flat();
  expect(taken.filter(Boolean)).toHaveLength(all.length);
  expect(new Set(taken.slice(0, schedule.fullLength).filter(Boolean)).size).toBe(all.length);
});

describe("with only some calls", () => {
  const schedule = new Schedule("rfc", 1, ["zx_timer_set"]);
  const callsOf = (run) => schedule.program(run, STRICT).steps.filter(({ kind }) => kind === "call");

  test("each swept program makes one of them", () => {
    const swept = [...Array(schedule.fullLength).keys()].filter((run) => schedule.sweptAt(run));
    expect(swept.length).toBeGreaterThan(300);
    expect(swept.filter((run) => !callsOf(run).some(({ name }) => name === "zx_timer_set"))).toEqual([]);
  });

  test("random programs give strange numbers to those alone", () => {
    const calls = Array.from({ length: 100 }, (_, run) => callsOf(schedule.fullLength + run)).flat();
    const isStrange = ({ args, buffers }) =>
      typeof args.handle === "bigint" || args.options > 0xffn || Object.values(buffers).some(({ access }) => access);
    expect(new Set(calls.filter(isStrange).map(({ name }) => name))).toEqual(new Set(["zx_timer_set"]));
  });
});

test("a case that loses a step for want of a call is marked as skipped", () => {
  const schedule = new Schedule("rfc", 1, ["zx_timer_cancel"]);
  const skippedWithout = (...missing) => schedule.take(1, { missing, suppressed: [] }).skipped;
  expect([skippedWithout(), skippedWithout("zx_resource_create"), skippedWithout("zx_timer_create")]).toEqual([
    false,
    false,
    true,
  ]);
});
