// Our kernel against the oracle, in a sample of the programs. sweeps.slow.test.ts takes many more.
import { expect, test } from "vitest";
import * as ours from "../../../index";
import { build } from "../../../tools/fuzz/generate/sweeps";
import { STRICT } from "../../../tools/fuzz/oracle/plan";
import { Schedule } from "../../../tools/fuzz/schedule";
import { expectAgreement } from "./agreement";

test.each(["rfc", "zircon"])("on the %s profile our kernel agrees with the oracle", (profile) => {
  const schedule = new Schedule(profile, 1);
  for (let run = 0; run < schedule.fullLength; run += 251) expectAgreement(schedule.program(run, STRICT));
});

test("the sweep of faults cuts every copy at every byte", () => {
  const cuts = new Map();
  for (const sweptCase of new Schedule("rfc", 1).sweeps.faults) {
    const { steps } = build(sweptCase, "rfc", STRICT);
    const at = steps.findLastIndex((step) => step.expect?.result === BigInt(ours.ZX_ERR_INVALID_ARGS));
    if (at < 0) continue;
    const [{ name, args, buffers }, { buffers: whole }] = steps.slice(at);
    const [pointer, { size, access }] = Object.entries(buffers).find(
      ([key, it]) => it.access || it.size < whole[key].size,
    );
    const key = pointer === "buffer" ? `${name} topic ${args.topic}` : `${name} ${pointer}`;
    cuts.set(key, (cuts.get(key) ?? new Set()).add(access ? 0 : size));
  }
  const bytes = (count) => new Set(Array(count).keys());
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
    "zx_handle_replace out": bytes(4),
    "zx_event_create out": bytes(4),
    "zx_timer_create out": bytes(4),
    "zx_object_get_info topic 2": bytes(32),
    "zx_object_get_info topic 18": bytes(56),
    "zx_object_get_info topic 39": bytes(4),
    "zx_object_get_info actual": bytes(8),
    "zx_object_get_info avail": bytes(8),
    "zx_object_wait_one observed": bytes(4),
  });
});
