import { Command, CommanderError } from "commander";
import { version } from "../../package.json";
import { InputError } from "../text/input-error";
import { EXIT_BAD_INPUT } from "./exit-status";

/** Runs whichever of `commands` the command line names, and turns a refusal into a message and an exit status. */
export async function runProgram(commands: readonly ((program: Command) => void)[]): Promise<void> {
  // A closed pipe must not end a command; a write that matters gets its error by callback. Node's first use of a pipe
  // also makes it non-blocking, so that has to come before `exec` starts a program, which undoes it.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

  const program = new Command("zircon-wake")
    .description("Simulate, read and check Zircon's wake reports (Fuchsia RFC-0272).")
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError("(add --help for usage)")
    .exitOverride();
  for (const addTo of commands) addTo(program);

  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
    } else if (error instanceof InputError) {
      console.error(`zircon-wake: ${error.message}`);
      process.exitCode = EXIT_BAD_INPUT;
    } else {
      throw error;
    }
  }
}
