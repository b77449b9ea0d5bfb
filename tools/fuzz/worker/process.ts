// One worker process, from outside: its requests, its output, and the watch on its time and memory.
import { type ChildProcess, fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { setImmediate as nextTurn, setTimeout as delay } from "node:timers/promises";
import { describeEnding } from "../../programs/loaded-target";
import { InputError } from "../../text/input-error";
import type { Journal } from "./journal";
import type { Reply, Request } from "./messages";

const TICK_MS = 100;
/** Far above what a kernel model needs, and low enough to stop a leak before the machine suffers. */
const MAX_MEMORY_GIB = 2;
/** How long to wait for the output of a process that the target has moved out of the group. */
const OUTPUT_GRACE_MS = 1000;
const REAPING_GRACE_MS = 500;

/** A request ended without a reply. */
export type Death = { how: string } | { stuckFor: number };

/** Empty where there is no /proc, or no such process. */
function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "latin1");
  } catch {
    return "";
  }
}

const childrenOf = (pid: number): number[] => readProc(pid, `task/${pid}/children`).match(/\d+/g)?.map(Number) ?? [];

/** The resident memory of a process and of those below it, in KiB. */
function residentKib(pid: number): number {
  const own = Number(/^VmRSS:\s*(\d+)/m.exec(readProc(pid, "status"))?.[1] ?? 0);
  return childrenOf(pid).reduce((sum, child) => sum + residentKib(child), own);
}

/** False if there is no such process. A negative number names a group. */
function tryToKill(pid: number): boolean {
  try {
    return process.kill(pid, "SIGKILL");
  } catch {
    return false;
  }
}

export class WorkerProcess {
  readonly #child: ChildProcess;
  readonly #exit: Promise<Death>;
  readonly #closed: Promise<unknown>;
  #onEnd?: (end: { reply: Reply } | Death) => void;
  #death?: Death;
  #killed?: Promise<void>;

  constructor(
    script: string,
    private readonly journal: Journal,
    onOutput: (chunk: Buffer) => void,
  ) {
    // In a group of its own, it can be killed with all that it starts, and a target that signals its group hits no more.
    const child = fork(script, {
      detached: true,
      serialization: "advanced",
      stdio: ["ignore", "pipe", "pipe", "ipc", journal.fd],
    });
    this.#child = child;
    child.on("error", () => undefined);
    if (child.pid === undefined) throw new InputError("cannot start another process; try fewer --jobs");
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", onOutput);
    child.on("message", (reply: Reply) => this.#onEnd?.({ reply }));
    this.#closed = new Promise((done) => child.once("close", done));
    this.#exit = new Promise((done) =>
      child.once("exit", (status, signal) => {
        this.#killGroup();
        this.#death = { how: describeEnding(signal ?? status ?? 0) };
        this.#onEnd?.(this.#death);
        done(this.#death);
      }),
    );
  }

  /** `patience` says, from whether the journal has begun, how long it may stand still. After a death all has ended. */
  async ask(request: Request, patience: (hasBegun: boolean) => number): Promise<{ reply: Reply } | Death> {
    let watch: NodeJS.Timeout | undefined;
    const end =
      this.#death ??
      (await new Promise<{ reply: Reply } | Death>((done) => {
        this.#onEnd = done;
        watch = this.#watch(patience, done);
        this.#child.send(request);
      }));
    clearInterval(watch);
    // One more turn reads what was printed just before a reply.
    await ("reply" in end ? nextTurn() : this.kill());
    return end;
  }

  kill(): Promise<void> {
    return (this.#killed ??= this.#kill());
  }

  async #kill(): Promise<void> {
    const { size } = this.journal;
    if (!this.#death) await this.#killChildren();
    if (!this.#death) this.#killGroup();
    await this.#exit;
    // The worker may have taken the death of its child for the target's own doing.
    this.journal.cutTo(size);
    await Promise.race([this.#closed, delay(OUTPUT_GRACE_MS, undefined, { ref: false })]);
    for (const stream of [this.#child.stdout, this.#child.stderr]) stream?.destroy();
  }

  /** Counts ticks and not the clock, so that a machine that was stopped or asleep does not look like a hang. */
  #watch(patience: (hasBegun: boolean) => number, onDeath: (death: Death) => void): NodeJS.Timeout {
    let [size, still] = [0, 0];
    return setInterval(() => {
      const before = size;
      size = this.journal.size;
      still = size === before ? still + TICK_MS : 0;
      const limit = patience(size > 0);
      if (still >= limit) onDeath({ stuckFor: limit });
      else if (residentKib(this.#child.pid as number) > MAX_MEMORY_GIB * 2 ** 20) {
        onDeath({ how: `used more than ${MAX_MEMORY_GIB} GiB of memory` });
      }
    }, TICK_MS);
  }

  /** Killed with its parent, a native target would stay a zombie in a container that has no init. */
  async #killChildren(): Promise<void> {
    const pid = this.#child.pid as number;
    const children = childrenOf(pid).filter(tryToKill);
    for (let waited = 0; waited < REAPING_GRACE_MS && children.some((child) => readProc(child, "stat")); waited += 2)
      await delay(2);
  }

  #killGroup(): void {
    // The group may be empty, and some systems have none.
    if (!tryToKill(-(this.#child.pid as number))) this.#child.kill("SIGKILL");
  }
}
