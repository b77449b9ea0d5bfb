import type { Duplex } from "node:stream";
import { ZX_HANDLE_INVALID } from "../../../abi/constants";
import type { Kernel } from "../../../kernel/kernel";
import type { Process } from "../../../kernel/process";
import { resourceSpans } from "../../../kernel/objects/resource";
import type { CallResult, Thread } from "../../../kernel/time/thread";
import { createThread } from "../../../syscalls/dispatcher";
import { InputError } from "../../text/input-error";
import { Call, WindowPool } from "./call";
import { Deadlock, findDeadlock } from "./deadlock";
import { IdleWatch } from "./idle-watch";
import { encodeReply, type Hello, malformed, MessageReader, type Request, type Write } from "./messages";
import type { Rig } from "./rig";
import { type Snapshot, Threads } from "./threads";

/** After this many timers in one jump, signals and messages get a turn. */
const TIMERS_PER_TURN = 10_000;

export type CallsInFlight = Map<number, { readonly call: Call; readonly thread: Thread }>;

/** Serves one program's calls, and moves simulated time on when the program can do nothing else. */
export class Server {
  readonly #proc: Process;
  readonly #windows: WindowPool;
  readonly #inFlight: CallsInFlight = new Map();
  readonly #reader = new MessageReader(
    (hello) => this.#greet(hello),
    (request) => this.#serve(request),
  );
  #program: { threads: Threads; watch: IdleWatch; version: number } | undefined;
  /** The threads that have made a call or returned from one. */
  readonly #ranSinceJump = new Set<number>();
  #replies = 0;
  #stopped = false;

  /** `onFailure` gets what ends the run: a `Deadlock`, or an `InputError` for a program that breaks the protocol. */
  constructor(
    private readonly kernel: Kernel,
    private readonly rig: Rig,
    private readonly channel: Duplex,
    private readonly onFailure: (failure: unknown) => void,
  ) {
    this.#proc = rig.proc;
    this.#windows = new WindowPool(rig.proc);
    channel.on("data", (chunk: Buffer) => this.#guarded(() => this.#receive(chunk)));
  }

  /** The program has ended. */
  finish(): void {
    this.#guarded(() => this.#reader.end());
    this.#stop();
    this.#program?.threads.close();
  }

  #stop(): void {
    this.#stopped = true;
    this.#program?.watch.stop();
  }

  #guarded(work: () => void): void {
    try {
      if (!this.#stopped) work();
    } catch (failure) {
      this.#stop();
      this.onFailure(failure);
    }
  }

  #receive(chunk: Buffer): void {
    const replies = this.#replies;
    this.#reader.push(chunk);
    if (!this.#program) return;
    const { watch } = this.#program;
    if (this.#replies === replies && this.#inFlight.size > 0 && watch.isKnownIdle()) {
      // If only one thread has run, no other has changed its mappings, which saves reading them.
      const [only] = this.#ranSinceJump.size === 1 ? this.#ranSinceJump : [];
      const call = only === undefined ? undefined : this.#inFlight.get(only)?.call;
      if (call) call.probeIsStale = false;
      this.#jump();
      if (call) call.probeIsStale = true;
    }
    watch.restart(this.#replies === replies);
  }

  #greet(hello: Hello): void {
    if (this.#program) throw new InputError("a second process made Zircon syscalls, but exec serves only one");
    const threads = new Threads(hello);
    const watch = new IdleWatch(threads, this.#inFlight, (snapshot) => this.#guarded(() => this.#onIdle(snapshot)));
    this.#program = { threads, watch, version: hello.version };
  }

  #serve(request: Request): void {
    if (!this.#program) throw malformed("a call came before the hello");
    if (this.#inFlight.has(request.thread)) throw malformed(`thread ${request.thread} is already in a call`);
    this.#ranSinceJump.add(request.thread);
    if (request.name === "zx_host_resource") {
      const kind = Number(request.args[0]);
      this.#reply(request.thread, resourceSpans.has(kind) ? this.#proc.grantResource(kind) : ZX_HANDLE_INVALID, []);
      return;
    }
    const { latencies, scheduler } = this.kernel.machine;
    const call = new Call(request, this.#windows, this.#program.threads.mappings, this.#program.version);
    const thread = createThread(this.#proc, call.name, call.args, (result) => {
      this.#inFlight.delete(request.thread);
      this.#reply(request.thread, result, call.writes);
      this.rig.afterCall(call, result);
      call.end();
    });
    this.#inFlight.set(request.thread, { call, thread });
    this.rig.beforeCall(call, () => scheduler.advance(latencies.syscallLatency));
    scheduler.start(thread);
    call.probeIsStale = true;
    scheduler.advance(0n);
  }

  #reply(thread: number, result: CallResult, writes: readonly Write[]): void {
    this.#replies++;
    this.#ranSinceJump.add(thread);
    this.channel.write(encodeReply(thread, result, writes));
  }

  /** Runs timers until a call returns. False if there are none left, and no call has. */
  #jump(): boolean {
    const { scheduler } = this.kernel.machine;
    const replies = this.#replies;
    this.#ranSinceJump.clear();
    for (let timers = 0; this.#replies === replies && timers < TIMERS_PER_TURN; timers++) {
      if (!scheduler.runNextTimer()) return this.#replies > replies;
    }
    // Calls that end at the same instant return together.
    scheduler.advance(0n);
    return true;
  }

  #onIdle(snapshot: Snapshot): void {
    // A thread whose reply is not yet sent in full only seems to be asleep.
    if (!this.#program || this.channel.writableLength > 0) return;
    const replies = this.#replies;
    // With no call blocked, nothing waits for time to pass.
    if (this.#inFlight.size > 0 && this.#jump()) {
      this.#program.watch.restart(this.#replies === replies);
      return;
    }
    const description = findDeadlock(this.kernel, this.#program.threads, snapshot, this.#inFlight);
    if (description !== undefined) throw new Deadlock(description);
  }
}
