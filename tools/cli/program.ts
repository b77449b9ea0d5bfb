import { fstatSync, writeFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { EXIT_BAD_INPUT } from "./exit-status";
import { errorCode, fileError } from "./file-error";

let lastRefusal: string | undefined;

/** A failed write arrives both as an event and by its callback, and is told once. */
function refuse({ message }: Error): void {
  if (message !== lastRefusal) console.error(`zircon-wake: ${message.replace(/[^\n]+/g, printable)}`);
  lastRefusal = message;
  process.exitCode = EXIT_BAD_INPUT;
}

/** Makes a failed write to standard output an error, whichever code wrote. A closed pipe is none. */
export function watchOutput(): void {
  // Node's first use of a pipe makes it non-blocking, so that has to come before `exec` starts a program, which
  // undoes it.
  const { stdout, stderr } = process;
  stderr.on("error", () => undefined);
  stdout.on("error", (error) => {
    if (errorCode(error) === "EPIPE") return;
    refuse(fileError(error, "write", "standard output") as Error);
    // The command may go on to set a status of its own.
    process.once("exit", () => (process.exitCode = EXIT_BAD_INPUT));
  });
  if (!fstatSync(stdout.fd).isFile()) return;
  // Unlike its sockets, Node's stream for a file drops the rest of a write that is cut short, as when the disk fills.
  stdout._write = (chunk: Uint8Array, _encoding, done): void => {
    let failure: Error | undefined;
    try {
      writeFileSync(stdout.fd, chunk);
    } catch (error) {
      failure = error as Error;
    }
    done(failure);
  };
}

/** Commander quotes arguments as they are. Only the line ends that it adds itself stay. */
function printableUsageError(text: string): string {
  const end = text.search(/(\n\(Did you mean [\w ,-]+\?\))?\n?$/);
  return printable(text.slice(0, end)) + text.slice(end);
}

/** Runs a command, and turns a refusal into a message and an exit status. */
export async function runCommand(run: () => Promise<unknown>): Promise<void> {
  try {
    await run();
  } catch (error) {
    if (error instanceof InputError) refuse(error);
    else if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
    else throw error;
  }
}

/** Runs whichever of `commands` the command line names. */
export async function runProgram(commands: readonly ((program: Command) => void)[]): Promise<void> {
  watchOutput();
  const program = new Command("zircon-wake")
    .description("Simulate, read and check Zircon's wake reports (Fuchsia RFC-0272).")
    .version(version)
    .enablePositionalOptions()
    .configureOutput({ outputError: (text, write) => write(printableUsageError(text)) })
    .showHelpAfterError("(add --help for usage)")
    .exitOverride();
  for (const addTo of commands) addTo(program);
  await runCommand(() => program.parseAsync());
}
