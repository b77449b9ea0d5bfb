// Runs a native program against the kernel: `Program` is its process, `Server` answers its calls, and `Rig` is the
// hardware around it.
import { constants } from "node:os";
import type { BusyOptions } from "./busy-watch";
import { cannotRun, type Launch, Program } from "./program";
import type { Rig } from "./rig";
import { Server } from "./server";

export const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

export interface Ending {
  /** The program's exit status, or 128 plus the number of the signal that ended it, as in a shell. */
  readonly status: number;
  readonly killedBy?: NodeJS.Signals;
  /** The signal that `exec` itself got. */
  readonly interruptedBy?: NodeJS.Signals;
  /** Why `exec` ended the program. */
  readonly failure?: unknown;
}

export interface RunOptions extends Launch, BusyOptions {
  /** Ends the run, with the signal's reason as its failure. */
  readonly abort?: AbortSignal;
}

function start(launch: Launch): Program {
  try {
    return new Program(launch);
  } catch (error) {
    throw cannotRun(launch.command, error);
  }
}

/** Runs a program against the rig's kernel, until it has ended. */
export async function execute(rig: Rig, options: RunOptions): Promise<Ending> {
  let interruptedBy: NodeJS.Signals | undefined;
  let failure: unknown;
  let program: Program | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    if (program?.interrupt(signal)) interruptedBy ??= signal;
  };
  const fail = (cause: unknown): void => {
    failure ??= cause;
    program?.abort();
  };
  const abort = (): void => fail(options.abort?.reason);
  for (const signal of INTERRUPTS) process.on(signal, interrupt);
  options.abort?.addEventListener("abort", abort);
  try {
    program = start(options);
    const server = new Server(rig, program, options, fail);
    const end = await program.ended();
    server.finish();
    if (typeof end === "number") return { status: end, interruptedBy, failure };
    return { status: 128 + constants.signals[end], killedBy: end, interruptedBy, failure };
  } finally {
    for (const signal of INTERRUPTS) process.off(signal, interrupt);
    options.abort?.removeEventListener("abort", abort);
  }
}
