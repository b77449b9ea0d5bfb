// A bug for each check of an argument, and for the order of the checks.
import { zx_handle_t } from "../../../../abi/integers";
import { syscallTable } from "../../../../abi/syscall-table";
import * as zx from "../../../../index";
import { misjudge, misread, plant, SUSPEND } from "./plant";

const { ZX_OK: OK, ZX_ERR_INVALID_ARGS: INVALID, ZX_ERR_BAD_STATE: BAD_STATE, ZX_ERR_CANCELED: CANCELED } = zx;
const { ZX_ERR_BAD_HANDLE: BAD_HANDLE, ZX_ERR_WRONG_TYPE: WRONG_TYPE, ZX_ERR_ACCESS_DENIED: DENIED } = zx;
const { ZX_ERR_OUT_OF_RANGE: OUT_OF_RANGE, ZX_ERR_NOT_FOUND: NOT_FOUND, ZX_ERR_ALREADY_BOUND: BOUND } = zx;

// Every handle and every pointer of the table.
const RIGHTS = {
  zx_interrupt_bind: ["handle", "port"],
  zx_interrupt_trigger: ["handle"],
  zx_interrupt_ack: ["handle"],
  zx_interrupt_wait: ["handle"],
  zx_port_wait: ["handle"],
  zx_port_queue: ["handle"],
  zx_resource_create: ["parent"],
  zx_handle_duplicate: ["handle"],
  zx_object_wait_one: ["handle"],
  zx_object_wait_async: ["handle", "port"],
  zx_object_signal: ["handle"],
  zx_object_get_info: ["handle"],
  zx_port_cancel: ["port", "source"],
  zx_port_cancel_key: ["port"],
  zx_timer_set: ["handle"],
  zx_timer_cancel: ["handle"],
};

/** Nothing if a handle of any type will do. */
function typeOf(call, arg) {
  const type = [arg, call].map((name) => /port|interrupt|timer|resource/.exec(name)?.[0]).find(Boolean);
  return arg === "source" ? undefined : zx[`ZX_OBJ_TYPE_${type?.toUpperCase()}`];
}

for (const [call, { args }] of Object.entries(syscallTable)) {
  for (const { name, kind, type, direction } of args) {
    if (type === zx_handle_t) {
      misjudge(
        call,
        `${name} may be closed`,
        ["bad-handle", "replace-closes"],
        BAD_HANDLE,
        (a, { find }) => (a[name] & 3) === 3 && !find(a[name]),
      );
      if (typeOf(call, name)) {
        const isOther = (a, { find }) => find(a[name])?.object.type !== typeOf(call, name);
        misjudge(call, `${name} may be of any type`, "wrong-type", WRONG_TYPE, isOther);
      }
      const isWeak = (a, { find }) => find(a[name])?.rights < find(a[name])?.object.defaultRights;
      if (RIGHTS[call]?.includes(name)) misjudge(call, `${name} needs no right`, "missing-right", DENIED, isWeak);
    }
    if (kind !== "pointer") continue;
    const isShort = (a, { at }) => at(a[name]).length === 1;
    misjudge(call, `a fault in ${name} is ignored`, "fault", INVALID, isShort);
    misread(call, `${name} loses its high bits`, "fault", (a) => ({
      [name]: BigInt.asUintN(47, a[name]) || undefined,
    }));
    const isReadOnly = (a, { at, writableAt }) => at(a[name]).length > writableAt(a[name]).length;
    if (direction === "out") misjudge(call, `${name} may be read-only`, "fault", INVALID, isReadOnly);
    misjudge(call, `${name} must be aligned`, "unaligned", OK, (a) => a[name] % 2n === 1n, INVALID);
  }
}

const rangeOf = ({ find }, handle) => find(handle)?.object.range;
for (const call of [SUSPEND, "zx_interrupt_create"]) {
  misjudge(call, "the resource may be of any kind", "resource-kind", WRONG_TYPE, (a, context) =>
    rangeOf(context, a.resource),
  );
  misjudge(call, "the resource's range is not checked", "resource-range", OUT_OF_RANGE);
  const isWeak = (a, { find }) => find(a.resource)?.rights === 0;
  misjudge(call, "the resource needs rights", "no-rights", OK, isWeak, DENIED);
}

for (const bit of [2n, 31n, 32n, 47n, 63n]) {
  misread(SUSPEND, `option bit ${bit} is ignored`, "unknown-options", (a) => ({ options: a.options & ~(1n << bit) }));
}
const given = (a) =>
  [a.out_header, a.out_entries, a.num_entries, a.actual_entries].map((arg) => (arg ? 1 : 0)).join("");
