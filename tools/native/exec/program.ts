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
import { numberedEntries, readProc, statField, unlessGone } from "./linux";

/** Far above the descriptors that shell scripts use. The next one is the runtime's lifeline. */
const CHANNEL_FD = 100;
/** How long a program that is told to end may take. */
const GRACE_MS = 2000;
const STAT_SESSION = 6;
const STAT_START_TIME = 22;

export class Program {
  readonly #setting = `${CHANNEL_FD}:${randomUUID()}`;
  readonly #child: ChildProcess;
  readonly #exit: Promise<unknown>;
  #grace: NodeJS.Timeout | undefined;

  /** The channel is one end of a socket pair. It has no name, so nobody can open it and nothing is left to remove. */
  constructor(
    readonly command: string,
    args: readonly string[],
  ) {
    const unused = Array<"ignore">(CHANNEL_FD - 3).fill("ignore");
    this.#child = spawn(command, args, {
      stdio: ["inherit", "inherit", "inherit", ...unused, "pipe", "pipe"],
      env: { ...process.env, [CHANNEL_VARIABLE]: this.#setting },
    });
    this.#exit = once(this.#child, "exit");
    // A socket fails when the program ends, and its exit tells more.
    for (const socket of this.#child.stdio) socket?.on("error", () => undefined);
  }

  get channel(): Duplex {
    return this.#child.stdio.at(CHANNEL_FD) as Duplex;
  }

  /** Passes the signal on, and kills the program if it does not end soon. */
  interrupt(signal: NodeJS.Signals): void {
    this.#child.kill(signal);
    this.#killSoon();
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
      throw cannotRun(this.command, error);
    }
    // Two turns of the event loop read whatever the program sent last.
    await nextTurn();
    await nextTurn();
    clearTimeout(this.#grace);
    const { exitCode, signalCode } = this.#child;
    if (this.#grace || exitCode !== 0) this.#killDescendants();
    for (const socket of this.#child.stdio) socket?.destroy();
    return signalCode ?? (exitCode as number);
  }

  #killSoon(): void {
    this.#grace ??= setTimeout(() => this.#child.kill("SIGKILL"), GRACE_MS);
  }

  /**
   * The program shares our process group, so that it keeps the terminal, and its orphans have another parent by now.
   * What marks them is the variable that they inherited.
   */
  #killDescendants(): void {
    const own = readProc("self/stat");
    const isDescendant = (pid: number): boolean => {
      const stat = readProc(`${pid}/stat`);
      return (
        statField(stat, STAT_SESSION) === statField(own, STAT_SESSION) &&
        statField(stat, STAT_START_TIME) >= statField(own, STAT_START_TIME) &&
        readProc(`${pid}/environ`)?.includes(`${CHANNEL_VARIABLE}=${this.#setting}\0`) === true
      );
    };
    for (const pid of numberedEntries("").filter(isDescendant)) unlessGone(() => process.kill(pid, "SIGKILL"));
  }
}

export function cannotRun(command: string, error: unknown): InputError {
  const { errno = 0, code, message } = error as NodeJS.ErrnoException;
  const hint = code === "ENOENT" && !command.includes("/") ? ` on the PATH (for one here, write ./${command})` : "";
  return new InputError(printable(`cannot run "${command}": ${getSystemErrorMap().get(errno)?.[1] ?? message}${hint}`));
}
