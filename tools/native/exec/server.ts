import { isatty } from "node:tty";
import type { Kernel } from "../../../kernel/kernel";
import type { CallResult } from "../../../kernel/time/thread";
import { createThread } from "../../../syscalls/dispatcher";
import { InputError } from "../../text/input-error";
import { type BusyOptions, BusyWatch } from "./busy-watch";
import { Call, type CallsInFlight, WindowPool } from "./call";
import { DeadlockWatch } from "./deadlock";
import { answerHostCall, isHostCall } from "./host-calls";
import { IdleWatch } from "./idle-watch";
import { encodeReply, type Hello, malformed, MessageReader, type Request, type Write } from "./messages";
import type { Program } from "./program";
import type { Rig } from "./rig";
import { type Snapshot, Threads } from "./threads";

/** After this many timers in one jump, signals and messages get a turn. */
const TIMERS_PER_TURN = 10_000;
/** A thread that polls never leaves the program idle, so a held suspend goes on after this many calls. */
const MAX_CALLS_WHILE_HELD = 1000;

/** The process that has said hello, and what watches it. */
interface Peer {
  readonly threads: Threads;
  readonly idle: IdleWatch;
  readonly busy: BusyWatch;
  readonly deadlock: DeadlockWatch;
}

/** Serves one program's calls, and moves simulated time on when the program can do nothing else. */
export class Server {
  readonly #kernel: Kernel;
  readonly #windows: WindowPool;
  readonly #inFlight: CallsInFlight = new Map();
  readonly #reader = new MessageReader(
    (hello) => this.#greet(hello),
    (request) => this.#serve(request),
  );
  #peer: Peer | undefined;
  /** The threads that have made a call or returned from one. */
  readonly #ranSinceJump = new Set<number>();
  /** Starts and returns of suspends that, under a placement, wait for the other threads to block. */
  readonly #held: (() => void)[] = [];
  #callsWhileHeld = 0;
  #replies = 0;
  #debuggerKnowsOfDeadlock = false;
  #stopped = false;

  /** `onFailure` gets what ends the run: a `Deadlock`, or an `InputError` for a program that breaks the protocol. */
  constructor(
    private readonly rig: Rig,
    private readonly program: Program,
    private readonly options: BusyOptions,
    private readonly onFailure: (failure: unknown) => void,
  ) {
    this.#kernel = rig.kernel;
    this.#windows = new WindowPool(rig.proc);
    program.channel.on("data", (chunk: Buffer) => this.#guarded(() => this.#receive(chunk)));
  }

  /** The program has ended. */
  finish(): void {
    this.#guarded(() => this.#reader.end());
    this.#stop();
    this.#peer?.threads.close();
  }

  #stop(): void {
    this.#stopped = true;
    this.#peer?.idle.stop();
    this.#peer?.busy.stop();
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
    if (!this.#peer) return;
    const { idle } = this.#peer;
    if (this.#replies === replies && this.#inFlight.size > 0 && idle.isKnownIdle()) {
      // If only one thread has run, no other has changed its mappings, which saves reading them.
      const [only] = this.#ranSinceJump.size === 1 ? this.#ranSinceJump : [];
      const call = only === undefined ? undefined : this.#inFlight.get(only)?.call;
      if (call) call.probeIsStale = false;
      this.#jump();
      if (call) call.probeIsStale = true;
    }
    idle.restart(this.#replies === replies);
  }

  #greet(hello: Hello): void {
    if (this.#peer) {
      const advice = this.program.family.hasDebugger() ? ". To run the program again, start exec again" : "";
      throw new InputError(`a second process made Zircon syscalls, but exec serves only one${advice}`);
    }
    const threads = new Threads(this.program.family.locate(hello.pid), hello);
    const { clock } = this.#kernel.machine;
    const waitingCall = (): unknown =>
      clock.hasTimerToFire || this.#held.length > 0 ? this.#inFlight.values().next().value : undefined;
    this.#peer = {
      threads,
      idle: new IdleWatch(threads, this.#inFlight, (snapshot) => this.#guarded(() => this.#onIdle(snapshot))),
      busy: new BusyWatch(threads, this.#inFlight, waitingCall, this.options),
      deadlock: new DeadlockWatch(this.#kernel, threads, this.#inFlight, this.options.notify),
    };
  }

  #serve(request: Request): void {
    const peer = this.#peer;
    if (!peer) throw malformed("a call came before the hello");
    if (this.#inFlight.has(request.thread)) throw malformed(`thread ${request.thread} is already in a call`);
    this.#ranSinceJump.add(request.thread);
    peer.busy.onCall(request.thread);
    peer.deadlock.onCall();
    if (this.#held.length > 0 && ++this.#callsWhileHeld > MAX_CALLS_WHILE_HELD) this.#release();
    if (isHostCall(request.name)) {
      const { result, writes = [] } = answerHostCall(request.name, request, this.rig);
      this.#reply(request.thread, result, writes);
      return;
    }
    const call = new Call(request, this.#windows, peer.threads.mappings, peer.threads.hello.version);
    const pulses = this.rig.pulses.length;
    const thread = createThread(this.rig.proc, call.name, call.args, (result) => {
      const finish = (): void => {
        this.#inFlight.delete(request.thread);
        this.#reply(request.thread, result, call.writes);
      };
      if (call.isSuspend && this.rig.pulses.length > pulses) this.#held.push(finish);
      else finish();
      this.rig.afterCall(call, result);
      call.end();
    });
    this.#inFlight.set(request.thread, { call, thread });
    const { latencies, scheduler } = this.#kernel.machine;
    const start = (): void => {
      this.rig.beforeCall(call, () => scheduler.advance(latencies.syscallLatency));
      scheduler.start(thread);
      call.probeIsStale = true;
      scheduler.advance(0n);
    };
    if (!call.isSuspend || !this.rig.injector) {
      start();
      return;
    }
    call.probeIsStale = true;
    // The other threads first finish what they are doing, so that a placement meets the same state in every run.
    this.#held.push(() => {
      if (this.rig.pulseBeforeSuspend()) this.#held.push(start);
      else start();
    });
  }

  #reply(thread: number, result: CallResult, writes: readonly Write[]): void {
    this.#replies++;
    this.#ranSinceJump.add(thread);
    this.program.channel.write(encodeReply(thread, result, writes));
  }

  /** Lets the suspend that has been held longest go on. False if there is none. */
  #release(): boolean {
    const goOn = this.#held.shift();
    this.#callsWhileHeld = 0;
    goOn?.();
    return goOn !== undefined;
  }

  /** Runs what is held, and then timers, until a call returns. False if there are none left, and no call has. */
  #jump(): boolean {
    const { scheduler } = this.#kernel.machine;
    const replies = this.#replies;
    this.#ranSinceJump.clear();
    this.#peer?.busy.onJump();
    for (let timers = 0; this.#replies === replies && timers < TIMERS_PER_TURN; timers++) {
      if (!this.#release() && !scheduler.runNextTimer()) return this.#replies > replies;
    }
    // Calls that end at the same instant return together.
    scheduler.advance(0n);
    return true;
  }

  #onIdle(snapshot: Snapshot): void {
    // A thread whose reply is not yet sent in full only seems to be asleep.
    if (!this.#peer || this.program.channel.writableLength > 0) return;
    const replies = this.#replies;
    this.#peer.busy.onIdle(snapshot);
    // With no call blocked, nothing waits for time to pass.
    if (this.#inFlight.size > 0 && this.#jump()) {
      this.#peer.idle.restart(this.#replies === replies);
      return;
    }
    const deadlock = this.#peer.deadlock.judge(snapshot);
    if (!deadlock || this.#debuggerKnowsOfDeadlock) return;
    if (!isatty(0) || !this.program.family.hasDebugger()) throw deadlock;
    this.#debuggerKnowsOfDeadlock = true;
    this.options.notify(`${deadlock.message}\n  Press Ctrl-C to look at it in the debugger.`);
  }
}
