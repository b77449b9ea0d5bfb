// Our kernel, with its wake sources and its `zx_system_suspend_enter` in a native target's hands.
import * as zx from "../../../abi/constants";
import { ENTRY_SIZE } from "../../../abi/report-codec";
import { syscallTable } from "../../../abi/syscall-table";
import { Kernel, type KernelOptions } from "../../../kernel/kernel";
import { type ForeignSuspend, Machine } from "../../../kernel/machine";
import { checkResource } from "../../../kernel/objects/resource";
import type { Task } from "../../../kernel/time/thread";
import type { WakeSource } from "../../../kernel/wake/wake-source";
import { DEADLINE, WakeSources } from "../../../kernel/wake/wake-sources";
import type { Channel } from "./channel";
import { functionName, Kind } from "./protocol";

type Arguments = readonly (number | bigint)[];

const ENTRIES_ARGUMENT = syscallTable.zx_system_suspend_enter.args.findIndex(({ name }) => name === "out_entries");

const koidOf = ({ entry }: WakeSource): bigint => entry.identity.koid;

/** Wake sources that tell the target of each change. They still wake the system, but only the target blocks a sleep. */
function forwardingTo(
  call: (kind: number, args: Arguments, name?: string) => void,
  now: () => bigint,
): typeof WakeSources {
  return class extends WakeSources {
    override get anySignaled(): boolean {
      return false;
    }

    override create(koid: bigint, name: string): WakeSource {
      call(Kind.TARGET_SOURCE_CREATE, [koid], name);
      return super.create(koid, name);
    }

    override signal(source: WakeSource, time: bigint): void {
      call(Kind.TARGET_SOURCE_SIGNAL, [koidOf(source), time]);
      super.signal(source, time);
    }

    override ack(source: WakeSource, triggerHeld: boolean): void {
      call(Kind.TARGET_SOURCE_ACK, [koidOf(source), now(), Number(triggerHeld)]);
      super.ack(source, triggerHeld);
    }

    override destroy(source: WakeSource): void {
      call(Kind.TARGET_SOURCE_DESTROY, [koidOf(source)]);
      super.destroy(source);
    }
  };
}

export class HostedKernel extends Kernel {
  declare readonly machine: Machine;
  readonly #channel: Channel;
  #isSleeping = false;

  constructor(channel: Channel, options: KernelOptions) {
    super(options);
    this.#channel = channel;
    const Sources = forwardingTo(this.#call.bind(this), () => this.now);
    this.machine = new Machine(this.machine.profile, this.machine.latencies, Sources);
    this.machine.foreignSuspend = this.#suspendEnter.bind(this);
    this.#call(Kind.TARGET_RESET, []);
    this.#call(Kind.TARGET_SOURCE_CREATE, [DEADLINE.koid], DEADLINE.name);
  }

  /** Unwinds a `target_suspend_enter` that is waiting in `host_sleep`, if there is one. */
  cancelSleep(): void {
    if (!this.#isSleeping || this.#channel.broken) return;
    this.#isSleeping = false;
    const kind = this.#send(Kind.RETURN, [zx.ZX_ERR_CANCELED]);
    if (kind !== Kind.RETURN) this.#refuse(kind, "after host_sleep returned ZX_ERR_CANCELED");
  }

  #send(kind: number, args: Arguments, name?: string): number {
    return this.#channel.exchange(kind, this.now, this.machine.reporter.betweenEntries.all.length > 0, args, name);
  }

  #refuse(kind: number, when: string): never {
    const name = functionName(kind);
    return name?.startsWith("host_") ? this.#channel.fail(`called ${name} ${when}`) : this.#channel.failGarbled();
  }

  #call(kind: number, args: Arguments, name?: string): void {
    const answer = this.#send(kind, args, name);
    if (answer !== Kind.RETURN) this.#refuse(answer, `in ${functionName(kind) ?? ""}`);
  }

  *#suspendEnter(...[handles, copy, args]: Parameters<ForeignSuspend>): Task<number> {
    const { reporter, scheduler } = this.machine;
    const channel = this.#channel;
    const entriesAddress = BigInt(args[ENTRIES_ARGUMENT] ?? 0);
    let [isReporting, hasRacedEntries] = [false, false];
    yield* reporter.untilIdle();
    try {
      for (let kind = this.#send(Kind.TARGET_SUSPEND_ENTER, args); kind !== Kind.RETURN;) {
        let status: number = zx.ZX_OK;
        if (kind === Kind.HOST_CHECK_CPU_RESOURCE) {
          status = checkResource(handles, Number(channel.argument), zx.ZX_RSRC_KIND_SYSTEM, zx.ZX_RSRC_SYSTEM_CPU_BASE);
        } else if (kind === Kind.HOST_COPY_TO_USER) {
          const isOfEntries = channel.argument === entriesAddress && channel.payload.length >= ENTRY_SIZE;
          hasRacedEntries ||= isOfEntries && reporter.betweenEntries.all.length > 0;
          status = copy.toUser(channel.argument, channel.payload);
        } else if (kind === Kind.HOST_ALLOW_INTERRUPTS) {
          if (!isReporting) reporter.begin();
          isReporting = true;
          for (const { listener } of reporter.betweenEntries.all) scheduler.interject(listener);
        } else if (kind === Kind.HOST_SLEEP && !isReporting && !this.#isSleeping) {
          yield* this.#sleep(BigInt.asIntN(64, channel.argument));
        } else {
          this.#refuse(kind, isReporting ? "after host_allow_interrupts" : "during another host_sleep");
        }
        kind = this.#send(Kind.RETURN, [status]);
      }
      // The signals that were to race with this report never came, and later calls would be blamed for that.
      if (hasRacedEntries && !isReporting) channel.fail("did not call host_allow_interrupts after each entry");
      return Number(BigInt.asIntN(32, channel.argument));
    } finally {
      if (isReporting) reporter.end();
    }
  }

  *#sleep(deadline: bigint): Task<void> {
    this.#isSleeping = true;
    try {
      yield* this.machine.power.suspend(deadline);
      // A report that another thread is making lies above this call on the target's stack.
      yield* this.machine.reporter.untilIdle();
      this.#isSleeping = false;
    } finally {
      this.cancelSleep();
    }
  }
}
