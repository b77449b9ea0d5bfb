// Arguments that no change to one or two of a good call's would reach.
import * as zx from "../../../abi/constants";
import { zx_info_resource_t } from "../../../abi/structs";
import type { Call } from "../../programs/program";
import { PORT_LIMIT } from "../oracle/ports";
import { LONG_NAME } from "./calls";
import { fixedCase } from "./case";
import { FULL_CAPACITY } from "./races";
import { wakeStage } from "./stages";
import * as steps from "./steps";

const { call } = steps;

/** Fills a port to its limit, alone and behind a signal packet, which does not count. */
export const fullPorts = [false, true].map((behindSignal) =>
  fixedCase(["zx_port_queue"], () => {
    const queue = (repeat: number): Call => ({ ...steps.queue("port", 1), repeat });
    const signalPacket = [
      steps.createEvent("event"),
      steps.waitAsync("event", "port", 2, zx.ZX_EVENT_SIGNALED),
      steps.signal("event", 0, zx.ZX_EVENT_SIGNALED),
    ];
    return [
      steps.createPort("port"),
      ...(behindSignal ? signalPacket : []),
      queue(PORT_LIMIT),
      queue(1),
      queue(1),
      steps.poll("port"),
      queue(1),
      queue(1),
    ];
  }),
);

const REPORT_ARGUMENTS = ["out_header", "out_entries", "num_entries", "actual_entries"];

/** Each of a report's arguments given or absent, with each of the RFC's options set or clear. */
export const reportArguments = [0n, 1n, 2n, 3n].flatMap((options) =>
  Array.from({ length: 2 ** REPORT_ARGUMENTS.length }, (_, absent) =>
    fixedCase(["zx_system_suspend_enter"], () => {
      const made = steps.suspend(steps.SECOND, FULL_CAPACITY, options);
      for (const [bit, name] of REPORT_ARGUMENTS.entries()) if ((absent >> bit) & 1) made.args[name] = 0n;
      return [...wakeStage.setUp(), made, ...wakeStage.inspect()];
    }),
  ),
);

/** The record of a resource that was created, since those that a program is granted have no name and no flags. */
export const resourceRecords = [0, zx.ZX_RSRC_FLAG_EXCLUSIVE].flatMap((options) =>
  [0, 1, zx.ZX_MAX_NAME_LEN - 1, LONG_NAME.length].map((name_size) =>
    fixedCase(["zx_resource_create", "zx_object_get_info"], () => [
      { kind: "grant", as: "root", resourceKind: zx.ZX_RSRC_KIND_MMIO },
      call(
        "zx_resource_create",
        { parent: "root", options, base: 1n << 40n, size: 1n << 33n, name_size },
        { as: "child", reads: name_size > 0 ? { name: LONG_NAME } : undefined },
      ),
      call("zx_object_get_info", { handle: "child", topic: zx.ZX_INFO_RESOURCE, size: zx_info_resource_t.size }),
    ]),
  ),
);
