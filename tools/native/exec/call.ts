import { ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY } from "../../../abi/constants";
import { type Signature, type SyscallName, syscallTable } from "../../../abi/syscall-table";
import { type Region, USER_LIMIT } from "../../../kernel/memory/address-space";
import type { Process } from "../../../kernel/process";
import type { Thread } from "../../../kernel/time/thread";
import { InputError } from "../../text/input-error";
import { PROBE_LIMIT, VERSION_1_INFO_LIMIT } from "../protocol";
import { type LinuxMapping, type Mappings, writableSize } from "./mappings";
import type { Request, Write } from "./messages";

/** The calls that have not returned, by the id of the program's thread, oldest first. */
export type CallsInFlight = Map<number, { readonly call: Call; readonly thread: Thread }>;

/** One syscall of the program, from its request to its reply. */
export class Call {
  readonly name: SyscallName;
  /** As the kernel sees them: each pointer is that of a window. */
  readonly args: bigint[];
  /** What the kernel has copied out, in order, and through which argument. */
  readonly writes: (Write & { readonly argument: string })[] = [];
  /** Set once another thread may have changed the program's mappings since the runtime probed them. */
  probeIsStale = false;
  /** Runs just before the first user copy. */
  beforeCopying: (() => void) | undefined;
  readonly #windows: Window[] = [];
  #mappingsRead: readonly LinuxMapping[] | undefined;

  constructor(
    readonly request: Request,
    private readonly pool: WindowPool,
    private readonly mappings: Mappings,
    protocolVersion: number,
  ) {
    this.name = request.name as SyscallName;
    const probeLimit = protocolVersion === 1 && this.name === "zx_object_get_info" ? VERSION_1_INFO_LIMIT : PROBE_LIMIT;
    const { args }: Signature = syscallTable[this.name];
    this.args = args.map(({ kind, name }, index) => {
      const pointer = request.args[index] as bigint;
      const probed = request.usable[index] as number;
      // The kernel's own rules for null and for addresses beyond user space apply as they are.
      if (kind === "value" || pointer === 0n || (probed === 0 && pointer >= USER_LIMIT)) return pointer;
      const window = pool.take({ call: this, argument: name, pointer, probed, mayBeLonger: probed === probeLimit });
      this.#windows.push(window);
      return window.address;
    });
  }

  /** A call of `zx_system_suspend_enter` that asks for more than a report. */
  get isSuspend(): boolean {
    if (this.name !== "zx_system_suspend_enter") return false;
    return (this.argument("options") & ZX_SYSTEM_SUSPEND_OPTION_REPORT_ONLY) === 0n;
  }

  /** The value of the argument that the syscall table calls `name`. */
  argument(name: string): bigint {
    const { args }: Signature = syscallTable[this.name];
    return this.args[args.findIndex((arg) => arg.name === name)] as bigint;
  }

  /** The bytes copied out through the argument `name`. */
  written(name: string): Uint8Array | undefined {
    return this.writes.find(({ argument }) => argument === name)?.bytes;
  }

  /** Asks Linux how much of a buffer can be written. A call makes all its copies at one instant, so it asks once. */
  writableNow(address: bigint, length: number): number | undefined {
    this.#mappingsRead ??= this.mappings.read();
    return this.#mappingsRead && writableSize(this.#mappingsRead, address, length);
  }

  end(): void {
    while (this.#windows.length > 0) this.pool.give(this.#windows.pop() as Window);
  }
}

/** A buffer in the program. */
interface Target {
  readonly call: Call;
  readonly argument: string;
  readonly pointer: bigint;
  /** How many of its bytes the runtime found usable. */
  readonly probed: number;
  /** The runtime looked no further. */
  readonly mayBeLonger: boolean;
}

/** A mapping that stands for one of the program's buffers during one call. */
class Window implements Region {
  readonly size = 2 ** 32;
  readonly address: bigint;

  constructor(
    proc: Process,
    public target: Target,
  ) {
    this.address = proc.memory.mapRegion(this);
  }

  usable(offset: number, length: number, writing: boolean): number {
    const { call, pointer, probed, mayBeLonger } = this.target;
    call.beforeCopying?.();
    call.beforeCopying = undefined;
    const known = Math.max(0, Math.min(length, probed - offset));
    const wanted = mayBeLonger ? length : known;
    if (!writing || (wanted === known && !call.probeIsStale)) return known;
    return call.writableNow(pointer + BigInt(offset), wanted) ?? known;
  }

  write(offset: number, bytes: Uint8Array): void {
    const { call, argument, pointer } = this.target;
    call.writes.push({ argument, address: pointer + BigInt(offset), bytes: Buffer.from(bytes) });
  }

  read(offset: number, bytes: Uint8Array): void {
    bytes.set(this.target.call.request.input.subarray(offset, offset + bytes.length));
  }
}

/** Windows are reused, so a long run never uses up the address space, and a trace does not depend on Linux's layout. */
export class WindowPool {
  readonly #free: Window[] = [];

  constructor(private readonly proc: Process) {}

  take(target: Target): Window {
    const window = this.#free.pop();
    if (window) window.target = target;
    try {
      return window ?? new Window(this.proc, target);
    } catch {
      throw new InputError("the program has more than 32,000 buffers in blocked calls at once");
    }
  }

  give(window: Window): void {
    this.#free.push(window);
  }
}
