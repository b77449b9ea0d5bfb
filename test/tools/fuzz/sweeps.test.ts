// Our kernel against the oracle. These import the source, so that mutation tests can use them.
import { describe, expect, test } from "vitest";
import * as ours from "../../../index";
import { describeFailure } from "../../../tools/fuzz/describe";
import { build, sweeps } from "../../../tools/fuzz/generate/sweeps";
import { STRICT } from "../../../tools/fuzz/oracle/plan";
import { Runner } from "../../../tools/programs/run";
import { Schedule } from "../../../tools/fuzz/schedule";

const runner = new Runner(ours);

function expectToPass(program) {
  const finding = runner.run(program);
  if (finding) expect.fail(describeFailure({ program, finding }).join("\n"));
}

describe.each(["rfc", "zircon"])("on the %s profile our kernel agrees with the oracle", (profile) => {
  test.each(["arguments", "faults", "races"])("in the sweep of %s", (sweep) => {
    for (const sweptCase of sweeps(profile)[sweep]) expectToPass(build(sweptCase, profile, STRICT));
  });

  test("in random programs", () => {
    const schedule = new Schedule(profile, 1);
    for (let run = 0; run < 1000; run++) expectToPass(schedule.program(schedule.fullLength + run, STRICT));
  });
});

test("the sweep of faults cuts every copy at every byte", () => {
  const cuts = new Map();
  for (const sweptCase of sweeps("rfc").faults) {
    const { name, buffers, expect: expected } = build(sweptCase, "rfc", STRICT).steps.at(-3);
    if (expected.result !== BigInt(ours.ZX_ERR_INVALID_ARGS)) continue;
    const whole = build(sweptCase, "rfc", STRICT).steps.at(-2).buffers;
    const [pointer, { size, access }] = Object.entries(buffers).find(
      ([key, it]) => it.access || it.size < whole[key].size,
    );
    cuts.set(`${name} ${pointer}`, [...(cuts.get(`${name} ${pointer}`) ?? []), access ? 0 : size]);
  }
  const bytes = (count) => Array.from({ length: count }, (_, byte) => byte);
  expect(Object.fromEntries(cuts)).toEqual({
    "zx_system_suspend_enter out_header": bytes(24),
    "zx_system_suspend_enter out_entries": bytes(3 * 72),
    "zx_system_suspend_enter actual_entries": bytes(4),
    "zx_interrupt_create out": bytes(4),
    "zx_interrupt_wait timestamp": bytes(8),
    "zx_port_create out": bytes(4),
    "zx_port_wait packet": bytes(48),
    "zx_port_queue packet": bytes(48),
    "zx_resource_create name": bytes(31),
    "zx_resource_create out": bytes(4),
    "zx_handle_duplicate out": bytes(4),
    "zx_object_get_info buffer": bytes(32),
    "zx_object_get_info actual": bytes(8),
    "zx_object_get_info avail": bytes(8),
    "zx_object_wait_one observed": bytes(4),
  });
});