for (const [pattern, what] of Object.entries({
  "1011": "a count and actual without entries",
  "1101": "entries and actual without a count",
  "1110": "entries and a count without actual",
  "1100": "entries alone",
  "1010": "a count alone",
  "1001": "actual alone",
  "0111": "entries without a header",
})) {
  misjudge(
    SUSPEND,
    `takes ${what}`,
    pattern === "0111" ? "entries-need-header" : "entry-arguments",
    INVALID,
    (a) => given(a) === pattern,
  );
}
misjudge(
  SUSPEND,
  "takes REPORT_ONLY without a header",
  "report-needs-header",
  INVALID,
  (a) => given(a) === "0000" && a.options === 2n,
);
misread(
  SUSPEND,
  "the count is signed",
  ["entry-arguments", "unused-slots"],
  (a) => a.num_entries >= 2 ** 31 && { num_entries: 0 },
);
plant(SUSPEND, "unused slots must be mapped", "unused-slots", (a, real, { at }) =>
  a.out_entries && at(a.out_entries).length < 72 * (a.num_entries >>> 0) ? real() || INVALID : real(),
);
misjudge(SUSPEND, "checks its options before its resource", "bad-handle", BAD_HANDLE, (a) => a.options > 3n, INVALID);
plant(SUSPEND, "a refused call discards", "refusal-has-no-effect", (a, real, { instantly }) => {
  if (a.options === 3n && given(a) === "0000") instantly(SUSPEND, a.resource, 0n, 3n, 1n, 0n, 0, 0n);
  return real();
});

const CREATE = "zx_interrupt_create";
const isVirtual = (a) => (a.options & zx.ZX_INTERRUPT_VIRTUAL) !== 0;
misjudge(
  CREATE,
  "a virtual wake vector needs no resource",
  ["wake-needs-resource", "bad-handle"],
  BAD_HANDLE,
  isVirtual,
);
misjudge(
  CREATE,
  "a plain virtual interrupt needs a resource",
  "wake-needs-resource",
  OK,
  (a, { find }) => !find(a.resource),
  BAD_HANDLE,
);
misread(
  CREATE,
  "virtual takes REMAP_IRQ",
  "interrupt-options",
  (a) => isVirtual(a) && { options: (a.options & ~1) >>> 0 },
);
misread(
  CREATE,
  "virtual takes a mode",
  "interrupt-options",
  (a) => isVirtual(a) && { options: (a.options & ~0xe) >>> 0 },
);
misread(
  CREATE,
  "virtual takes bit 7",
  "interrupt-options",
  (a) => isVirtual(a) && { options: (a.options & ~0x80) >>> 0 },
);
misread(
  CREATE,
  "physical takes bit 31",
  "interrupt-options",
  (a) => !isVirtual(a) && { options: a.options & 0x7fff_ffff },
);
for (const mode of [0xa, 0xc, 0xe]) {
  misread(
    CREATE,
    `takes mode ${mode}`,
    "interrupt-options",
    (a) => !isVirtual(a) && (a.options & 0xe) === mode && { options: (a.options & ~0xe) >>> 0 },
  );
}
misjudge(CREATE, "a vector may be in use", "vector-in-use", BOUND);
misjudge(
  CREATE,
  "checks its options before its resource",
  "resource-range",
  OUT_OF_RANGE,
  (a) => a.options >>> 7,
  INVALID,
);

const BIND = "zx_interrupt_bind";
const isDestroyed = (a, { find }) => find(a.handle)?.object.destroyed;
misread(BIND, "takes unknown options", "options-first", (a) => ({ options: a.options & 1 }));
misjudge(
  BIND,
  "takes any port",
  "port-takes-interrupts",
  WRONG_TYPE,
  (a, { find }) => find(a.handle)?.object.type === 9 && find(a.port)?.object.type === 6,
);
misjudge(BIND, "binds a destroyed interrupt", "destroyed", CANCELED, (a) => a.options === 0);
misjudge(BIND, "binds while a thread waits", "has-waiter", BAD_STATE);
misjudge(BIND, "binds twice", "already-bound", BOUND);
misjudge(BIND, "unbinds from any port", "not-bound-here", NOT_FOUND);
misjudge(BIND, "unbinds a destroyed interrupt", "destroyed", CANCELED, (a) => a.options === 1);
misjudge(
  BIND,
  "checks its handle before its options",
  "options-first",
  INVALID,
  (a, { find }) => !find(a.handle),
  BAD_HANDLE,
);
misjudge(BIND, "checks destroyed before the port of an unbind", "not-bound-here", NOT_FOUND, isDestroyed, CANCELED);

misread("zx_interrupt_trigger", "takes options", "options-first", () => ({ options: 0 }));
misjudge("zx_interrupt_trigger", "triggers a physical interrupt", "trigger-physical", BAD_STATE);
misjudge("zx_interrupt_trigger", "triggers a destroyed interrupt", "destroyed", CANCELED);
misjudge(
  "zx_interrupt_trigger",
  "checks destroyed before physical",
  "trigger-physical",
  BAD_STATE,
  isDestroyed,
  CANCELED,
);
misjudge(
  "zx_interrupt_trigger",
  "checks its handle before its options",
  "options-first",
  INVALID,
  (a, { find }) => !find(a.handle),
  BAD_HANDLE,
);

