// The life of the program's process: nothing of it outlives `exec`.
import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import type { Duplex } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { getSystemErrorMap } from "node:util";
import { InputError } from "../../text/input-error";
import { printable } from "../../text/printable";
import { CHANNEL_VARIABLE } from "../protocol";
import { Family, isInForeground } from "./family";

/** Far above the descriptors that shell scripts use. The next one is the runtime's lifeline. */
const CHANNEL_FD = 100;
/** How long a program that is told to end may take. */
const GRACE_MS = 2000;

const OUTPUT_STREAMS = ["stdout", "stderr"] as const;
export type OutputStream = (typeof OUTPUT_STREAMS)[number];

export interface Launch {
  readonly command: string;
  readonly args: readonly string[];
  /** If given, it gets all that the program prints, and the program has no input. Otherwise our streams are its own. */
  readonly onOutput?: (stream: OutputStream, chunk: Buffer) => void;
}

export class Program {
  readonly family: Family;
  readonly #command: string;
  readonly #child: ChildProcess;
  readonly #exit: Promise<unknown>;
  #grace: NodeJS.Timeout | undefined;

  /** The channel is one end of a socket pair. It has no name, so nobody can open it and nothing is left to remove. */
  constructor({ command, args, onOutput }: Launch) {
    const setting = `${CHANNEL_FD}:${randomUUID()}`;
    const standard = onOutput ? (["ignore", "pipe", "pipe"] as const) : Array<"inherit">(3).fill("inherit");
    const unused = Array<"ignore">(CHANNEL_FD - standard.length).fill("ignore");
    this.#command = command;
    this.#child = spawn(command, args, {
      stdio: [...standard, ...unused, "pipe", "pipe"],
      env: { ...process.env, [CHANNEL_VARIABLE]: setting },
    });
    this.family = new Family(this.#child.pid, `${CHANNEL_VARIABLE}=${setting}`);
    for (const name of OUTPUT_STREAMS) this.#child[name]?.on("data", (chunk: Buffer) => onOutput?.(name, chunk));
    this.#exit = once(this.#child, "exit");
    // A socket fails when the program ends, and its exit tells more.
    for (const socket of this.#child.stdio) socket?.on("error", () => undefined);
  }

  get channel(): Duplex {
    return this.#child.stdio.at(CHANNEL_FD) as Duplex;
  }

  /** Passes the signal on, and kills the program if it does not end soon. False for a Ctrl-C that is a debugger's. */
  interrupt(signal: NodeJS.Signals): boolean {
    const isForDebugger = signal === "SIGINT" && this.family.hasDebugger();
    // The terminal has already sent it to the debugger, which would take a second one as another key.
    if (!isForDebugger || !isInForeground()) this.#child.kill(signal);
    if (!isForDebugger) this.#killSoon();
    return !isForDebugger;
  }

  /** Hangs up, at which the runtime flushes standard output and exits. */
  abort(): void {
    this.channel.end();
    this.#killSoon();
  }

  /** The exit status, or the signal that ended the program. */
  async ended(): Promise<number | NodeJS.Signals> {
    try {
      await this.#exit;
    } catch (error) {
      throw cannotRun(this.#command, error);
    }
    // Two turns of the event loop read whatever the program sent last.
    await nextTurn();
    await nextTurn();
    clearTimeout(this.#grace);
    const { exitCode, signalCode } = this.#child;
    if (this.#grace || exitCode !== 0) this.family.kill();
    for (const socket of this.#child.stdio) socket?.destroy();
    return signalCode ?? (exitCode as number);
  }

  #killSoon(): void {
    this.#grace ??= setTimeout(() => this.#child.kill("SIGKILL"), GRACE_MS);
  }
}

export function cannotRun(command: string, error: unknown): InputError {
  const { errno = 0, code, message } = error as NodeJS.ErrnoException;
  const hint = code === "ENOENT" && !command.includes("/") ? ` on the PATH (for one here, write ./${command})` : "";
  return new InputError(printable(`cannot run "${command}": ${getSystemErrorMap().get(errno)?.[1] ?? message}${hint}`));
}
