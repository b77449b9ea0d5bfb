// Kernels that differ from ours, each a wrapper around its raw API.
import { syscallTable } from "../../../abi/syscall-table";
import * as ours from "../../../index";
import { Machine } from "../../../kernel/machine";

/** A process's mappings, so that a wrapper can read and write through its caller's pointers. */
const mappings = new WeakMap();

class Kernel extends ours.Kernel {
  constructor(options) {
    super(options);
    this.createProcess = () => {
      const proc = super.createProcess();
      const mapped = [];
      const map = proc.memory.map.bind(proc.memory);
      proc.memory.map = (bytes, access) => {
        const address = map(bytes, access);
        mapped.push({ address, bytes, writable: access?.writable !== false });
        return address;
      };
      const unmap = proc.memory.unmap.bind(proc.memory);
      proc.memory.unmap = (address) => {
        mapped.find((mapping) => mapping.address === address).bytes = new Uint8Array(0);
        unmap(address);
      };
      mappings.set(proc, { mapped, kernel: this });
      return proc;
    };
  }
}

function contextOf(proc, calls) {
  const { mapped, kernel } = mappings.get(proc);
  const mappingAt = (pointer) =>
    mapped.findLast(({ address, bytes }) => pointer >= address && pointer < address + BigInt(bytes.length));
  /** The bytes from a pointer to the end of its buffer. */
  const at = (pointer) => {
    const mapping = mappingAt(pointer);
    return mapping ? mapping.bytes.subarray(Number(pointer - mapping.address)) : new Uint8Array(0);
  };
  /** The kernel's own record of a handle, with its object and rights. */
  const find = (handle) => {
    const found = proc.handles.get(Number(handle), Object);
    return typeof found === "number" ? undefined : found;
  };
  const bound = new Map();
  ours.traceSyscalls(kernel, {
    onReturn({ name, args }, status) {
      if (name === "zx_interrupt_bind" && status === ours.ZX_OK) bound.set(find(args[0]).object, args[3] === 0);
    },
  });
  return {
    kernel,
    calls,
    at,
    find,
    isBound: (handle) => bound.get(find(handle)?.object),
    writableAt: (pointer) => (mappingAt(pointer)?.writable ? at(pointer) : new Uint8Array(0)),
    view: (pointer) => new DataView(at(pointer).buffer, at(pointer).byteOffset, at(pointer).length),
    /** Makes a call that takes no time. */
    instantly(name, ...args) {
      let status;
      ours.startSyscall(proc, name, args, (returned) => (status = returned));
      return status;
    },
  };
}

/** Our kernel, with `replacements[name](args, real, context)` in place of some of the program's own calls. */
export function withCalls(replacements) {
  return {
    Kernel,
    startSyscall: ours.startSyscall,
    bindSyscalls(proc) {
      const zx = ours.bindSyscalls(proc);
      const context = contextOf(proc, zx);
      const wrapped = Object.entries(replacements).map(([name, replace]) => {
        const names = syscallTable[name].args.map((arg) => arg.name);
        const call = (...values) => {
          const args = Object.fromEntries(names.map((arg, index) => [arg, values[index]]));
          const real = (changes = {}) => zx[name](...names.map((arg) => changes[arg] ?? args[arg]));
          return replace(args, real, context);
        };
        return [name, replace ? call : undefined];
      });
      return { ...zx, ...Object.fromEntries(wrapped) };
    },
  };
}

const ADDRESS_SHIFT = 0x1234_5679n;

/**
 * A correct kernel that makes other choices. Koids count down from far up, a closed handle's value comes back at once,
 * addresses are shifted and unaligned, and a thread hears of its return only at the next entry into the kernel.
 */
export function disguised() {
  const mail = new WeakMap();
  const deliver = (owner) =>
    mail
      .get(owner)
      .splice(0)
      .forEach((onReturn) => onReturn());
  const unshifted = (name, args) =>
    args.map((value, index) =>
      syscallTable[name].args[index].kind === "pointer" && value >= ADDRESS_SHIFT ? value - ADDRESS_SHIFT : value,
    );

  class Disguised extends ours.Kernel {
    constructor(options) {
      super(options);
      let [koid, handle] = [1n << 63n, 0xffff_ffff];
      const closed = [];
      this.machine.nextKoid = () => (koid -= 977n);
      this.machine.nextHandleValue = () => closed.pop() ?? (handle -= 0x1_0004);
      ours.traceSyscalls(this, {
        onReturn: ({ name, args }, status) =>
          name === "zx_handle_close" && status === 0 && args[0] && closed.push(args[0]),
      });
      mail.set(this, []);
    }

    createProcess() {
      const proc = super.createProcess();
      const { memory } = proc;
      const [map, unmap] = [memory.map.bind(memory), memory.unmap.bind(memory)];
      memory.map = (bytes, access) => map(bytes, access) + ADDRESS_SHIFT;
      memory.unmap = (address) => unmap(address - ADDRESS_SHIFT);
      mail.set(proc, mail.get(this));
      return proc;
    }

    advance(duration) {
      deliver(this);
      super.advance(duration);
    }
  }

  return {
    Kernel: Disguised,
    startSyscall(proc, name, args, onReturn) {
      ours.startSyscall(proc, name, unshifted(name, args), (status) => mail.get(proc).push(() => onReturn?.(status)));
    },
    bindSyscalls(proc) {
      const calls = Object.entries(ours.bindSyscalls(proc));
      const enter =
        (name, call) =>
        (...args) => (deliver(proc), call(...unshifted(name, args)));
      return Object.fromEntries(calls.map(([name, call]) => [name, enter(name, call)]));
    },
  };
}

/** A correct kernel whose ready threads run as late as they may: when nothing else is left to do in that instant. */
export function sluggish() {
  class Sluggish extends ours.Kernel {
    constructor(options) {
      super(options);
      const { scheduler, clock } = this.machine;
      const runReady = scheduler.runReady.bind(scheduler);
      scheduler.runReady = () => undefined;
      scheduler.runNextTimer = (limit = ours.ZX_TIME_INFINITE) => {
        runReady();
        const fired = clock.fireNext(limit);
        while (fired && clock.fireNext(clock.boot));
        runReady();
        return fired;
      };
    }
  }
  return { ...ours, Kernel: Sluggish };
}

/** Our kernel on the rfc profile, but for these departures. */
export function departing(departures) {
  class Departing extends ours.Kernel {
    constructor(options) {
      super(options);
      this.machine = new Machine(departures, this.machine.latencies);
    }
  }
  return { ...ours, Kernel: Departing };
}