misjudge(
  "zx_interrupt_ack",
  "acks an unbound interrupt",
  "ack-unbound",
  BAD_STATE,
  (a, { isBound }) => !isBound(a.handle),
);
misjudge("zx_interrupt_ack", "acks over an unread packet", "ack-unread", BAD_STATE, (a, { isBound }) =>
  isBound(a.handle),
);
misjudge("zx_interrupt_ack", "acks a destroyed interrupt", "destroyed", CANCELED);
misjudge("zx_interrupt_wait", "waits on a bound interrupt", "wait-bound", BAD_STATE, (a, { isBound }) =>
  isBound(a.handle),
);
misjudge("zx_interrupt_wait", "takes a second waiter", "has-waiter", BAD_STATE, (a, { isBound }) => !isBound(a.handle));
misjudge("zx_interrupt_wait", "waits on a destroyed interrupt", "destroyed", CANCELED);
misjudge("zx_interrupt_wait", "needs its pointer", "may-be-null", OK, (a) => a.timestamp === 0n, INVALID);
misjudge("zx_interrupt_destroy", "overlooks a packet that is not acked", "destroy-unacked", NOT_FOUND);

misread("zx_port_create", "takes unknown options", "unknown-options", (a) => ({ options: a.options & 1 }));
misjudge("zx_port_wait", "does not time out", "packets-in-order", zx.ZX_ERR_TIMED_OUT);
misjudge("zx_port_queue", "has no limit", "port-full", zx.ZX_ERR_SHOULD_WAIT);

const CARVE = "zx_resource_create";
const kindOf = (a) => a.options & 0xffff;
const isExclusive = (a) => (a.options & zx.ZX_RSRC_FLAG_EXCLUSIVE) !== 0;
const isPlain = (a) => a.options >>> 17 === 0 && kindOf(a) <= 5 && a.base + a.size < 1n << 64n;
const isFull = (a, { find }) => find(a.parent)?.rights === zx.ZX_DEFAULT_RESOURCE_RIGHTS;
misjudge(CARVE, "base and size may wrap", "range-wraps", INVALID, (a) => a.base + a.size > 1n << 64n);
misjudge(CARVE, "takes an unknown kind", "unknown-kind", INVALID, (a) => kindOf(a) > 5, DENIED);
misread(CARVE, "takes an unknown flag", "unknown-kind", (a) => ({ options: a.options & 0x1_ffff }));
misjudge(
  CARVE,
  "the parent may be of another kind",
  "parent-kind",
  DENIED,
  (a, c) => isFull(a, c) && rangeOf(c, a.parent).kind !== kindOf(a),
);
misjudge(
  CARVE,
  "the child may exceed its parent",
  ["outside-parent", "empty-slice"],
  DENIED,
  (a, c) => isFull(a, c) && rangeOf(c, a.parent).kind === kindOf(a),
);
misjudge(
  CARVE,
  "a child's child may be exclusive",
  "exclusive-slice",
  INVALID,
  (a, c) => isPlain(a) && isExclusive(a) && rangeOf(c, a.parent)?.size && !rangeOf(c, a.parent).exclusive,
);
misjudge(
  CARVE,
  "an exclusive parent may have children",
  "exclusive-slice",
  INVALID,
  (a, c) => isPlain(a) && !isExclusive(a) && rangeOf(c, a.parent)?.exclusive,
);
plant(CARVE, "reads all of a long name", "long-name", (a, real, { at }) =>
  a.name_size > 31n && at(a.name).length === 31 ? real({ name: 1n }) : real(),
);
misread(CARVE, "takes size 0", ["empty-range", "empty-slice"], (a) => a.size === 0n && { size: 1n });
misjudge(
  CARVE,
  "a range may leave its kind's span",
  "outside-kind",
  NOT_FOUND,
  (a) => kindOf(a) === 5 && a.base + a.size > 16n,
);
misjudge(
  CARVE,
  "an exclusive range may overlap",
  "exclusive-overlap",
  NOT_FOUND,
  (a) => isExclusive(a) && a.base + a.size < 16n,
);
misjudge(
  CARVE,
  "a range may overlap an exclusive one",
  "exclusive-overlap",
  NOT_FOUND,
  (a) => !isExclusive(a) && a.base + a.size < 16n,
);

misjudge(
  CARVE,
  "an empty slice is only invalid",
  "empty-slice",
  DENIED,
  (a, c) => a.size === 0n && isFull(a, c) && rangeOf(c, a.parent).kind === kindOf(a),
  INVALID,
);

