// Bugs in what events, timers, async waits, ports and handles do once their checks have passed.
import { zx_port_packet_t } from "../../../../abi/structs";
import * as zx from "../../../../index";
import { withCalls } from "../wrappers";
import { afterward, misread, plant, plantTarget, SUSPEND } from "./plant";

const { ZX_OK: OK, ZX_RIGHT_SAME_RIGHTS: SAME_RIGHTS } = zx;
const { ZX_WAIT_ASYNC_TIMESTAMP: MONOTONIC, ZX_WAIT_ASYNC_BOOT_TIMESTAMP: BOOT, ZX_WAIT_ASYNC_EDGE: EDGE } = zx;
const [SIGNAL, WAIT, SET, REPLACE] = ["zx_object_signal", "zx_object_wait_async", "zx_timer_set", "zx_handle_replace"];

afterward(SIGNAL, "sets, then clears", "signal-changes", (a, { find }) =>
  find(a.handle).object.updateSignals(a.clear, 0),
);
plant(SIGNAL, "clears and sets in two changes", "signal-changes", (a, real, { find }) => {
  const object = find(a.handle)?.object;
  const both = a.clear & a.set & object?.signals;
  const status = real();
  if (status === OK && both)
    for (const [clear, set] of [
      [both, 0],
      [0, both],
    ])
      object.updateSignals(clear, set);
  return status;
});
afterward("zx_event_create", "starts signaled", ["wait-one", "async-wait-fires"], (a, { find, view }) =>
  find(view(a.out).getUint32(0, true)).object.updateSignals(0, zx.ZX_EVENT_SIGNALED),
);

misread(WAIT, "ignores EDGE", "edge-waits", (a) => ({ options: (a.options & ~EDGE) >>> 0 }));
misread(WAIT, "never fires at once", "fires-at-once", (a) => ({ options: (a.options | EDGE) >>> 0 }));
misread(WAIT, "stamps every packet", "packet-timestamp", (a) => a.options === 0 && { options: BOOT });
misread(WAIT, "has one clock", "packet-timestamp", (a) => a.options === MONOTONIC && { options: BOOT });
misread(WAIT, "cuts the key to 32 bits", "packet-key", (a) => ({ key: BigInt.asUintN(32, a.key) }));
afterward(WAIT, "queues two packets", "one-packet-each", (a, { instantly }) => instantly(WAIT, ...Object.values(a)));
plant(WAIT, "fires oldest first", "newest-wait-first", (a, real, { find }) => {
  const waits = find(a.handle)?.object.asyncWaits;
  if (waits) waits.pushFront = waits.pushBack;
  return real();
});
plant(WAIT, "outlives its handle", "close-drops-waits", (a, real, { find }) => {
  const object = find(a.handle)?.object;
  if (object && !Object.hasOwn(object, "onHandleClosed")) {
    const { onHandleClosed } = object;
    object.onHandleClosed = (handle) => {
      const cancels = [...object.asyncWaits].map((wait) => [wait, wait.cancel]);
      for (const [wait] of cancels) wait.cancel = () => undefined;
      onHandleClosed.call(object, handle);
      for (const [wait, cancel] of cancels) wait.cancel = cancel;
    };
  }
  return real();
});

/** Lets `spoil` at the payload of each packet of this type that is read. */
const spoilPacket = (what, rule, type, spoil) =>
  afterward("zx_port_wait", what, rule, (a, { view }) => {
    if (view(a.packet).getUint32(zx_port_packet_t.offsets.type, true) === type) spoil(view(a.packet + 16n));
  });
const { ZX_PKT_TYPE_SIGNAL_ONE: SIGNAL_ONE } = zx;
spoilPacket("gives a count of 0", "signal-packet", SIGNAL_ONE, (payload) => payload.setUint8(8, 0));
spoilPacket("observes only the wanted signals", "signal-packet", SIGNAL_ONE, (payload) =>
  payload.setUint32(4, payload.getUint32(0, true) & payload.getUint32(4, true), true),
);
spoilPacket("leaves junk in a reserved field", "reserved-zero", SIGNAL_ONE, (payload) => payload.setUint8(24, 1));
spoilPacket("loses an interrupt's timestamp", "delivers-trigger", zx.ZX_PKT_TYPE_INTERRUPT, (payload) =>
  payload.setBigInt64(0, 0n),
);
spoilPacket("cuts a user packet short", "packets-in-order", zx.ZX_PKT_TYPE_USER, (payload) => payload.setUint8(24, 0));

