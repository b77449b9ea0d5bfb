import { constants } from "node:os";
import type { Kernel } from "../../../kernel/kernel";
import { cannotRun, Program } from "./program";
import type { Rig } from "./rig";
import { Server } from "./server";

const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

export interface Ending {
  /** The program's exit status, or 128 plus the number of the signal that ended it, as in a shell. */
  readonly status: number;
  readonly killedBy?: NodeJS.Signals;
  /** The signal that `exec` itself got. */
  readonly interruptedBy?: NodeJS.Signals;
  /** Why `exec` ended the program. */
  readonly failure?: unknown;
}

function start(command: string, args: readonly string[]): Program {
  try {
    return new Program(command, args);
  } catch (error) {
    throw cannotRun(command, error);
  }
}

/** Runs a program against the kernel, until it has ended. */
export async function execute(kernel: Kernel, rig: Rig, command: string, args: readonly string[]): Promise<Ending> {
  let interruptedBy: NodeJS.Signals | undefined;
  let failure: unknown;
  let program: Program | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    interruptedBy ??= signal;
    program?.interrupt(signal);
  };
  for (const signal of INTERRUPTS) process.on(signal, interrupt);
  try {
    program = start(command, args);
    const server = new Server(kernel, rig, program.channel, (error) => {
      failure = error;
      program?.abort();
    });
    const end = await program.ended();
    server.finish();
    if (typeof end === "number") return { status: end, interruptedBy, failure };
    return { status: 128 + constants.signals[end], killedBy: end, interruptedBy, failure };
  } finally {
    for (const signal of INTERRUPTS) process.off(signal, interrupt);
  }
}