misjudge("zx_handle_close", "refuses handle 0", "close-invalid", OK, (a) => a.handle === 0, BAD_HANDLE);
const sameRights = (a) => a.rights >>> 31 === 1;
for (const call of ["zx_handle_duplicate", "zx_handle_replace"]) {
  misread(
    call,
    "grants rights that the source lacks",
    "gains-rights",
    (a, { find }) => !sameRights(a) && { rights: a.rights & find(a.handle)?.rights },
  );
  misread(
    call,
    "takes SAME_RIGHTS with others",
    "gains-rights",
    (a) => sameRights(a) && { rights: zx.ZX_RIGHT_SAME_RIGHTS },
  );
}
misjudge(
  "zx_handle_replace",
  "needs DUPLICATE",
  "no-rights",
  OK,
  (a, { find }) => !(find(a.handle)?.rights & 1),
  DENIED,
);
misjudge("zx_object_get_info", "takes any topic", "unknown-topic", zx.ZX_ERR_NOT_SUPPORTED);
misread(
  "zx_object_get_info",
  "overruns a small buffer by one byte",
  "small-buffer",
  (a) => a.size === 31n && { size: 32n },
);
misjudge("zx_object_get_info", "needs actual", "may-be-null", OK, (a) => a.topic === 2 && a.actual === 0n, INVALID);
misjudge("zx_object_get_info", "needs avail", "may-be-null", OK, (a) => a.topic === 2 && a.avail === 0n, INVALID);
misjudge(
  "zx_object_wait_one",
  "a past deadline beats a signal",
  "wait-one",
  OK,
  (a) => a.deadline <= 0n,
  zx.ZX_ERR_TIMED_OUT,
);
misjudge(
  "zx_object_wait_one",
  "a timeout outranks a fault",
  "fault",
  INVALID,
  (a) => a.signals === 0,
  zx.ZX_ERR_TIMED_OUT,
);
plant("zx_deadline_after", "wraps", "deadline-after", (a, real) =>
  a.duration === zx.ZX_TIME_INFINITE ? -real() : real(),
);
misjudge("zx_object_get_info", "a topic takes any type", "wrong-type", WRONG_TYPE);

const [SIGNAL, WAIT] = ["zx_object_signal", "zx_object_wait_async"];
const isBad =
  (name) =>
  (a, { find }) =>
    !find(a[name]);
misread("zx_event_create", "takes options", "unknown-options", () => ({ options: 0 }));
for (const mask of ["clear", "set"]) {
  misread(SIGNAL, `ignores bit 23 of ${mask}`, "forbidden-signal", (a) => ({ [mask]: (a[mask] & ~(1 << 23)) >>> 0 }));
}
misjudge(SIGNAL, "signals a timer", "forbidden-signal", INVALID, (a) => (a.clear | a.set) === zx.ZX_TIMER_SIGNALED);
misjudge(
  SIGNAL,
  "checks its masks before its handle",
  "bad-handle",
  BAD_HANDLE,
  (a) => (a.clear | a.set) & 0xff_fff7,
  INVALID,
);
misread(WAIT, "takes unknown options", "options-first", (a) => ({ options: a.options & 7 }));
misread(WAIT, "takes both timestamps", "two-timestamps", (a) => a.options === 5 && { options: 1 });
misjudge(
  WAIT,
  "checks its handle before its options",
  ["options-first", "two-timestamps"],
  INVALID,
  isBad("handle"),
  BAD_HANDLE,
);
misjudge(WAIT, "checks its handle before its port", "wrong-type", WRONG_TYPE, isBad("handle"), BAD_HANDLE);
misjudge("zx_port_cancel", "checks its source before its port", "wrong-type", WRONG_TYPE, isBad("source"), BAD_HANDLE);
for (const call of ["zx_port_cancel", "zx_port_cancel_key"]) {
  misjudge(call, "succeeds with nothing to cancel", "nothing-to-cancel", NOT_FOUND);
  misjudge(call, "never finds anything", "something-to-cancel", OK, undefined, NOT_FOUND);
}
misread("zx_port_cancel_key", "takes options", "options-first", () => ({ options: 0 }));
misjudge(
  "zx_port_cancel_key",
  "checks its port before its options",
  "options-first",
  INVALID,
  isBad("port"),
  BAD_HANDLE,
);
misread("zx_timer_create", "takes clock 2", "unknown-clock", (a) => a.clock === 2 && { clock: 1 });
misread("zx_timer_create", "takes options 3", "unknown-slack", (a) => a.options === 3 && { options: 0 });
misread("zx_timer_set", "takes a negative slack", "negative-slack", () => ({ slack: 0n }));
misjudge(
  "zx_timer_set",
  "checks its handle before its slack",
  "negative-slack",
  OUT_OF_RANGE,
  isBad("handle"),
  BAD_HANDLE,
);
