// Bugs planted in wrappers around our kernel: one for each check of an argument, and some worse ones.
import { zx_handle_t } from "../../../abi/integers";
import { syscallTable } from "../../../abi/syscall-table";
import * as zx from "../../../index";
import { withCalls } from "./wrappers";

const { ZX_OK: OK, ZX_ERR_INVALID_ARGS: INVALID, ZX_ERR_BAD_STATE: BAD_STATE, ZX_ERR_CANCELED: CANCELED } = zx;
const { ZX_ERR_BAD_HANDLE: BAD_HANDLE, ZX_ERR_WRONG_TYPE: WRONG_TYPE, ZX_ERR_ACCESS_DENIED: DENIED } = zx;
const { ZX_ERR_OUT_OF_RANGE: OUT_OF_RANGE, ZX_ERR_NOT_FOUND: NOT_FOUND, ZX_ERR_ALREADY_BOUND: BOUND } = zx;
const SUSPEND = "zx_system_suspend_enter";

export const plantedBugs = new Map<string, ReturnType<typeof withCalls>>();
const plant = (call, what, replacement) => plantedBugs.set(`${call}: ${what}`, withCalls({ [call]: replacement }));

/** Where `applies` holds and the kernel refuses with `status`, the call gives `instead`. */
function misjudge(call, what, status, applies: (args, context) => unknown = () => true, instead = OK) {
  plant(call, what, (args, real, context) => {
    const concerned = applies(args, context);
    const result = real();
    return concerned && result === status ? instead : result;
  });
}

/** The call acts as if it had been given what `repair` returns. */
const forgive = (call, what, repair) => plant(call, what, (args, real, context) => real(repair(args, context) || {}));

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
};
const typeOf = (call, arg) =>
  arg === "port" || call.startsWith("zx_port")
    ? zx.ZX_OBJ_TYPE_PORT
    : arg === "handle"
      ? zx.ZX_OBJ_TYPE_INTERRUPT
      : zx.ZX_OBJ_TYPE_RESOURCE;

for (const [call, { args }] of Object.entries(syscallTable)) {
  for (const { name, kind, type, direction } of args) {
    if (type === zx_handle_t) {
      misjudge(call, `${name} may be closed`, BAD_HANDLE, (a, { find }) => (a[name] & 3) === 3 && !find(a[name]));
      if (!/^zx_(handle|object)/.test(call)) {
        const isOther = (a, { find }) => find(a[name])?.object.type !== typeOf(call, name);
        misjudge(call, `${name} may be of any type`, WRONG_TYPE, isOther);
      }
      const isWeak = (a, { find }) => find(a[name])?.rights < find(a[name])?.object.defaultRights;
      if (RIGHTS[call]?.includes(name)) misjudge(call, `${name} needs no right`, DENIED, isWeak);
    }
    if (kind !== "pointer") continue;
    const isShort = (a, { at }) => at(a[name]).length === 1;
    misjudge(call, `a fault in ${name} is ignored`, INVALID, isShort);
    forgive(call, `${name} loses its high bits`, (a) => ({ [name]: BigInt.asUintN(47, a[name]) }));
    const isReadOnly = (a, { at, writableAt }) => at(a[name]).length > writableAt(a[name]).length;
    if (direction === "out") misjudge(call, `${name} may be read-only`, INVALID, isReadOnly);
    misjudge(call, `${name} must be aligned`, OK, (a) => a[name] % 2n === 1n, INVALID);
  }
}

const rangeOf = ({ find }, handle) => find(handle)?.object.range;
for (const call of [SUSPEND, "zx_interrupt_create"]) {
  misjudge(call, "the resource may be of any kind", WRONG_TYPE, (a, context) => rangeOf(context, a.resource));
  misjudge(call, "the resource's range is not checked", OUT_OF_RANGE);
  const isWeak = (a, { find }) => find(a.resource)?.rights === 0;
  misjudge(call, "the resource needs rights", OK, isWeak, DENIED);
}

for (const bit of [2n, 31n, 32n, 47n, 63n]) {
  forgive(SUSPEND, `option bit ${bit} is ignored`, (a) => ({ options: a.options & ~(1n << bit) }));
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
  misjudge(SUSPEND, `takes ${what}`, INVALID, (a) => given(a) === pattern);
}
misjudge(SUSPEND, "takes REPORT_ONLY without a header", INVALID, (a) => given(a) === "0000" && a.options === 2n);
forgive(SUSPEND, "the count is signed", (a) => a.num_entries >= 2 ** 31 && { num_entries: 0 });
plant(SUSPEND, "unused slots must be mapped", (a, real, { at }) =>
  a.out_entries && at(a.out_entries).length < 72 * (a.num_entries >>> 0) ? real() || INVALID : real(),
);
misjudge(SUSPEND, "checks its options before its resource", BAD_HANDLE, (a) => a.options > 3n, INVALID);
plant(SUSPEND, "a refused call discards", (a, real, { instantly }) => {
  if (a.options === 3n && given(a) === "0000") instantly(SUSPEND, a.resource, 0n, 3n, 1n, 0n, 0, 0n);
  return real();
});

