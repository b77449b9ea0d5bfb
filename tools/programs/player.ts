import { viewOf } from "../../abi/bytes";
import { ZX_HANDLE_FIXED_BITS_MASK, ZX_INFO_HANDLE_BASIC, ZX_KOID_FIRST, ZX_OK } from "../../abi/constants";
import { zx_handle_t } from "../../abi/integers";
import { zx_info_handle_basic_t } from "../../abi/structs";
import { type Action, argumentsOf, type Call, handleOutput, NOW, type Operand, type Step } from "./program";
import { Arena } from "./arena";
import type { Difference } from "./image";
import { describeError, describeJunk, type Finding, judge, type Observation, readResult, thrown } from "./judge";
import { type RawKernel, type RawProcess, type Register, type Syscalls, type Target, toRegister } from "./target";

/** Sees each call that returns. */
export type Observer = (call: Call, seen: Observation, arena: Arena) => void;

/** They make a handle, and no object. */
const COPYING_CALLS = ["zx_handle_duplicate", "zx_handle_replace"];

/** Takes raw steps on a kernel through the raw API, and holds each call to what it expects. */
export class Player {
  /** The first thing that went wrong. */
  finding?: Finding;
  /** The step that is running. */
  current?: Step;
  /** Names that stand for koids although no step made their handles. */
  readonly koids = new Map<string, bigint>();
  private readonly syscalls: Syscalls;
  private readonly handles = new Map<string, bigint>();
  private readonly infos = new Map<string, { step: Step; bytes: Uint8Array }>();
  private readonly unreturned = new Map<Call, Arena>();
  private readonly returned: { call: Call; arena: Arena; seen: Observation }[] = [];

  constructor(
    private readonly target: Pick<Target, "bindSyscalls" | "startSyscall">,
    private readonly kernel: RawKernel,
    private readonly proc: RawProcess,
    private readonly observer?: Observer,
  ) {
    this.syscalls = target.bindSyscalls(proc);
  }

  play(step: Step): void {
    this.current = step;
    this.guard(step, () => {
      if (step.kind === "wait") this.kernel.advance(step.duration);
      else if (step.kind === "grant") {
        const { resourceKind, range } = step;
        const { proc } = this;
        const handle = range
          ? proc.grantResource(resourceKind, range.base, range.size)
          : proc.grantResource(resourceKind);
        this.name(step, step.as, handle);
      } else if (step.after !== undefined) this.kernel.at(this.kernel.now + step.after, this.prepare(step));
      else if (step.kind === "irq" || step.thread) this.prepare(step)();
      else this.callAndWait(step);
    });
  }

  /** Checks what only the end can show: calls that have not returned, late writes, and koids. */
  finish(): void {
    const last = this.current;
    if (last && this.unreturned.size > 0) this.guard(last, () => this.kernel.advance(0n));
    for (const [call, arena] of this.unreturned) this.finding ??= judge(call, arena, { result: "pending" });
    for (const { call, arena, seen } of this.returned) {
      if (seen.bytes && Buffer.compare(seen.bytes, arena.bytes) !== 0) {
        this.fail(call, { place: "its buffers", expected: "untouched after the return", actual: "changed" });
      }
    }
    const koids = new Set<bigint>();
    for (const [name, { step }] of this.infos) {
      const koid = this.koidOf(name);
      if (koid === undefined || (step.kind === "call" && COPYING_CALLS.includes(step.name))) continue;
      if (koid < ZX_KOID_FIRST || koids.has(koid)) {
        this.fail(step, {
          place: `koid of ${name}`,
          expected: `a new one from ${ZX_KOID_FIRST} up`,
          actual: `${koid}`,
        });
      }
      koids.add(koid);
    }
  }

  get handleNames(): Iterable<string> {
    return this.handles.keys();
  }

  readonly koidOf = (name: string): bigint | undefined => {
    const info = this.infos.get(name);
    const koid = info ? viewOf(info.bytes).getBigUint64(zx_info_handle_basic_t.offsets.koid, true) : 0n;
    return koid === 0n ? this.koids.get(name) : koid;
  };

