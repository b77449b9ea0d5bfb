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
export const MAX_MEMORY_GIB = 2;
/** How long to wait for the output of a process that the target has moved out of the group. */
const OUTPUT_GRACE_MS = 1000;

/** A request ended without a reply. */
export type Death = { how: string } | { stuckFor: number };

/** The resident memory of a process and of those below it, in KiB. It is 0 where there is no /proc. */
function residentKib(pid: number | string): number {
  let own = 0;
  try {
    own = Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1] ?? 0);
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "latin1").match(/\d+/g) ?? ([] as string[]);
    return children.reduce((sum, child) => sum + residentKib(child), own);
  } catch {
    return own;
  }
}

export class WorkerProcess {
  readonly #child: ChildProcess;
  readonly #exit: Promise<Death>;
  readonly #closed: Promise<unknown>;
  #onEnd?: (end: { reply: Reply } | Death) => void;
  #death?: Death;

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

  async kill(): Promise<void> {
    if (!this.#death) this.#killGroup();
    await this.#exit;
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

  #killGroup(): void {
    try {
      process.kill(-(this.#child.pid as number), "SIGKILL");
    } catch {
      // The group is empty, or the system has none.
      this.#child.kill("SIGKILL");
    }
  }
}