/** Lets `spoil` at the entries of each report that succeeds. */
const spoilReport = (what, spoil) =>
  plant(SUSPEND, what, (a, real, context) => {
    const status = real();
    if (status !== OK || !a.actual_entries) return status;
    spoil(context.view(a.actual_entries).getUint32(0, true), context.at(a.out_entries), a, context);
    return status;
  });
spoilReport("writes a byte past the entries", (count, entries) => entries.fill(0, 72 * count, 72 * count + 1));
spoilReport("leaves out the deadline's entry", (count, entries, a, { view }) => {
  if (count === 1 && entries[0] === 1 && entries[1] === 0) view(a.actual_entries).setUint32(0, 0, true);
});

/** Loses a pulse of a line when `loses` says so. */
function loseWake(what, loses) {
  const target = withCalls({});
  class Deaf extends target.Kernel {
    reporting = false;
    /** When the suspend that is under way will have entered. */
    enteredAt;

    constructor(options) {
      super(options);
      zx.traceSyscalls(this, {
        onCall: ({ name, time }) => name === SUSPEND && (this.enteredAt = time + options.enterLatency),
        onReturn: ({ name }) => name === SUSPEND && (this.enteredAt = undefined),
      });
    }

    raiseIrq(vector) {
      if (!loses(this)) super.raiseIrq(vector);
    }

    betweenEntries(callback) {
      return super.betweenEntries(() => {
        this.reporting = true;
        callback();
        this.reporting = false;
      });
    }
  }
  plantedBugs.set(`a wake is lost ${what}`, { ...target, Kernel: Deaf });
}
loseWake("while the system sleeps", (kernel) => kernel.machine.clock.asleep);
loseWake("between two entries", (kernel) => kernel.reporting);
loseWake("while it enters", (kernel) => !kernel.reporting && kernel.now < kernel.enteredAt);
loseWake(
  "while it resumes",
  (kernel) => !kernel.reporting && !kernel.machine.clock.asleep && kernel.now > kernel.enteredAt,
);

const CREATE = "zx_interrupt_create";
const isVirtual = (a) => (a.options & zx.ZX_INTERRUPT_VIRTUAL) !== 0;
misjudge(CREATE, "a virtual wake vector needs no resource", BAD_HANDLE, isVirtual);
misjudge(CREATE, "a plain virtual interrupt needs a resource", OK, (a, { find }) => !find(a.resource), BAD_HANDLE);
forgive(CREATE, "virtual takes REMAP_IRQ", (a) => isVirtual(a) && { options: (a.options & ~1) >>> 0 });
forgive(CREATE, "virtual takes a mode", (a) => isVirtual(a) && { options: (a.options & ~0xe) >>> 0 });
forgive(CREATE, "virtual takes bit 7", (a) => isVirtual(a) && { options: (a.options & ~0x80) >>> 0 });
forgive(CREATE, "physical takes bit 31", (a) => !isVirtual(a) && { options: a.options & 0x7fff_ffff });
for (const mode of [0xa, 0xc, 0xe]) {
  forgive(
    CREATE,
    `takes mode ${mode}`,
    (a) => !isVirtual(a) && (a.options & 0xe) === mode && { options: (a.options & ~0xe) >>> 0 },
  );
}
misjudge(CREATE, "a vector may be in use", BOUND);
misjudge(CREATE, "checks its options before its resource", OUT_OF_RANGE, (a) => a.options >>> 7, INVALID);

const BIND = "zx_interrupt_bind";
const isDestroyed = (a, { find }) => find(a.handle)?.object.destroyed;
forgive(BIND, "takes unknown options", (a) => ({ options: a.options & 1 }));
misjudge(
  BIND,
  "takes any port",
  WRONG_TYPE,
  (a, { find }) => find(a.handle)?.object.type === 9 && find(a.port)?.object.type === 6,
);
misjudge(BIND, "binds a destroyed interrupt", CANCELED, (a) => a.options === 0);
misjudge(BIND, "binds while a thread waits", BAD_STATE);
misjudge(BIND, "binds twice", BOUND);
misjudge(BIND, "unbinds from any port", NOT_FOUND);
misjudge(BIND, "unbinds a destroyed interrupt", CANCELED, (a) => a.options === 1);
misjudge(BIND, "checks its handle before its options", INVALID, (a, { find }) => !find(a.handle), BAD_HANDLE);
misjudge(BIND, "checks destroyed before the port of an unbind", NOT_FOUND, isDestroyed, CANCELED);

forgive("zx_interrupt_trigger", "takes options", () => ({ options: 0 }));
misjudge("zx_interrupt_trigger", "triggers a physical interrupt", BAD_STATE);
misjudge("zx_interrupt_trigger", "triggers a destroyed interrupt", CANCELED);
misjudge("zx_interrupt_trigger", "checks destroyed before physical", BAD_STATE, isDestroyed, CANCELED);
misjudge(
  "zx_interrupt_trigger",
  "checks its handle before its options",
  INVALID,
  (a, { find }) => !find(a.handle),
  BAD_HANDLE,
);

