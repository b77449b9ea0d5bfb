// Serving a small program costs more than running it, so each core gets a Node of its own.
import { type ChildProcess, fork } from "node:child_process";
import type { ProfileName } from "../../../kernel/profile";
import type { Placement } from "../../testing/placement";
import { InputError } from "../../text/input-error";
import type { Run, Subject } from "./run";

/** The first message to a worker. Each later one is a `Placement`. */
export interface WorkerSetup {
  readonly subject: Subject;
  readonly profile: ProfileName | undefined;
  /** The text of the scenario. */
  readonly scenario: string | undefined;
}

/** A notice may come at any time. One of the others ends each run. */
export type WorkerMessage = { readonly notice: string } | { readonly run: Run } | { readonly refusal: string };

export interface PoolOptions {
  /** The path of the workers' program. */
  readonly script: string;
  readonly setup: WorkerSetup;
  readonly jobs: number;
  readonly onNotice: (notice: string, placement: Placement) => void;
}

interface Job {
  readonly placement: Placement;
  readonly resolve: (run: Run) => void;
  readonly reject: (error: Error) => void;
}

export class Pool {
  /** Each live worker, and the job that it has. */
  readonly #workers = new Map<ChildProcess, Job | undefined>();
  readonly #waiting: Job[] = [];
  readonly #exits: Promise<void>[] = [];

  constructor(private readonly options: PoolOptions) {}

  run(placement: Placement): Promise<Run> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ placement, resolve, reject });
      this.#assign();
    });
  }

  /** Ends every worker and its program. The runs that are not done never settle. */
  async stop(): Promise<void> {
    this.#waiting.length = 0;
    for (const worker of this.#workers.keys()) if (worker.connected) worker.disconnect();
    this.#workers.clear();
    await Promise.all(this.#exits);
  }

  #assign(): void {
    const [job] = this.#waiting;
    if (!job) return;
    const [idle] = [...this.#workers].find(([, current]) => !current) ?? [];
    const worker = idle ?? (this.#workers.size < this.options.jobs ? this.#start() : undefined);
    if (!worker) return;
    this.#workers.set(worker, this.#waiting.shift());
    worker.send(job.placement);
  }

  #start(): ChildProcess {
    // In a session of its own, a program does not get the terminal's Ctrl-C, which would look like a failure.
    const worker = fork(this.options.script, {
      detached: true,
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    const lose = (cause: string): void => {
      this.#workers.get(worker)?.reject(new InputError(`a process that serves the program's runs ${cause}`));
      this.#workers.delete(worker);
      this.#assign();
    };
    worker.on("message", (message: WorkerMessage) => this.#receive(worker, message));
    worker.on("error", ({ message }) => lose(`failed: ${message}`));
    worker.on("exit", (status, signal) => lose(signal ? `was killed by ${signal}` : `exited with ${status}`));
    if (worker.pid !== undefined) this.#exits.push(new Promise((resolve) => worker.on("exit", () => resolve())));
    worker.send(this.options.setup);
    return worker;
  }

  #receive(worker: ChildProcess, message: WorkerMessage): void {
    const job = this.#workers.get(worker);
    if (!job) return;
    if ("notice" in message) {
      this.options.onNotice(message.notice, job.placement);
      return;
    }
    this.#workers.set(worker, undefined);
    this.#assign();
    if ("run" in message) job.resolve(message.run);
    else job.reject(new InputError(message.refusal));
  }
}