afterward("zx_port_cancel", "ignores the source", "cancel-removes", (a, { instantly }) =>
  instantly("zx_port_cancel_key", a.port, 0, a.key),
);
misread("zx_port_cancel_key", "cuts the key to 32 bits", "nothing-to-cancel", (a) => ({
  key: BigInt.asUintN(32, a.key),
}));
afterward("zx_port_cancel_key", "takes the next key too", "cancel-removes", (a, { instantly }) =>
  instantly("zx_port_cancel_key", a.port, 0, BigInt.asUintN(64, a.key + 1n)),
);

misread(
  "zx_timer_create",
  "has only the monotonic clock",
  ["timer-in-sleep", "timer-fires", "timer-past"],
  (a) => a.clock === 1 && { clock: 0 },
);
misread(SET, "fires at the end of its slack", ["slack-unused", "timer-past"], (a) => {
  return a.slack > 0n && a.deadline + a.slack < zx.ZX_TIME_INFINITE && { deadline: a.deadline + a.slack };
});
misread(
  SET,
  "takes a deadline of 0 for none",
  "timer-past",
  (a) => a.deadline === 0n && { deadline: zx.ZX_TIME_INFINITE },
);
for (const call of [SET, "zx_timer_cancel"]) {
  plant(call, "leaves the signal set", "timer-cancel", (a, real, { find }) => {
    const before = find(a.handle)?.object.signals;
    const status = real();
    if (status === OK) find(a.handle).object.updateSignals(0, before);
    return status;
  });
}
plant("zx_timer_cancel", "leaves the timer running", "timer-cancel", (a, real, { find }) => {
  const timer = find(a.handle)?.object;
  if (timer) timer.cancel = () => timer.updateSignals(zx.ZX_TIMER_SIGNALED, 0);
  const status = real();
  delete timer?.cancel;
  return status;
});

/** `arm` takes the place of the clock's way to set a boot timer. */
function misarm(what, rule, arm) {
  const target = withCalls({});
  class Kernel extends target.Kernel {
    constructor(options) {
      super(options);
      this.machine.clock.atBootOrWake = (time, fire) => arm(this.machine, time, fire);
    }
  }
  plantTarget(`a boot timer ${what}`, rule, { ...target, Kernel });
}
misarm("signals during the sleep", "timer-in-sleep", ({ clock }, time, fire) => clock.atBoot(time, fire));

const deadlines = new WeakMap();
plantTarget(
  "a boot timer wakes the system",
  "timer-does-not-wake",
  withCalls({
    [SET]: (a, real, context) => (deadlines.set(context, a.deadline), real()),
    [SUSPEND]: (a, real, context) => {
      const due = deadlines.get(context) ?? zx.ZX_TIME_INFINITE;
      return real(due > context.kernel.now + 1_000_000n && due < a.resume_deadline ? { resume_deadline: due } : {});
    },
  }),
);

plant(REPLACE, "keeps the old handle", "replace-closes", (a, real, { find, calls }) =>
  find(a.handle)?.rights & zx.ZX_RIGHT_DUPLICATE ? calls.zx_handle_duplicate(a.handle, a.rights, a.out) : real(),
);
plant(REPLACE, "keeps the old handle if it fails", "replace-closes", (a, real, { find, calls }) => {
  const held = find(a.handle)?.rights;
  const gains = held & zx.ZX_RIGHT_DUPLICATE && a.rights !== SAME_RIGHTS && a.rights & ~held;
  return gains ? calls.zx_handle_duplicate(a.handle, a.rights, a.out) : real();
});
for (const call of [REPLACE, "zx_handle_duplicate"]) {
  misread(
    call,
    "keeps every right",
    ["missing-right", "handle-info", "gains-rights"],
    (a, { find }) => !(a.rights & ~find(a.handle)?.rights) && { rights: SAME_RIGHTS },
  );
}

const spoilInfo = (what, rule, topic, spoil) =>
  afterward("zx_object_get_info", what, rule, (a, { at }) => a.topic === topic && spoil(at(a.buffer)));
spoilInfo("gives no name for a resource", "resource-info", zx.ZX_INFO_RESOURCE, (record) => record.fill(0, 24, 56));
spoilInfo("gives no flags for a resource", "resource-info", zx.ZX_INFO_RESOURCE, (record) => record.fill(0, 4, 8));
spoilInfo("hides that an interrupt wakes", "interrupt-info", zx.ZX_INFO_INTERRUPT, (record) => (record[0] &= ~0x20));
spoilInfo("gives a resource no GET_PROPERTY", "handle-info", zx.ZX_INFO_HANDLE_BASIC, (record) => (record[8] &= ~0x40));