  /** Returns the function that takes the action, from outside the program's own thread. */
  private prepare(action: Action): () => void {
    const { kernel } = this;
    if (action.kind === "irq") {
      const { vector, asserted } = action;
      return () =>
        this.guard(action, () =>
          asserted === undefined ? kernel.raiseIrq(vector) : kernel.setIrqLevel(vector, asserted),
        );
    }
    const arena = new Arena(action, this.proc, this.koidOf);
    this.unreturned.set(action, arena);
    const onReturn = (status: unknown): void => {
      if (this.unreturned.delete(action)) this.settle(action, arena, readResult(action, status), true);
      else this.fail(action, { place: "onReturn", expected: "one call", actual: "several" });
    };
    return () =>
      this.guard(action, () =>
        this.target.startSyscall(this.proc, action.name, this.registers(action, arena), onReturn),
      );
  }

  private callAndWait(call: Call): void {
    const between = call.between?.length ? call.between : undefined;
    const races = between?.map(({ entry, action }) => ({ entry, run: this.prepare(action) }));
    const arena = new Arena(call, this.proc, this.koidOf);
    let entries = 0;
    const stopRacing =
      races &&
      this.kernel.betweenEntries(() => {
        const read = ++entries;
        for (const { entry, run } of races) if (entry === read) run();
      });
    for (let left = (call.repeat ?? 1) - 1; left >= 0 && !this.finding; left--) {
      let result: Observation["result"];
      try {
        result = readResult(call, this.syscalls[call.name](...this.registers(call, arena)));
      } catch (error) {
        result = thrown(error);
      }
      // Only the last of repeated calls has its time and its bytes checked.
      if (left > 0 && (!call.expect || result === call.expect.result)) this.observer?.(call, { result }, arena);
      else this.settle(call, arena, result, false);
    }
    stopRacing?.();
  }

  private settle(call: Call, arena: Arena, result: Observation["result"], onThread: boolean): void {
    const seen: Observation = { result, time: this.kernel.now, onThread, bytes: arena.bytes.slice() };
    this.observer?.(call, seen, arena);
    this.returned.push({ call, arena, seen });
    this.finding ??= judge(call, arena, seen);
    const out = result === BigInt(ZX_OK) ? handleOutput(call.name) : undefined;
    const where = out && arena.locate(out.name);
    if (call.as === undefined || !where || where.start + zx_handle_t.size > where.end) return;
    this.name(call, call.as, viewOf(arena.bytes).getUint32(where.start, true));
  }

  /** Names a new handle, and asks for its koid from another thread, which costs no time. */
  private name(step: Step, name: string, handle: unknown): void {
    if (typeof handle !== "number" || (handle & ZX_HANDLE_FIXED_BITS_MASK) !== ZX_HANDLE_FIXED_BITS_MASK) {
      this.fail(step, { place: name, expected: "a handle with both fixed bits", actual: describeJunk(handle) });
      return;
    }
    this.handles.set(name, BigInt(handle));
    const bytes = new Uint8Array(zx_info_handle_basic_t.size);
    this.infos.set(name, { step, bytes });
    try {
      const args = [handle, ZX_INFO_HANDLE_BASIC, this.proc.memory.map(bytes), BigInt(bytes.length), 0n, 0n];
      this.target.startSyscall(this.proc, "zx_object_get_info", args, () => undefined);
    } catch {
      // A target without this call has its koids left unchecked.
    }
  }

  private registers(call: Call, arena: Arena): Register[] {
    return argumentsOf(call.name).map((arg) => {
      const operand: Operand = call.args[arg.name] ?? 0n;
      const size = arg.kind === "value" ? arg.type.size : 8;
      if (typeof operand === "bigint") return toRegister(operand, size);
      const { name, offset } = operand;
      if (arg.kind === "pointer") return BigInt.asUintN(64, (arena.addressOf(name) ?? 0n) + offset);
      return toRegister((name === NOW ? this.kernel.now : (this.handles.get(name) ?? 0n)) + offset, size);
    });
  }

  private guard(step: Step, act: () => unknown): void {
    try {
      act();
    } catch (error) {
      this.fail(step, { place: "exception", expected: "none", actual: describeError(error) });
    }
  }

  private fail(step: Step, difference: Difference): void {
    this.finding ??= { step, differences: [difference] };
  }
}