misjudge("zx_interrupt_ack", "acks an unbound interrupt", BAD_STATE, (a, { isBound }) => !isBound(a.handle));
misjudge("zx_interrupt_ack", "acks over an unread packet", BAD_STATE, (a, { isBound }) => isBound(a.handle));
misjudge("zx_interrupt_ack", "acks a destroyed interrupt", CANCELED);
misjudge("zx_interrupt_wait", "waits on a bound interrupt", BAD_STATE, (a, { isBound }) => isBound(a.handle));
misjudge("zx_interrupt_wait", "takes a second waiter", BAD_STATE, (a, { isBound }) => !isBound(a.handle));
misjudge("zx_interrupt_wait", "waits on a destroyed interrupt", CANCELED);
misjudge("zx_interrupt_wait", "needs its pointer", OK, (a) => a.timestamp === 0n, INVALID);
misjudge("zx_interrupt_destroy", "overlooks a packet that is not acked", NOT_FOUND);

forgive("zx_port_create", "takes unknown options", (a) => ({ options: a.options & 1 }));
misjudge("zx_port_wait", "does not time out", zx.ZX_ERR_TIMED_OUT);
misjudge("zx_port_queue", "has no limit", zx.ZX_ERR_SHOULD_WAIT);

const CARVE = "zx_resource_create";
const kindOf = (a) => a.options & 0xffff;
const isExclusive = (a) => (a.options & zx.ZX_RSRC_FLAG_EXCLUSIVE) !== 0;
const isPlain = (a) => a.options >>> 17 === 0 && kindOf(a) <= 5 && a.base + a.size < 1n << 64n;
const isFull = (a, { find }) => find(a.parent)?.rights === zx.ZX_DEFAULT_RESOURCE_RIGHTS;
misjudge(CARVE, "base and size may wrap", INVALID, (a) => a.base + a.size > 1n << 64n);
misjudge(CARVE, "takes an unknown kind", INVALID, (a) => kindOf(a) > 5, DENIED);
forgive(CARVE, "takes an unknown flag", (a) => ({ options: a.options & 0x1_ffff }));
misjudge(
  CARVE,
  "the parent may be of another kind",
  DENIED,
  (a, c) => isFull(a, c) && rangeOf(c, a.parent).kind !== kindOf(a),
);
misjudge(
  CARVE,
  "the child may exceed its parent",
  DENIED,
  (a, c) => isFull(a, c) && rangeOf(c, a.parent).kind === kindOf(a),
);
misjudge(
  CARVE,
  "a child's child may be exclusive",
  INVALID,
  (a, c) => isPlain(a) && isExclusive(a) && rangeOf(c, a.parent)?.size && !rangeOf(c, a.parent).exclusive,
);
misjudge(
  CARVE,
  "an exclusive parent may have children",
  INVALID,
  (a, c) => isPlain(a) && !isExclusive(a) && rangeOf(c, a.parent)?.exclusive,
);
plant(CARVE, "reads all of a long name", (a, real, { at }) =>
  a.name_size > 31n && at(a.name).length === 31 ? real({ name: 1n }) : real(),
);
forgive(CARVE, "takes size 0", (a) => a.size === 0n && { size: 1n });
misjudge(CARVE, "a range may leave its kind's span", NOT_FOUND, (a) => kindOf(a) === 5 && a.base + a.size > 16n);
misjudge(CARVE, "an exclusive range may overlap", NOT_FOUND, (a) => isExclusive(a) && a.base + a.size < 16n);
misjudge(CARVE, "a range may overlap an exclusive one", NOT_FOUND, (a) => !isExclusive(a) && a.base + a.size < 16n);

misjudge("zx_handle_close", "refuses handle 0", OK, (a) => a.handle === 0, BAD_HANDLE);
const sameRights = (a) => a.rights >>> 31 === 1;
forgive(
  "zx_handle_duplicate",
  "grants rights that the source lacks",
  (a, { find }) => !sameRights(a) && { rights: a.rights & find(a.handle)?.rights },
);
forgive(
  "zx_handle_duplicate",
  "takes SAME_RIGHTS with others",
  (a) => sameRights(a) && { rights: zx.ZX_RIGHT_SAME_RIGHTS },
);
misjudge("zx_object_get_info", "takes any topic", zx.ZX_ERR_NOT_SUPPORTED);
forgive("zx_object_get_info", "overruns a small buffer by one byte", (a) => a.size === 31n && { size: 32n });
misjudge("zx_object_get_info", "needs actual", OK, (a) => a.topic === 2 && a.actual === 0n, INVALID);
misjudge("zx_object_get_info", "needs avail", OK, (a) => a.topic === 2 && a.avail === 0n, INVALID);
misjudge("zx_object_wait_one", "a past deadline beats a signal", OK, (a) => a.deadline <= 0n, zx.ZX_ERR_TIMED_OUT);
misjudge("zx_object_wait_one", "a timeout outranks a fault", INVALID, (a) => a.signals === 0, zx.ZX_ERR_TIMED_OUT);
plant("zx_deadline_after", "wraps", (a, real) => (a.duration === zx.ZX_TIME_INFINITE ? -real() : real()));
